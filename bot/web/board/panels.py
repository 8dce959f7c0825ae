"""The lists beside the vehicles: what needs a person, who cannot be reached, and who waits for room."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from bot.views.buttons import Action, Argument
from bot.views.driver.stops import rider
from bot.views.office.causes import cause_words
from bot.views.office.fleet import period
from bot.views.rider.itinerary import route_of
from bot.views.screen import marked, shortened
from bot.views.voice import Voice
from bot.web.board.lanes import name_rider, name_route
from core.dispatch.board.reading import Board, Lane
from core.dispatch.board.requests import Carless
from core.planning.schedule.model import Job
from core.site.clock import NEVER, instant_of


class Entry(NamedTuple):
    """A click on it is a tap with that action and argument."""

    tone: str
    title: str
    lines: Sequence[str | None]
    action: Action
    argument: Argument


def list_needs(t: Voice, board: Board) -> list[Entry]:
    """List the most pressing kinds first. A request whose time has passed comes last."""
    ahead = [(lane, job) for lane in board.lanes for job in lane.jobs if job.end > board.now]
    ahead.sort(key=lambda pair: pair[1].promised)
    entries = [
        *_list_outages(t, board),
        *(_word_carless(t, board, lost, "bad") for lost in board.lost),
        *(_word_late(t, lane, job) for lane, job in ahead if job.lateness),
        *(_word_unanswered(t, lane, job) for lane, job in ahead if job in lane.unanswered),
        *(
            Entry(
                "warn",
                t("A message from {name}", name=one.name),
                [t.name(shortened(one.text or "", 120))],
                Action.ASK_ANSWER,
                one.number,
            )
            for one in board.enquiries
        ),
        *(_word_carless(t, board, refused, "warn") for refused in board.refused),
        *_list_driverless(t, ahead),
        *(
            Entry("warn", t.name(one.name), [t("asks for access")], Action.PERSON, one.person_id)
            for one in board.asking
        ),
    ]
    return sorted(entries, key=lambda entry: entry.tone == "past")


def list_unreached(t: Voice, board: Board) -> list[Entry]:
    return [
        Entry(
            "", t.name(one.name), [one.phone and marked("☎️", t.name(one.phone))], Action.PERSON, one.person_id
        )
        for one in board.unreached
    ]


def list_waiting(t: Voice, board: Board) -> list[Entry]:
    entries = []
    for entry in board.waiting:
        until = entry.offered_until
        lines = [
            _word_request(t, board, entry),
            t("Offered room until {time}", time=t.time(until)) if until else None,
        ]
        entries.append(
            Entry(
                "", rider(t, entry.name, entry.request.passengers), lines, Action.WAITLIST_ENTRY, entry.number
            )
        )
    return entries


def _list_outages(t: Voice, board: Board) -> Iterator[Entry]:
    opens, closes = t.site.calendar.hours(board.day)
    for lane in board.lanes:
        name = lane.schedule.vehicle.name
        for since, until in lane.schedule.outages:
            if max(since, board.now, opens) < min(until, closes):
                lasts = period(t, instant_of(since), instant_of(until) if until < NEVER else None)
                yield Entry("bad", t.name(name), [lasts], Action.VEHICLE, name)


def _word_late(t: Voice, lane: Lane, job: Job) -> Entry:
    worst, minutes = max(job.lateness.items(), key=lambda late: late[1])
    title = t("{vehicle} is {delay} late", vehicle=lane.schedule.vehicle.name, delay=t.duration(minutes))
    names = t.listed(name_rider(t, lane, ride) for ride in job.lateness)
    lines = [marked(t.minute(worst.departs), name_route(t, lane, worst)), names]
    return Entry("bad", title, lines, Action.BOOKING, worst.booking)


def _word_unanswered(t: Voice, lane: Lane, job: Job) -> Entry:
    title = t("{vehicle} has not answered", vehicle=lane.schedule.vehicle.name)
    first, driver = job.rides[0], lane.drivers[job]
    lines = [
        marked(t.minute(job.promised), name_route(t, lane, first)),
        t("driver {name}", name=driver.name) if driver else None,
    ]
    return Entry("warn", title, lines, Action.BOOKING, first.booking)


def _list_driverless(t: Voice, ahead: list[tuple[Lane, Job]]) -> Iterator[Entry]:
    by_vehicle: dict[str, list[Job]] = {}
    for lane, job in ahead:
        if not ((driver := lane.drivers[job]) and driver.gets_messages):
            by_vehicle.setdefault(lane.schedule.vehicle.name, []).append(job)
    for name, jobs in by_vehicle.items():
        time = t.minute(jobs[0].promised)
        which = t.plural("{n} job, from {time}", "{n} jobs, from {time}", len(jobs), time=time)
        yield Entry(
            "warn", t("{vehicle} has no driver to reach", vehicle=name), [which], Action.VEHICLE, name
        )


def _word_carless(t: Voice, board: Board, carless: Carless, tone: str) -> Entry:
    cause = cause_words(t).get(carless.cause, t("no car"))
    title = t("Left without a car") if carless.booking else t("Refused: {cause}", cause=cause)
    lines = [_word_request(t, board, carless), rider(t, carless.name, carless.request.passengers)]
    if carless.request.time >= instant_of(board.now):
        return Entry(tone, title, lines, Action.ROOM_FOR_REFUSAL, carless.number)
    tap = (Action.BOOKING, carless.booking) if carless.booking else (Action.UNSERVED, 0)
    return Entry("past", title, lines, *tap)


def _word_request(t: Voice, board: Board, carless: Carless) -> str:
    return marked(_word_time(t, board, carless.request.time), route_of(t, carless.request))


def _word_time(t: Voice, board: Board, time: datetime) -> str:
    return t.time(time) if t.site.day_of(time) == board.day else t.moment(time)
