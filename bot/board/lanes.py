"""A vehicle's row. Nothing in it goes by the clock, so it is drawn again only when its lane changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import pairwise

from markupsafe import Markup

from bot.board.html import Axis, Chat, joined, tag
from bot.views.driver.stops import rider
from bot.views.legend import doing_words, source_words, state_words
from bot.views.voice import Voice
from core.dispatch.board.reading import Lane, Whereabouts
from core.dispatch.board.stretches import Doing, Stretch, between_jobs, during
from core.dispatch.status import State
from core.planning.schedule.model import Job, Leg, Ride, Share, list_shares

ROOM_FOR_A_NAME = 15  # minutes


def route(t: Voice, lane: Lane, ride: Ride) -> Markup:
    return t.route(t.station(ride.origin), _place(t, lane, ride, ride.destination))


def _place(t: Voice, lane: Lane, ride: Ride, station: str) -> Markup:
    """Name where a drive leads: for an errand, its address."""
    address = lane.riders[ride.booking].address
    return t.name(address) if address and ride.errand else t.station(station)


@dataclass(frozen=True)
class Row:
    lane: Lane
    html: Markup
    ends: int


class Rows:
    """Draws the rows of one day in one language."""

    def __init__(self, t: Voice, chat: Chat, day: date) -> None:
        self._t, self._chat, self._day = t, chat, day
        self._axis = Axis(t.site.calendar.hours(day)[0])
        self._doings, self._states, self._sources = doing_words(t), state_words(t), source_words(t)

    def draw(self, lane: Lane) -> Row:
        between = sorted(between_jobs(lane.schedule, self._day), key=lambda s: list(Doing).index(s.doing))
        drives = sorted(
            [*(s.leg for s in between if s.leg), *(leg for job in lane.jobs for leg in job.legs)],
            key=lambda leg: leg.depart,
        )
        track = tag(
            "div",
            "track",
            *self._stands(drives, lane.jobs),
            *map(self._between, between),
            *(self._job(lane, job) for job in lane.jobs),
        )
        html = tag("div", "lane", self._head(lane), track)
        return Row(lane, html, max((leg.arrive for leg in drives), default=0))

    def _head(self, lane: Lane) -> Markup:
        t, vehicle, now = self._t, lane.schedule.vehicle, lane.whereabouts
        where = ""
        if now and now.state in (State.FREE, State.WAITING):
            where = t("at {station}", station=now.station)
        elif now and now.state in (State.LOADED, State.EMPTY):
            where = t("to {station}", station=now.station)
        which = [
            tag("i", f"dot {now.state}", title=self._states[now.state]) if now else None,
            tag("b", "", t.name(vehicle.name)),
            tag("small", "reserved", t("reserved")) if lane.schedule.reserved else None,
            tag("small", "", t("hired")) if lane.hired else None,
            tag("small", "seats", t.plural("{n} seat", "{n} seats", vehicle.seats)),
        ]
        driver = t.name(lane.driver.name) if lane.driver else t("no driver")
        who = [
            tag("span", "" if lane.driver and lane.driver.reachable else "warn", driver, dir="auto"),
            tag("span", "where", self._mark_source(now), where or self._states[now.state]) if now else None,
            tag("span", "", vehicle.plate, hidden="") if vehicle.plate else None,  # for the search
        ]
        return self._chat.vehicle(vehicle.name, "car", tag("p", "", *which), tag("p", "", *who))

    def _mark_source(self, now: Whereabouts) -> Markup | None:
        """Show by the words' first sign how the vehicle's place is known."""
        words = self._sources[now.source]
        return None if now.state is State.OFF_DUTY else tag("i", "source", words[0], title=words)

    def _stands(self, drives: list[Leg], jobs: tuple[Job, ...]) -> Iterator[Markup]:
        """Where the vehicle is between its drives."""
        within_jobs = {leg for job in jobs for leg in job.legs[1:]}
        gaps = [(self._axis.first, leg) for leg in drives[:1]] + [(a.arrive, b) for a, b in pairwise(drives)]
        for since, leg in gaps:
            if leg.depart - since >= ROOM_FOR_A_NAME and leg not in within_jobs:
                yield tag(
                    "span", f"stands {self._axis.place(since, leg.depart)}", self._t.station(leg.origin)
                )

    def _between(self, stretch: Stretch) -> Markup:
        t, leg, words = self._t, stretch.leg, self._doings[stretch.doing]
        title = [words, self._times(stretch.start, stretch.end), leg and t.route(leg.origin, leg.destination)]
        classes = f"bar {stretch.doing} {self._axis.place(stretch.start, stretch.end)}"
        return tag("span", classes, None if leg else words, title=Markup("\n").join(filter(None, title)))

    def _job(self, lane: Lane, job: Job) -> Markup:
        bars, before = [], None
        for stretch in during(job):
            classes = f"bar {stretch.doing} {self._axis.place(stretch.start, stretch.end)}"
            if stretch.leg:
                bars.append(self._drive(lane, stretch.leg, before, classes))
                before = stretch.leg
            elif before:
                bars.append(tag("span", classes, self._t.station(before.destination)))
        if job.promised < job.depart:
            bars.append(tag("span", f"promise {self._axis.place(job.promised, job.depart)}"))
        classes = "job" + " late" * bool(job.lateness) + " unanswered" * (job in lane.unanswered)
        return tag("div", classes, *bars, self._card(lane, job))

    def _drive(self, lane: Lane, leg: Leg, before: Leg | None, classes: str) -> Markup:
        """It leads to the ride of whoever has just got on."""
        t = self._t
        rides = sorted(leg.rides, key=lambda ride: before is not None and ride in before.rides)
        names = t.listed(filter(None, dict.fromkeys(lane.riders[ride.booking].name for ride in rides)))
        return self._chat.booking(
            rides[0].booking,
            classes + " onward" * bool(before and leg.carries_on(before)),
            # Each has its own direction, so that it is cut short at its end.
            tag("b", "", _place(t, lane, rides[0], leg.destination), dir="auto"),
            tag("span", "", names, dir="auto"),
        )

    def _card(self, lane: Lane, job: Job) -> Markup:
        """The whole job, for when it is pointed at."""
        t, name, driver = self._t, lane.schedule.vehicle.name, lane.drivers[job]
        return tag(
            "div",
            "card",
            tag("p", "", tag("b", "", t.name(name)), t.name(driver.name) if driver else t("no driver")),
            tag("p", "warn", t("The driver has not answered")) if job in lane.unanswered else None,
            joined(self._ride(lane, job, share) for share in list_shares(name, job.stops)),
        )

    def _ride(self, lane: Lane, job: Job, share: Share) -> Markup:
        t, ride = self._t, share.ride
        late = job.lateness.get(ride)
        return self._chat.booking(
            ride.booking,
            "",
            tag("b", "", rider(t, lane.riders[ride.booking].name, ride.passengers)),
            tag("small", "", t("#{number}", number=ride.booking)),
            tag("p", "", tag("time", "", self._times(share.depart, share.arrive)), route(t, lane, ride)),
            tag("p", "bad", self._lateness(ride, late)) if late else None,
        )

    def _lateness(self, ride: Ride, minutes: int) -> Markup:
        t, promise = self._t, self._times(ride.departs, ride.latest)
        return t("{delay} late: promised {times}", delay=t.duration(minutes), times=promise)

    def _times(self, start: int, end: int) -> Markup:
        t = self._t
        return t("{start}–{end}", start=t.minute(start), end=t.minute(end))
