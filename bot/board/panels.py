"""The lists beside the vehicles: what needs a person, and who is waiting for room."""

from collections.abc import Iterator
from datetime import datetime

from markupsafe import Markup

from bot.board.html import Chat, tag
from bot.board.lanes import route
from bot.views.driver.stops import rider
from bot.views.office.causes import cause_words
from bot.views.office.fleet import period
from bot.views.rider.itinerary import route_of
from bot.views.voice import Voice
from core.dispatch.board.reading import Board, Lane
from core.dispatch.board.requests import Carless
from core.planning.schedule.model import Job
from core.site.clock import NEVER, instant_of


def needs(t: Voice, chat: Chat, board: Board) -> Markup:
    """The most pressing kinds first. A request whose time has passed comes last, and is not counted."""
    now = instant_of(board.now)
    ahead = [(lane, job) for lane in board.lanes for job in lane.jobs if job.end > board.now]
    ahead.sort(key=lambda pair: pair[1].promised)
    pressing = [
        *_outages(t, chat, board),
        *(_carless(t, chat, board, lost, "bad") for lost in board.lost if lost.wish.time >= now),
        *(_late(t, chat, lane, job) for lane, job in ahead if job.lateness),
        *(_unanswered(t, chat, lane, job) for lane, job in ahead if job in lane.unanswered),
        *(_carless(t, chat, board, refused, "warn") for refused in board.refused if refused.wish.time >= now),
        *_driverless(t, chat, ahead),
    ]
    past = [_carless(t, chat, board, u, "past") for u in (*board.lost, *board.refused) if u.wish.time < now]
    items = (pressing or [tag("li", "none", t("Nothing needs you."))]) + past
    return _panel("needs", t("Needs a person"), t.digits(len(pressing)) if pressing else None, items)


def waiting(t: Voice, board: Board) -> Markup:
    items = []
    for waiter in board.waiting:
        until = waiter.offered_until
        offered = t("Offered room until {time}", time=t.time(until)) if until else None
        lines = _lines(rider(t, waiter.name, waiter.wish.passengers), _asked(t, board, waiter), offered)
        items.append(tag("li", "", tag("div", "", *lines)))
    count = t.digits(len(items)) if items else None
    return _panel("waiting", t("Waiting list"), count, items or [tag("li", "none", t("Nobody is waiting."))])


def _panel(name: str, title: str, count: str | None, items: list[Markup]) -> Markup:
    summary = tag("summary", "", title, tag("span", "count", count))
    return tag("details", "", summary, tag("ul", "", *items), id=name, open="")


def _lines(title: str, *more: str | None) -> list[Markup]:
    return [tag("b", "", title), *(tag("p", "", line) for line in more if line)]


def _outages(t: Voice, chat: Chat, board: Board) -> Iterator[Markup]:
    opens, closes = t.site.calendar.hours(board.day)
    for lane in board.lanes:
        name = lane.schedule.vehicle.name
        for since, until in lane.schedule.outages:
            if max(since, board.now, opens) < min(until, closes):
                lasts = period(t, instant_of(since), instant_of(until) if until < NEVER else None)
                yield tag("li", "bad", chat.vehicle(name, "", *_lines(t.name(name), lasts)))


def _late(t: Voice, chat: Chat, lane: Lane, job: Job) -> Markup:
    worst, minutes = max(job.lateness.items(), key=lambda late: late[1])
    title = t("{vehicle} is {delay} late", vehicle=lane.schedule.vehicle.name, delay=t.duration(minutes))
    names = t.listed(rider(t, lane.riders[ride.booking].name, ride.passengers) for ride in job.lateness)
    lines = _lines(title, _when(t.minute(worst.departs), route(t, lane, worst)), names)
    return tag("li", "bad", chat.booking(worst.booking, "", *lines))


def _unanswered(t: Voice, chat: Chat, lane: Lane, job: Job) -> Markup:
    title = t("{vehicle} has not answered", vehicle=lane.schedule.vehicle.name)
    first, driver = job.rides[0], lane.drivers[job]
    lines = _lines(
        title,
        _when(t.minute(job.promised), route(t, lane, first)),
        t("driver {name}", name=driver.name) if driver else None,
    )
    return tag("li", "warn", chat.booking(first.booking, "", *lines))


def _driverless(t: Voice, chat: Chat, ahead: list[tuple[Lane, Job]]) -> Iterator[Markup]:
    by_vehicle: dict[str, list[Job]] = {}
    for lane, job in ahead:
        if not ((driver := lane.drivers[job]) and driver.reachable):
            by_vehicle.setdefault(lane.schedule.vehicle.name, []).append(job)
    for name, jobs in by_vehicle.items():
        title = t("{vehicle} has no driver to reach", vehicle=name)
        time = t.minute(jobs[0].promised)
        which = t.plural("{n} job, from {time}", "{n} jobs, from {time}", len(jobs), time=time)
        yield tag("li", "warn", chat.vehicle(name, "", *_lines(title, which)))


def _carless(t: Voice, chat: Chat, board: Board, request: Carless, classes: str) -> Markup:
    title = (
        t("Left without a car") if request.booking else t("Refused: {cause}", cause=_cause(t, request.cause))
    )
    lines = _lines(title, _asked(t, board, request), rider(t, request.name, request.wish.passengers))
    return tag(
        "li",
        classes,
        chat.booking(request.booking, "", *lines) if request.booking else tag("div", "", *lines),
    )


def _cause(t: Voice, cause: str | None) -> Markup:
    return cause_words(t).get(cause, t("no car"))


def _asked(t: Voice, board: Board, request: Carless) -> Markup:
    return _when(_time(t, board, request.wish.time), route_of(t, request.wish))


def _time(t: Voice, board: Board, time: datetime) -> Markup:
    return t.time(time) if t.site.day_of(time) == board.day else t.moment(time)


def _when(time: str, where: str) -> Markup:
    return tag("time", "", time) + where
