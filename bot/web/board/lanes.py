"""A vehicle's row. Nothing in it goes by the clock, so it is drawn again only when its lane changes."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from markupsafe import Markup

from bot.views.buttons import Action, Argument, encode_tap, encoded
from bot.views.driver.stops import rider
from bot.views.legend import doing_words, source_words, state_words
from bot.views.voice import Voice
from bot.web.pages import LONGEST_AXIS, render
from core.dispatch.board.reading import Lane
from core.dispatch.board.stretches import Doing, Stretch, during, list_between_jobs
from core.planning.schedule.model import Job, Leg, Ride, list_scheduled_rides

ROOM_FOR_A_LABEL = 180  # minutes, after the day's last drive


@dataclass(frozen=True)
class Axis:
    first: int

    def place(self, start: int, end: int) -> str:
        """Return the classes that put something there."""
        start, end = (min(max(minute - self.first, 0), LONGEST_AXIS) for minute in (start, end))
        return f"a{start} w{end - start}"


@dataclass(frozen=True)
class Links:
    """On the desk, a click on the board is a tap. Elsewhere, rides and cars are deep links, if any work."""

    start_url: str | None

    def to(self, action: Action, argument: Argument) -> Markup:
        """Return the attributes of an anchor. Deep links share a tab, or a morning would leave dozens."""
        is_deep = self.start_url and action in (Action.BOOKING, Action.VEHICLE)
        href = f"{self.start_url}{action}-{encoded(argument)}" if is_deep else "#"
        return Markup('href="{}" target="chat" data-tap="{}"').format(href, encode_tap(action, argument))


@dataclass(frozen=True)
class Row:
    lane: Lane
    html: Markup
    ends: int


class Bar(NamedTuple):
    """A drive leads to the `ride` of whoever has just got on. It is `onward` after a stop on the way."""

    stretch: Stretch
    ride: Ride | None = None
    onward: bool = False


def draw_row(t: Voice, links: Links, day: date, lane: Lane) -> Row:
    between = sorted(list_between_jobs(lane.schedule, day), key=lambda one: list(Doing).index(one.doing))
    jobs = [(job, _list_bars(job), list_scheduled_rides("", job.stops)) for job in lane.jobs]
    html = render(
        "board/lane.html",
        t,
        lane=lane,
        vehicle=lane.schedule.vehicle,
        code=encoded(lane.schedule.vehicle.name),
        between=between,
        jobs=jobs,
        labels=_list_labels(t, lane, [bar for _, bars, _ in jobs for bar in bars]),
        place=Axis(t.site.calendar.hours(day)[0]).place,
        link=links.to,
        Action=Action,
        doings=doing_words(t),
        states=state_words(t),
        sources=source_words(t),
        name_rider=lambda ride: name_rider(t, lane, ride),
        name_route=lambda ride: name_route(t, lane, ride),
    )
    ends = [*(one.end for one in between if one.leg), *(job.end for job in lane.jobs)]
    return Row(lane, html, max(ends, default=0))


def _list_bars(job: Job) -> list[Bar]:
    bars: list[Bar] = []
    before: Leg | None = None
    for stretch in during(job):
        if leg := stretch.leg:
            aboard = before.rides if before else ()
            ride = next((ride for ride in leg.rides if ride not in aboard), leg.rides[0])
            bars.append(Bar(stretch, ride, bool(before and leg.carries_on(before))))
            before = leg
        else:
            bars.append(Bar(stretch))
    return bars


def _list_labels(t: Voice, lane: Lane, bars: list[Bar]) -> list[tuple[int, int, Markup]]:
    """Label each run of drives. A label may go on past its bars, up to the next, so that names have room."""
    runs: list[list[Leg]] = []
    for bar in bars:
        if bar.stretch.leg and bar.onward:
            runs[-1].append(bar.stretch.leg)
        elif bar.stretch.leg:
            runs.append([bar.stretch.leg])
    ends = [run[0].depart for run in runs[1:]] + [run[-1].arrive + ROOM_FOR_A_LABEL for run in runs[-1:]]
    return [(run[0].depart, end, _word_label(t, lane, run)) for run, end in zip(runs, ends, strict=True)]


def _word_label(t: Voice, lane: Lane, run: list[Leg]) -> Markup:
    names = dict.fromkeys(lane.riders[ride.booking].name for leg in run for ride in leg.rides)
    place = _name_place(t, lane, run[-1].rides[0], run[-1].destination)
    return Markup("<b>{}</b> <span>{}</span>").format(
        t.listed(filter(None, names)), t("to {station}", station=place)
    )


def name_rider(t: Voice, lane: Lane, ride: Ride) -> str:
    return rider(t, lane.riders[ride.booking].name, ride.passengers)


def name_route(t: Voice, lane: Lane, ride: Ride) -> Markup:
    return t.route(t.station(ride.origin), _name_place(t, lane, ride, ride.destination))


def _name_place(t: Voice, lane: Lane, ride: Ride, station: str) -> Markup:
    """Name where a drive leads: for an errand, its address."""
    address = lane.riders[ride.booking].address
    return t.name(address) if address and ride.errand else t.station(station)
