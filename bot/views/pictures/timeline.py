"""A day as a picture, with a row for each vehicle."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import chain, count, pairwise
from textwrap import wrap
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bot.views.legend import doing_words
from bot.views.pictures import canvas
from bot.views.pictures.canvas import BLUE, FAINT, GREEN, GREY, INK, ORANGE, RED, short_name, words
from bot.views.voice import Voice
from core.booking.trip_request import ELSEWHERE
from core.dispatch.board.stretches import Doing, Stretch, jobs_on, stretches
from core.planning.schedule.model import Job
from core.planning.schedule.schedule import Schedule

ROWS_A_PICTURE = 18
ROW_INCHES = 0.34
MOST_TIME_LABELS = 7
AXIS_LETTERS = 54  # of places' names, side by side across the day
KEY_LINE_LETTERS, KEY_LINE_INCHES = 48, 0.13
PLACE_LINES = -0.28, 0.3  # from the middle of a row
LONG_STAY = 120  # minutes after which a place is named again

Call = tuple[int, str]  # a minute and a station
Label = tuple[int, int, str]  # a minute, one of the lines, and a name


@dataclass(frozen=True)
class Look:
    """Each differs from the others in height or hatching, as well as in colour."""

    height: float
    face: str
    hatch: str = ""
    hatch_colour: str = INK

    @property
    def style(self) -> dict[str, Any]:
        return {"facecolor": self.face, "hatch": self.hatch, "hatchcolor": self.hatch_colour, "linewidth": 0}


LOOKS = {
    Doing.OFF_DUTY: Look(0.5, FAINT, "/////", GREY),
    Doing.BREAK: Look(0.5, "#dcefe0", "....", GREEN),
    Doing.OUT_OF_SERVICE: Look(0.5, "#fbe3de", "xxxxx", RED),
    Doing.WAITING: Look(0.06, INK),
    Doing.EMPTY: Look(0.16, ORANGE),
    Doing.LOADED: Look(0.3, BLUE),
}
PLACE: dict[str, Any] = {"fontsize": 6, "color": INK, "ha": "center", "va": "center", "in_layout": False}
STOP: dict[str, Any] = {
    "marker": "o",
    "markersize": 3,
    "linestyle": "",
    "mfc": "white",
    "mec": INK,
    "mew": 0.6,
}


def draw_timeline(t: Voice, day: date, schedules: Sequence[Schedule], now: int | None) -> bytes:
    first, closes = t.site.calendar.hours(day)
    rows = [stretches(schedule, day) for schedule in schedules]
    last = max([closes, *(stretch.end for row in rows for stretch in row)])
    places, key = _place_names(t, [_calls(row, first) for row in rows], last - first)

    height = 1.35 + ROW_INCHES * max(len(rows), 1) + KEY_LINE_INCHES * len(key)
    figure = canvas.new_figure(canvas.PHONE_INCHES, height)
    figure.suptitle(words(t.day(day)), fontsize=canvas.HEADING, fontweight="bold", color=INK)
    axes = figure.subplots()
    canvas.plain(axes)
    for y, row in enumerate(rows):
        for doing, look in LOOKS.items():
            bars = [(s.start, s.end - s.start) for s in row if s.doing is doing]
            axes.broken_barh(bars, (y - look.height / 2, look.height), **look.style)
        _mark_stops(axes, y, jobs_on(schedules[y], day))
        for minute, line, name in places[y]:
            axes.text(minute, y + PLACE_LINES[line], name, **PLACE)
    axes.set_yticks(range(len(rows)), [short_name(schedule.vehicle.name) for schedule in schedules])
    axes.set_ylim(max(len(rows), 1) - 0.4, -0.55)
    axes.set_xlabel("\n".join(key), fontsize=canvas.TEXT - 1, color=INK)
    _time_axis(t, day, axes, first, last)

    keys = _keys(t)
    if now is not None and first <= now <= last:
        label = words(t("Now, {time}", time=t.minute(now)))
        keys.append(axes.axvline(now, color=GREEN, linewidth=1.4, linestyle=(0, (3, 1)), label=label))
    figure.legend(
        handles=keys,
        loc="outside lower center",
        ncols=3,
        frameon=False,
        fontsize=canvas.TEXT,
        columnspacing=1,
    )
    return canvas.png(figure)


def _mark_stops(axes: Axes, y: int, jobs: Sequence[Job]) -> None:
    """Draw a dot where somebody stays aboard, and a gap where one job follows another."""
    stops = [a.arrive for job in jobs for a, b in pairwise(job.legs) if b.carries_on(a)]
    seams = [b.depart for a, b in pairwise(jobs) if a.end == b.depart]
    half = LOOKS[Doing.LOADED].height / 2
    axes.vlines(seams, y - half, y + half, color="white", linewidth=1.2)
    axes.plot(stops, [y] * len(stops), **STOP)


def _calls(row: Sequence[Stretch], first: int) -> list[Call]:
    """List where riders get on or off. A stay at one place is named once."""
    calls: list[Call] = []
    for leg in (s.leg for s in row if s.leg and s.doing is Doing.LOADED):
        errand = leg.is_errand
        arrival = (leg.depart + leg.arrive) // 2 if errand else leg.arrive
        if not calls or calls[-1][1] != leg.origin or leg.depart - calls[-1][0] > LONG_STAY:
            calls.append((leg.depart, leg.origin))
        calls.append((arrival, ELSEWHERE if errand else leg.destination))
    return [call for call in calls if call[0] >= first]


def _place_names(t: Voice, rows: list[list[Call]], minutes: int) -> tuple[list[list[Label]], list[str]]:
    """Label the stops with full names if all fit. Otherwise use a letter or two, and return a key too."""
    names = {
        station: short_name(words(t("Errand") if station == ELSEWHERE else t.station(station)))
        for row in rows
        for _, station in row
    }
    labels = [_spread(row, names, minutes) for row in rows]
    if list(map(len, labels)) == list(map(len, rows)):
        return labels, []
    codes = abbreviations(names, 2 if t.persian else 1)  # a lone Persian letter may be a mere stroke
    entries = sorted(
        f"{codes[s]}: {name}".replace(" ", "\u00a0") for s, name in names.items() if codes[s] != name
    )
    return [_spread(row, codes, minutes) for row in rows], wrap("    ".join(entries), KEY_LINE_LETTERS)


def abbreviations(names: dict[str, str], shortest: int) -> dict[str, str]:
    codes = {station: name for station, name in names.items() if len(name) <= 3}
    for station, name in sorted(names.items()):
        letters = [letter for letter in name if letter.isalnum()] or ["?"]
        initials = "".join(word[0] for word in name.split() if word[0].isalnum())[:3] or letters[0]
        tried = chain(
            ["".join(letters[:shortest]), initials],
            (f"{letters[0]}{n}" for n in chain(letters[1:], count(2))),
        )
        codes.setdefault(station, next(code for code in tried if code not in codes.values()))
    return codes


def _spread(calls: list[Call], names: dict[str, str], minutes: int) -> list[Label]:
    """Put each name above the bar, or below it if it would overlap another. Leave it out if neither fits."""
    labels, taken = [], [0.0] * len(PLACE_LINES)
    for minute, station in calls:
        half = (len(names[station]) + 0.3) / 2 * minutes / AXIS_LETTERS
        line = next((n for n, until in enumerate(taken) if until <= minute - half), None)
        if line is not None:
            labels.append((minute, line, names[station]))
            taken[line] = minute + half
    return labels


def _time_axis(t: Voice, day: date, axes: Axes, first: int, last: int) -> None:
    step = next((step for step in (15, 30, 60, 120, 180) if (last - first) // step < MOST_TIME_LABELS), 240)
    midnight = t.site.calendar.at(day, 0)
    hours = range(first + (midnight - first) % 60, last + 1, 60)
    labelled = range(first + (midnight - first) % min(step, 60), last + 1, step)
    axes.set_xticks(labelled, [words(t.minute(minute)) for minute in labelled])
    axes.set_xticks(hours, minor=True)
    axes.tick_params(axis="x", which="both", length=0, labeltop=True, labelbottom=False, grid_color=FAINT)
    axes.tick_params(axis="x", labelsize=canvas.TEXT - 1)
    axes.grid(axis="x", which="both")
    axes.set_xlim(first, last)


def _keys(t: Voice) -> list[Artist]:
    names = doing_words(t)
    drives = {doing: names[doing] for doing in (Doing.LOADED, Doing.EMPTY, Doing.WAITING)}
    absences = {doing: names[doing] for doing in (Doing.OUT_OF_SERVICE, Doing.BREAK, Doing.OFF_DUTY)}
    keys: list[Artist] = [
        Line2D([], [], color=LOOKS[d].face, lw=26 * LOOKS[d].height, solid_capstyle="butt", label=words(name))
        for d, name in drives.items()
    ]
    keys.append(Line2D([], [], label=words(t("Stop on the way")), **STOP))
    return keys + [Patch(label=words(name), **LOOKS[doing].style) for doing, name in absences.items()]
