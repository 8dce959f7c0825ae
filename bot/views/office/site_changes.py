"""What a change to the site does, in words for a page, a chat or the command line."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from markupsafe import Markup

from bot.views.office.site_fields import list_choices, localise, name_fields, say
from bot.views.screen import dotted
from bot.views.voice import Voice
from core.dispatch.site_changes import Effect, TouchedRide
from core.importing.change import Change, StaffLine
from core.site.description import KINDS, ROADS, SETTINGS, Description, find_edits, find_given, list_entries
from core.site.fields import write_default

Item = TypeVar("Item")


class Part(NamedTuple):
    title: str
    lines: Sequence[str]
    is_warning: bool = False


def list_parts(t: Voice, change: Change, effect: Effect, most: int) -> list[Part]:
    """List what there is to say, the most pressing first, with at most so many lines in each part."""
    words, staff = _Words(t, effect), effect.staff
    parts = [
        _make_part(t, t("Questions"), effect.questions, lambda line: say(t, line), most, True),
        _make_part(
            t,
            t("Somebody has just changed these. Yours would replace theirs"),
            effect.overwritten,
            words.tell_edit,
            most,
            True,
        ),
        _make_part(t, t("Rides that would be cancelled"), effect.lost, words.tell_ride, most, True),
        _make_part(t, t("Drivers who would have no car"), effect.without_vehicle, t.name, most, True),
        _make_part(t, t("Rides that would be planned again"), effect.replanned, words.tell_ride, most),
        _make_part(t, t("Settings"), words.list_keys(*SETTINGS), words.tell_edit, most),
        _make_part(t, t("Places"), list(words.tell_entries("stations")), t.name, most),
        _make_part(t, t("Cars"), list(words.tell_entries("vehicles")), t.name, most),
        _make_part(t, t("Travel times"), words.list_keys(*ROADS), words.tell_edit, min(most, 12)),
        _make_part(t, t("Guesses"), effect.guesses, lambda line: say(t, line), most),
        _make_part(t, t("New on the staff list"), staff.added, words.tell_person, min(most, 12)),
        _make_part(t, t("Changed on the staff list"), staff.changed, words.tell_correction, most),
        _make_part(t, t("Removed from the staff list"), staff.removed, words.tell_person, most, True),
        Part(t("Staff"), list(_tell_of_people(t, effect)), bool(staff.leaving)),
        _make_part(
            t,
            t("Not in these lists. They stay, unless you remove them"),
            [*effect.absent, *(row.name for row in staff.unlisted)],
            t.name,
            most,
        ),
        Part(t("How it was read"), [say(t, line) for line in change.account]),
    ]
    return [part for part in parts if part.lines]


def tell_outcome(t: Voice, effect: Effect) -> str:
    if not effect:
        return t("This changes nothing.")
    is_quiet = not (effect.lost or effect.replanned or effect.staff.rides)
    return t("It touches no booked ride.") if is_quiet else t("Those whose rides change will be told.")


def _make_part(
    t: Voice,
    title: str,
    items: Sequence[Item],
    tell: Callable[[Item], str],
    most: int,
    is_warning: bool = False,
) -> Part:
    more = [t("and {n} more", n=len(items) - most)] if len(items) > most else []
    return Part(
        Markup("{} ({})").format(title, t.digits(len(items))), [*map(tell, items[:most]), *more], is_warning
    )


def _tell_of_people(t: Voice, effect: Effect) -> Iterator[str]:
    staff = effect.staff
    if staff.leaving:
        yield t(
            "Lose their access: {n}. Their rides that would be cancelled: {rides}.",
            n=len(staff.leaving),
            rides=staff.rides,
        )
    if staff and staff.matched:
        yield t(
            "Members whose number is on the list, and who get its name, department and car: {n}.",
            n=staff.matched,
        )
    if staff and staff.shared:
        yield t(
            "Phone numbers that several people share: {n}. The office lets those people in.", n=staff.shared
        )


class _Words:
    def __init__(self, t: Voice, effect: Effect) -> None:
        self._t, self._before, self._after = t, effect.before, effect.after
        self._edits, self._labels = find_edits(effect.before, effect.after), name_fields(t)

    def list_keys(self, *sections: str) -> list[str]:
        """The roads of a station that goes need no word."""
        keys = [key for key in self._edits if key.partition("/")[0] in sections]
        return [
            key
            for key in keys
            if sections != ROADS or all(f"stations/{id}/name" in self._after for id in key.split("/")[1:])
        ]

    def _name(self, kind: str, id: str) -> str:
        return self._after.get(key := f"{kind}/{id}/name") or self._before.get(key, "")

    def _show(self, site: Description, key: str) -> str:
        t, (section, *ids, field) = self._t, key.split("/")
        if section in ROADS:
            return t.digits(find_given(site, section, ids[0], field) or "—")
        text = site.get(key) or write_default(section, field)
        if field == "home":
            return t.name(site.get(f"stations/{text}/name", "—"))
        if field == "position" and text:
            return Markup("\u2066{}\u2069").format(text) if t.persian else text
        shown = list_choices(t, f"{section}/{field}").get(text) or localise(t, f"{section}/{field}", text)
        is_number = text.replace(":", "").replace(".", "").isdecimal() and field not in ("name", "plate")
        return (
            t.digits(text) if is_number else t.listed(shown.splitlines() if "\n" in shown else [shown or "—"])
        )

    def _tell_values(self, key: str) -> str:
        t = self._t
        return t("{was} → {now}", was=self._show(self._before, key), now=self._show(self._after, key))

    def _label(self, key: str) -> str:
        section, *_, field = key.split("/")
        return self._labels[f"{section}/{field}"]

    def tell_edit(self, key: str) -> str:
        t, (section, *rest) = self._t, key.split("/")
        if section in ROADS:
            road = t(
                "{start} to {end}", start=self._name("stations", rest[0]), end=self._name("stations", rest[1])
            )
            label: str = dotted(road, t("Minutes") if section == "minutes" else t("Kilometres"))
        else:
            label = dotted(
                t.name(self._name(section, rest[0])) if section in KINDS else None, self._label(key)
            )
        return Markup("{}: {}").format(label, self._tell_values(key))

    def tell_entries(self, kind: str) -> Iterator[str]:
        t, were, are = self._t, list_entries(self._before, kind), list_entries(self._after, kind)
        edited: dict[str, list[str]] = defaultdict(list)
        for key in self.list_keys(kind):
            edited[key.split("/")[1]] += [key] * (not key.endswith("/order"))
        for id in were | are:
            if id not in are:
                yield t("Remove {name}", name=were[id]["name"])
            elif id not in were:
                keys = (key for key in edited[id] if not key.endswith("/name"))
                values = (
                    Markup("{}: {}").format(self._label(key), self._show(self._after, key)) for key in keys
                )
                yield dotted(t("Add {name}", name=are[id]["name"]), *values)
            else:
                yield from map(self.tell_edit, edited[id])

    def tell_ride(self, ride: TouchedRide) -> str:
        t = self._t
        return dotted(
            t.digits(f"#{ride.number}"),
            t.moment(ride.departs_at),
            t.route(ride.origin, ride.destination),
            t.people(ride.passengers),
        )

    def _list_cells(self, line: StaffLine) -> list[str | None]:
        cells = *line[:4], line.vehicle and self._name("vehicles", line.vehicle)
        return [cell and self._t.name(cell) for cell in cells]

    def tell_person(self, line: StaffLine) -> str:
        return dotted(*self._list_cells(line))

    def tell_correction(self, lines: tuple[StaffLine, StaffLine]) -> str:
        t, pairs = self._t, zip(*map(self._list_cells, lines), strict=True)
        changes = (t("{was} → {now}", was=was or "—", now=now or "—") for was, now in pairs if was != now)
        return dotted(t.name(lines[0].name) if lines[0].name == lines[1].name else None, *changes)
