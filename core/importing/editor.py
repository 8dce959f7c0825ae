"""A copy of the site's description, on which a form or a spreadsheet makes its edits."""

import re
from collections.abc import Mapping

from core.phrases import Phrase
from core.site.description import (
    KINDS,
    Description,
    Edits,
    find_edits,
    find_given,
    find_next_order,
    list_entries,
    list_labels,
    make_id,
)
from core.site.fields import normalise
from core.site.values import name as read_name
from core.site.values import shown, suggestion
from core.text import fold

_DIRECTION_MARKS = re.compile("[\u200e\u200f\u202a-\u202e\u2066-\u2069]")


class Editor:
    """`labels` has the ids by every name, folded. A name that an edit replaces still finds its id."""

    def __init__(self, site: Description) -> None:
        self.before, self.site = site, dict(site)
        entries = {kind: list_entries(site, kind) for kind in KINDS}
        self.ids = {kind: list(entries[kind]) for kind in KINDS}
        self._next_order = max(map(find_next_order, entries.values()))
        self._plates = {
            _fold_plate(car["plate"]): id for id, car in entries["vehicles"].items() if "plate" in car
        }
        self.labels = {
            kind: {fold(entry["formerly"]): id for id, entry in entries[kind].items() if "formerly" in entry}
            | {fold(label): id for id, entry in entries[kind].items() for label in list_labels(entry)}
            for kind in KINDS
        }

    @property
    def edits(self) -> Edits:
        return find_edits(self.before, self.site)

    def name(self, kind: str, id: str) -> str:
        return self.site[f"{kind}/{id}/name"]

    def find(self, kind: str, label: str) -> str | None:
        return self.labels[kind].get(fold(label))

    def find_by_plate(self, plate: str) -> str | None:
        return self._plates.get(_fold_plate(plate))

    def resolve(self, kind: str, label: str) -> str:
        """Return the id, or raise a ValueError that suggests the fix."""
        if id := self.find(kind, label) or (self.find_by_plate(label) if kind == "vehicles" else None):
            return id
        names = [self.name(kind, id) for id in self.ids[kind]]
        fix = (
            suggestion(label, names) if names else Phrase("import that list first, or together with this one")
        )
        if kind == "stations":
            raise ValueError(Phrase("{value} is not one of the places; {fix}", value=shown(label), fix=fix))
        raise ValueError(Phrase("{value} is not one of the cars; {fix}", value=shown(label), fix=fix))

    def add(self, kind: str, name: str) -> str:
        id = make_id(read_name(name), self.ids[kind])
        self.ids[kind].append(id)
        self.set(f"{kind}/{id}/name", name)
        self.site[f"{kind}/{id}/order"] = str(self._next_order)
        self._next_order += 1
        return id

    def set(self, key: str, text: str) -> None:
        """Set a value as somebody wrote it. A ValueError says what is wrong with it."""
        section, *id, field = key.split("/")
        if text and text == _DIRECTION_MARKS.sub("", self.site.get(key, "")):
            return  # a workbook leaves those marks out
        value = self.resolve("stations", text) if field == "home" else normalise(section, field, text)
        self.put(key, value)
        if value and field == "plate":
            self._plates[_fold_plate(value)] = id[0]
        for label in list_labels({field: value}) if value and id else ():
            self.labels[section][fold(label)] = id[0]

    def put(self, key: str, value: str | None) -> None:
        if value is None:
            self.site.pop(key, None)
        else:
            self.site[key] = value

    def set_roads(self, table: str, roads: Mapping[tuple[str, str], str]) -> None:
        """Set minutes or kilometres. One direction serves for both, so the other is stored if it differs."""
        roads = dict(roads) | {(b, a): text for (a, b), text in roads.items() if (b, a) not in roads}
        for (a, b), text in roads.items():
            if f"{table}/{a}/{b}" in self.site:
                self.site[f"{table}/{a}/{b}"] = text
        for (a, b), text in roads.items():
            if find_given(self.site, table, a, b) != text:
                self.site[f"{table}/{a}/{b}"] = text


def _fold_plate(plate: str) -> str:
    return re.sub(r"[\W_]|ایران", "", fold(plate)) or plate
