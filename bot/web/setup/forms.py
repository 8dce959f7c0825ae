"""Forms of the site's values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from babel.dates import get_day_names

from bot.views.office.site_fields import list_choices, localise, name_fields, say
from bot.views.voice import Voice
from bot.web.setup.frame import Frame
from core.importing.editor import Editor
from core.phrases import Phrase
from core.site.description import list_names
from core.site.fields import DAY_NAMES, FIELDS, WEEKS, write_default
from core.site.values import weekdays
from core.site.zones import list_zones


@dataclass(frozen=True)
class Field:
    """`kind` is line, lines, choice or days. `name` is the section and the field, as in vehicles/seats."""

    name: str
    label: str
    value: str
    kind: str = "line"
    hint: str = ""
    error: str = ""
    is_required: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)


def _list_hints(t: Voice) -> dict[str, str]:
    return {
        "general/language": t("For people whose Telegram is set to neither."),
        "general/timezone": t("It also gives the weekend, and the country of phone numbers."),
        "general/office_phone": t("Shown wherever the bot says to call the office."),
        "general/staff_only": t("With yes, invitation links admit nobody."),
        "service/closes": t("Every ride ends by then."),
        "service/hours": t("One a line, such as: thu 07:00-13:00"),
        "service/closed_dates": t("One a line, such as: 2027-03-21"),
        "service/traffic": t("How many times as long drives take, such as: mon-fri 07:00-09:30 x 1.5"),
        "service/release_after_minutes": t(
            "During a longer stay, the car does other work. Empty: it always waits."
        ),
        "service/errand_minutes": t("Errands go to a typed address. Empty: there are none."),
        "stations/position": t("Such as 35.7575, 51.41, or paste a link to a map."),
        "stations/aliases": t("Other names that people type, one a line."),
        "vehicles/shift": t("Empty: all the working hours. Or one a line, such as: mon-fri 08:00-16:00"),
        "vehicles/breaks": t("Such as: 12:00-12:45"),
        "vehicles/rate_per_km": t("A new rate holds from today."),
    }


def list_fields(frame: Frame, names: Sequence[str], errors: Mapping[str, str], id: str = "") -> list[Field]:
    """Show what was posted, or else what is stored. `id` is that of a station or a vehicle."""
    t, labels, hints, fields = frame.t, name_fields(frame.t), _list_hints(frame.t), []
    for name in (name for name in labels if name in names):  # the labels have the most needed first
        section, part = name.split("/")
        stored = frame.site.get(_make_key(name, id)) or write_default(section, part)
        value, choices, kind = localise(t, name, stored), list_choices(t, name), "line"
        if part == "home":
            choices = {place: place for place in list_names(frame.site, "stations").values()}
            value = frame.site.get(f"stations/{stored}/name", "")
        elif part == "timezone":
            choices = {zone: zone.replace("_", " ") for zone in sorted({*list_zones(), stored, "UTC"})}
        elif part == "language" and frame.is_untouched:
            value = t.language
        elif part == "days":
            words = get_day_names("wide", locale=t.language)
            choices, kind = {DAY_NAMES[day]: words[day] for day in t.week}, "days"
            value = ",".join(DAY_NAMES[day] for day in weekdays(stored))
        elif (section, part) in WEEKS or part in ("aliases", "closed_dates"):
            kind = "lines"
        value = frame.form.get(name, "") if frame.form else value
        kind = "choice" if choices and kind == "line" else kind
        is_required = FIELDS[section][part].is_required()
        fields.append(
            Field(
                name,
                labels[name],
                value,
                kind,
                hints.get(name, ""),
                errors.get(name, ""),
                is_required,
                choices,
            )
        )
    return fields


def read_fields(frame: Frame, editor: Editor, names: Sequence[str], id: str = "") -> dict[str, str]:
    """Make the posted form's edits. Return what is wrong, by field."""
    errors = {}
    for name in names:
        try:
            if name == "service/days" and name not in frame.form:  # a box that is not ticked sends nothing
                raise ValueError(Phrase("no day is ticked; tick at least one"))
            editor.set(_make_key(name, id), frame.form.get(name, ""))
        except ValueError as error:
            errors[name] = say(frame.t, error.args[0])
    return errors


def _make_key(name: str, id: str) -> str:
    return name.replace("/", f"/{id}/") if id else name
