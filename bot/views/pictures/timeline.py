"""A day as a picture, with a row for each vehicle."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from bot.views.pictures import canvas
from bot.views.pictures.canvas import BLUE, FAINT, GREEN, GREY, INK, ORANGE, RED, short_name, words
from bot.views.voice import Voice
from core.planning.duty import Duty

ROWS_A_PICTURE = 18
ROW_INCHES = 0.21
MOST_TIME_LABELS = 7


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


LOADED = Look(0.72, BLUE)
EMPTY = Look(0.38, ORANGE)
WAITING = Look(0.1, INK)
OUT_OF_SERVICE = Look(0.86, "#fbe3de", "xxxxx", RED)
OFF_DUTY = Look(0.86, FAINT, "/////", GREY)


def draw_timeline(t: Voice, day: date, duties: Sequence[Duty], now: int | None) -> bytes:
    rows = [list(stretches(duty)) for duty in duties]
    service = t.site.service
    first = service.opens
    last = max([service.closes, *(end for row in rows for look, _, end in row if look in (LOADED, EMPTY))])

    figure = canvas.new_figure(canvas.PHONE_INCHES, 1.25 + ROW_INCHES * max(len(rows), 1))
    figure.suptitle(words(t.day(day)), fontsize=canvas.HEADING, fontweight="bold", color=INK)
    axes = figure.subplots()
    canvas.plain(axes)
    for y, row in enumerate(rows):
        for look in (OFF_DUTY, OUT_OF_SERVICE, WAITING, EMPTY, LOADED):
            spans = [(max(start, first), min(end, last)) for kind, start, end in row if kind is look]
            bars = [(start, end - start) for start, end in spans if start < end]
            axes.broken_barh(bars, (y - look.height / 2, look.height), **look.style)
    axes.set_yticks(range(len(rows)), [short_name(duty.vehicle.name) for duty in duties])
    axes.set_ylim(max(len(rows), 1) - 0.5, -0.5)
    _time_axis(t, day, axes, first, last)

    keys = _keys(t)
    if now is not None and first <= now <= last:
        label = words(t("Now, {time}", time=t.minute(day, now)))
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


def stretches(duty: Duty) -> Iterator[tuple[Look, int, int]]:
    """What the vehicle does from when to when. Standing idle is left out."""
    yield from ((OUT_OF_SERVICE if period in duty.outages else OFF_DUTY, *period) for period in duty.away)
    drives = [leg for leg in duty.legs if not leg.correction]
    yield from ((LOADED if leg.seats else EMPTY, leg.depart, leg.arrive) for leg in drives)
    yield from ((WAITING, leg.arrive, following.depart) for leg, following in pairwise(drives) if leg.waits)
    if duty.legs:
        last = duty.legs[-1]
        minutes = duty.site.roads.direct.get((last.destination, duty.vehicle.home), 0)
        # A vehicle that has broken down does not drive home.
        if minutes and not any(
            since < last.arrive + minutes and last.arrive < until for since, until in duty.outages
        ):
            yield EMPTY, last.arrive, last.arrive + minutes


def _time_axis(t: Voice, day: date, axes: Axes, first: int, last: int) -> None:
    step = next((step for step in (15, 30, 60, 120, 180) if (last - first) // step < MOST_TIME_LABELS), 240)
    hours = range(first + -first % 60, last + 1, 60)
    labelled = range(first + -first % min(step, 60), last + 1, step)
    axes.set_xticks(labelled, [words(t.minute(day, minute)) for minute in labelled])
    axes.set_xticks(hours, minor=True)
    axes.tick_params(axis="x", which="both", length=0, labeltop=True, labelbottom=False, grid_color=FAINT)
    axes.tick_params(axis="x", labelsize=canvas.TEXT - 1)
    axes.grid(axis="x", which="both")
    axes.set_xlim(first, last)


def _keys(t: Voice) -> list[Artist]:
    drives = {LOADED: t("With riders"), EMPTY: t("Empty"), WAITING: t("Waiting")}
    absences = {OUT_OF_SERVICE: t("Out of service"), OFF_DUTY: t("Off duty")}
    keys: list[Artist] = [
        Line2D([], [], color=look.face, linewidth=12 * look.height, solid_capstyle="butt", label=words(name))
        for look, name in drives.items()
    ]
    return keys + [Patch(label=words(name), **look.style) for look, name in absences.items()]
