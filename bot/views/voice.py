"""Speaking one person's language: words, digits, dates and the direction of text."""

import gettext
import io
import re
from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Any

from babel.dates import format_date, get_day_names
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po
from markupsafe import Markup, escape
from persiantools.jdatetime import JalaliDate

from bot.locales import LOCALES
from core.booking.trip_request import ELSEWHERE
from core.site.clock import DAY, instant_of
from core.site.config import Site
from core.text import clock_time

LANGUAGES = {"en": "English", "fa": "فارسی"}

_PERSIAN_DIGITS = str.maketrans("0123456789", "۰۱۲۳۴۵۶۷۸۹")
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufefc]")
_LEFT_TO_RIGHT = re.compile(r"[A-Za-z\d]")
_COMMAND = re.compile(r"(?<!\S)/[a-z]+")
_PHONE = re.compile(r"\+?\d[\d -]{6,}\d")
# Telegram strips the embedding marks, but lets these through.
_LRI, _FSI, _PDI, _LRM, _RLM = "\u2066", "\u2068", "\u2069", "\u200e", "\u200f"


@cache
def _catalogue(language: str) -> gettext.NullTranslations:
    """Load a language's translations. They are compiled on first use, so the .po file is the only source."""
    if language == "en":
        return gettext.NullTranslations()
    compiled = io.BytesIO()
    with (LOCALES / f"{language}.po").open("rb") as source:
        write_mo(compiled, read_po(source))
    return gettext.GNUTranslations(io.BytesIO(compiled.getvalue()))


@lru_cache(64)
def _english_day(day: date) -> Markup:
    return escape(format_date(day, "EEE d MMM", locale="en"))


class Voice:
    """Always named `t`. A message is trusted HTML; a value put into it is escaped unless it is `Markup`.

    `{station}`, `{origin}` and `{destination}` get their names in this language, and `{office}` fills itself.
    """

    def __init__(self, site: Site, *preferences: str | None) -> None:
        spoken = (code.partition("-")[0].lower() for code in preferences if code)
        self.site = site
        self.language = next((code for code in spoken if code in LANGUAGES), site.language)
        self.persian = self.language == "fa"

    def __call__(self, message: str, /, **values: int | str) -> Markup:
        return self._fill(_catalogue(self.language).gettext(message), values)

    def plural(self, one: str, many: str, n: int, /, **values: int | str) -> Markup:
        return self._fill(_catalogue(self.language).ngettext(one, many, n), values | {"n": n})

    def _fill(self, message: str, values: dict[str, int | str]) -> Markup:
        shown = {key: self._shown(key, value) for key, value in values.items()}
        if "{office}" in message:
            t, phone = self, self.site.office_phone
            shown["office"] = (
                t("the transport office on {phone}", phone=phone) if phone else t("the transport office")
            )
        return Markup(message.format(**shown))  # each is escaped by now

    def _shown(self, key: str, value: int | str) -> Markup:
        if isinstance(value, int):
            return self.digits(value)
        return self.station(value) if key in ("station", "origin", "destination") else self.name(value)

    def station(self, name: str) -> Markup:
        t = self
        return t("the errand") if name == ELSEWHERE else self.name(self.called(name))

    def called(self, station: str) -> str:
        known = self.site.stations_by_name.get(station)
        names: Mapping[Any, str] = known.names if known else {}
        return names.get(self.language, station)

    def digits(self, number: object) -> Markup:
        return escape(str(number).translate(_PERSIAN_DIGITS) if self.persian else number)

    def name(self, text: str) -> Markup:
        """Escape somebody's own text, and keep its direction from reordering the line around it."""
        if isinstance(text, Markup):
            return text
        mixed = _LEFT_TO_RIGHT.search(text) if self.persian else _RIGHT_TO_LEFT.search(text)
        return escape(_FSI + _PHONE.sub(rf"{_LRI}\g<0>{_PDI}", text) + _PDI if mixed else text)

    def directed(self, text: str) -> str:
        """Mark each line's direction: Telegram goes by the first letter, perhaps that of a foreign name."""
        if self.persian:
            # A middle dot reads as a Persian zero, and a command's slash would drift to its far end.
            text = _COMMAND.sub(rf"{_LRI}\g<0>{_PDI}", text.replace(" · ", " | "))
        elif _FSI not in text:
            return text
        return "\n".join((_RLM if self.persian else _LRM) + line if line else "" for line in text.split("\n"))

    def listed(self, items: Iterable[str]) -> Markup:
        return Markup("، " if self.persian else ", ").join(map(self.name, items))

    def time(self, instant: datetime) -> Markup:
        local = instant.astimezone(self.site.zone)
        return self.digits(f"{local.hour:02}:{local.minute:02}")

    def minute(self, minute: int) -> Markup:
        """Write a minute of the plan as a time of day."""
        return self.time(instant_of(minute))

    def weekday(self, weekday: int) -> Markup:
        return escape(get_day_names("abbreviated", locale=self.language)[weekday])

    def weekdays(self, weekdays: Collection[int]) -> Markup:
        return self.listed(self.weekday(day) for day in self.week if day in weekdays)

    @property
    def week(self) -> tuple[int, ...]:
        return (5, 6, 0, 1, 2, 3, 4) if self.persian else tuple(range(7))

    def clock(self, minutes: int) -> Markup:
        """Write minutes after midnight as a time of day."""
        return self.digits(clock_time(minutes if minutes <= DAY else minutes - DAY))

    def day(self, day: date) -> Markup:
        if self.persian:
            jalali = JalaliDate(day)  # type: ignore[no-untyped-call]
            return self.digits(f"{self.weekday(day.weekday())} {jalali.strftime('%d %B', 'fa').lstrip('0۰')}")
        return _english_day(day)

    def moment(self, instant: datetime) -> Markup:
        t = self
        return t("{day}, {time}", day=self.day(self.site.day_of(instant)), time=self.time(instant))

    def route(self, origin: str, destination: str) -> Markup:
        t = self
        return t("{origin} → {destination}", origin=origin, destination=destination)

    def duration(self, minutes: int) -> Markup:
        t = self
        hours, rest = divmod(minutes, 60)
        if hours and rest:
            return t("{hours} h {minutes} min", hours=hours, minutes=rest)
        return t("{hours} h", hours=hours) if hours else t("{minutes} min", minutes=rest)

    def people(self, count: int) -> Markup:
        return self.plural("{n} person", "{n} people", count)
