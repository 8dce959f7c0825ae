"""Wording a notice as things stand when it is sent. Each function returns None if it is of no use now."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from bot import live
from bot.views import browser, enquiries, general, problems, undoing
from bot.views.driver import jobs, postings, sharing
from bot.views.office import account, alerts, announcements, backups, people, reports, spreadsheets
from bot.views.office.disruptions import Effects
from bot.views.rider import ride_news, rides, standing
from bot.views.rider.calendar import calendar_file
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.dispatch import crews, members
from core.dispatch.reports import report
from core.driving import positions, sheets
from core.errors import Denied
from core.office import driver_news
from core.office.days import is_open
from core.office.jobs import assignment_of
from core.office.notices import Notice
from core.office.office import Office
from core.office.plans import load_plan, schedules_on
from core.office.rider_news import WORTH_A_SOUND
from core.office.rides import Status, Trip, list_named_bookings, read_bookings, read_rider_names, trip_of
from core.office.roles import Role, find_roles, list_job_recipients
from core.office.sightings import find_approach
from core.planning.actions.alternatives import Cause
from core.planning.schedule.model import Ride
from core.site.calendar import ONE_DAY
from storage.tables import Booking, Enquiry, JobRow, Outage, Person, Posting, Standing, WaitlistEntry


@dataclass(frozen=True)
class Reader:
    office: Office
    person: Person
    t: Voice
    facts: dict[str, Any]
    correcting: bool

    @property
    def roles(self) -> set[Role]:
        return find_roles(self.office, self.person)

    def booking(self) -> Booking:
        return self.office.find(Booking, self.facts["booking"])

    def trip(self) -> Trip:
        return trip_of(self.office, self.booking())

    def day(self, key: str = "day") -> date:
        return date.fromisoformat(self.facts[key])

    def departs_at(self) -> datetime:
        return datetime.fromisoformat(self.facts["departs_at"])

    def instant(self, key: str, otherwise: datetime) -> datetime:
        return datetime.fromisoformat(self.facts[key]) if key in self.facts else otherwise

    def request(self) -> TripRequest:
        return TripRequest.load(self.facts["wish"])

    def times(self) -> list[datetime]:
        return [time for time in map(datetime.fromisoformat, self.facts["times"]) if time >= self.office.now]

    def someone(self, key: str) -> Person | None:
        return members.find(self.office, self.facts.get(key))


def screen_for(reader: Reader, notice: Notice) -> Screen | None:
    role, word = _WORDING[notice]
    try:
        return word(reader) if role in reader.roles else None
    except Denied:  # what it was about has gone
        return None


def _word_job(r: Reader) -> Screen | None:
    row = r.office.find(JobRow, r.facts["job"])
    if row.vehicle not in r.office.site.fleet:
        return jobs.not_yours(r.t) if r.correcting and Role.ADMIN not in r.roles else None
    found = assignment_of(r.office, row)
    if r.person.id not in list_job_recipients(r.office, row.driver_id) and not (
        r.correcting and Role.ADMIN in r.roles
    ):
        return jobs.not_yours(r.t) if r.correcting else None
    if not r.correcting and not driver_news.still_matters(found, r.office.minute):
        return None
    return live.job_card(r.office, r.t, r.person, found)


def _word_job_gone(r: Reader) -> Screen | None:
    office, facts = r.office, r.facts
    is_over = r.day() < office.today - ONE_DAY or r.instant("ends_at", office.now) < office.now
    if is_over and not r.correcting and not facts["on_board"]:
        return None
    struck = jobs.struck(r.t, facts["vehicle"], r.departs_at(), facts["origin"], facts["destination"])
    if Role.ADMIN in r.roles and facts.get("driver") != r.person.id:
        return alerts.job_gone(r.t, struck, facts["moved"], facts.get("joined", False), facts["on_board"])
    if facts.get("joined"):
        return jobs.joined(r.t, struck)
    if facts["on_board"]:
        return jobs.broken_down(r.t, struck, facts["moved"])
    return jobs.gone(
        r.t, struck, facts["moved"], load_plan(office).schedules.get(facts["vehicle"]), office.minute
    )


def _word_sheet(r: Reader) -> Screen | None:
    office, day, vehicle = r.office, r.day(), r.facts["vehicle"]
    known = vehicle in office.site.fleet
    if sheets.is_over(office, vehicle, day) if known else day < office.today:
        return None
    if not known or (
        Role.ADMIN not in r.roles and vehicle not in office.staffing.driven.get(r.person.id, ())
    ):
        return jobs.not_yours(r.t) if r.correcting else None
    return live.day_sheet(office, r.t, r.person, vehicle, day)


def _word_relieved(r: Reader) -> Screen:
    taken = r.office.find(Posting, r.facts["posting"]) if "posting" in r.facts else None
    return postings.relieved(
        r.t, r.facts["vehicle"], r.someone("by"), taken, crews.list_postings_of(r.office, r.person)
    )


def _word_ride(r: Reader) -> Screen | None:
    booking = r.booking()
    if not r.correcting and (booking.status != Status.BOOKED or booking.ends_at < r.office.now):
        return None
    return live.ride_card(r.office, r.t, r.person, booking)


def _word_lost(r: Reader) -> Screen:
    if r.facts["stranded"]:
        return ride_news.beyond_rescue(r.t, r.trip())
    return ride_news.lost(r.t, r.trip(), r.request(), r.facts.get("part"), r.times())


def _word_standing(r: Reader) -> Screen:
    ride = r.office.get(Standing, r.facts["standing"])
    return live.standing_card(r.office, r.t, ride) if ride else standing.ended(r.t)


def _word_day_failed(r: Reader) -> Screen:
    return standing.day_failed(r.t, r.facts["refusal"], r.request(), Cause(r.facts["cause"]), r.times())


def _word_map(r: Reader) -> Screen | None:
    station = r.office.site.stations_by_name.get(r.facts["station"])
    return Screen([], location=station.position) if station and station.position else None


def _word_car_map(r: Reader) -> Screen | None:
    approach = find_approach(r.office, r.trip())
    return Screen([], location=approach.point, is_live=True) if approach else None


def _word_signal(r: Reader) -> Screen | None:
    is_seen = positions.is_in_sight(r.office, r.person.id)
    return None if is_seen and not r.correcting else sharing.signal(r.t, is_seen)


def _word_enquiry(r: Reader) -> Screen:
    enquiry = r.office.find(Enquiry, r.facts["enquiry"])
    sender, answerer = r.office.find(Person, enquiry.person_id), members.find(r.office, enquiry.answered_by)
    return enquiries.for_the_office(r.t, enquiry, sender, answerer)


def _word_copy(r: Reader) -> Screen:
    enquiry = r.office.find(Enquiry, r.facts["enquiry"])
    return Screen(
        [], original=(members.find_telegram_id(r.office, enquiry.person_id), enquiry.message_id or 0)
    )


def _word_not_come(r: Reader) -> Screen:
    number, facts = r.facts["booking"], r.facts
    who = sheets.read_riders_by_number(r.office, [number])[number]
    said = alerts.NotCome(
        r.instant("at", r.office.now), facts["vehicle"], facts["origin"], r.departs_at(), facts["is_stranded"]
    )
    return alerts.not_come(r.t, number, who, said, facts["was_seen"], facts["instead"])


def _word_car_late(r: Reader) -> Screen | None:
    trip = r.trip()
    over = r.office.now > trip.booking.ends_at + timedelta(minutes=r.facts["minutes"])
    return None if over else ride_news.car_late(r.t, trip, r.departs_at(), r.facts["minutes"])


def _word_room(r: Reader) -> Screen | None:
    entry = r.office.get(WaitlistEntry, r.facts["waiter"])
    if entry and not is_open(r.office, entry.day):
        return rides.day_closed(r.t, entry.id, TripRequest.load(entry.wish))
    if entry and entry.offered_until:
        return rides.room(r.t, entry.id, TripRequest.load(entry.wish), entry.offered_until)
    return rides.room_gone(r.t, entry is not None) if r.correcting else None


def _word_access_asked(r: Reader) -> Screen | None:
    person = members.find(r.office, r.facts["person"])
    pending = person is not None and Role.EMPLOYEE not in find_roles(r.office, person)
    return people.access_request(r.t, person, pending) if pending or r.correcting else None


def _word_alert(r: Reader) -> Screen | None:
    office, found = r.office, sheets.find_assignment(r.office, r.facts["job"])
    driver = members.find(office, found.row.driver_id)
    is_unanswered = driver_news.is_unanswered(office, found)
    if driver_news.measure_delay(found, office.minute) > WORTH_A_SOUND:
        riders = sheets.read_riders(office, list(found.job.rides))
        return alerts.late(r.t, found, driver, riders, office.minute, not is_unanswered)
    if is_unanswered:
        return alerts.unanswered(r.t, found, driver, office.minute)
    return alerts.settled(r.t, found) if r.correcting else None


def _word_missed(r: Reader) -> Screen:
    number, facts = r.facts["booking"], r.facts
    name = read_rider_names(r.office, [number])[number]
    return alerts.missed(r.t, facts["vehicle"], number, name, facts["origin"], r.departs_at())


def _word_breakdown(r: Reader) -> Screen:
    outage = r.office.find(Outage, r.facts["outage"])
    moved, lost = (list_named_bookings(r.office, r.facts[key]) for key in ("moved", "lost"))
    ways_back = {int(number): Ride(*ride) for number, ride in r.facts.get("ways_back", {}).items()}
    return alerts.breakdown(
        r.t, outage, r.someone("driver"), r.facts["on_board"], Effects(moved, lost, ways_back)
    )


def _word_timeline(r: Reader) -> Screen:
    office, day = r.office, r.day()
    now = office.minute - bool(office.now.second) if day == office.today else None
    return reports.timeline(r.t, day, schedules_on(office, day), now, r.facts["page"])


_WORDING: dict[Notice, tuple[Role, Callable[[Reader], Screen | None]]] = {
    Notice.JOB: (Role.EMPLOYEE, _word_job),
    Notice.JOB_GONE: (Role.EMPLOYEE, _word_job_gone),
    Notice.SHEET: (Role.EMPLOYEE, _word_sheet),
    Notice.RIDE: (Role.EMPLOYEE, _word_ride),
    Notice.RIDES: (Role.EMPLOYEE, lambda r: live.ride_list(r.office, r.t, r.person)),
    Notice.RIDE_REMINDER: (Role.EMPLOYEE, _word_ride),
    Notice.RIDE_CHANGED: (Role.EMPLOYEE, _word_ride),
    Notice.RIDE_STRANDED: (Role.EMPLOYEE, _word_ride),
    Notice.RIDE_CANCELLED: (Role.EMPLOYEE, lambda r: ride_news.cancelled(r.t, r.trip())),
    Notice.RIDE_LOST: (Role.EMPLOYEE, _word_lost),
    Notice.CAR_ARRIVED: (Role.EMPLOYEE, _word_ride),
    Notice.CAR_LATE: (Role.EMPLOYEE, _word_car_late),
    Notice.NO_SHOW: (
        Role.EMPLOYEE,
        lambda r: ride_news.no_show(r.t, r.trip(), r.facts["origin"], r.departs_at()),
    ),
    Notice.STANDING: (Role.EMPLOYEE, _word_standing),
    Notice.DAY_FAILED: (Role.EMPLOYEE, _word_day_failed),
    Notice.STANDING_ENDED: (Role.EMPLOYEE, lambda r: standing.impossible(r.t, r.request())),
    Notice.OFF_THE_LIST: (Role.EMPLOYEE, lambda r: rides.off_the_list(r.t, r.request())),
    Notice.NO_LONGER_WAITING: (Role.EMPLOYEE, lambda r: rides.no_longer_waiting(r.t, r.request())),
    Notice.HANDED_OVER: (
        Role.EMPLOYEE,
        lambda r: standing.handed_over(r.t, r.office.find(Standing, r.facts["standing"])),
    ),
    Notice.DAY_OPENED: (Role.EMPLOYEE, lambda r: ride_news.day_opened(r.t, r.trip())),
    Notice.WITHDRAWN: (Role.EMPLOYEE, lambda r: ride_news.withdrawn(r.t, r.trip())),
    Notice.MAP: (Role.EMPLOYEE, _word_map),
    Notice.CAR_MAP: (Role.EMPLOYEE, _word_car_map),
    Notice.SIGNAL: (Role.EMPLOYEE, _word_signal),
    Notice.ANSWER: (Role.EMPLOYEE, lambda r: enquiries.answer(r.t, r.facts["asked"], r.facts["answer"])),
    Notice.ANNOUNCEMENT: (Role.EMPLOYEE, lambda r: announcements.announcement(r.t, r.facts["text"])),
    Notice.ENQUIRY: (Role.ADMIN, _word_enquiry),
    Notice.COPY: (Role.ADMIN, _word_copy),
    Notice.NOT_COME: (Role.ADMIN, _word_not_come),
    Notice.ROOM: (Role.EMPLOYEE, _word_room),
    Notice.CALENDAR: (
        Role.EMPLOYEE,
        lambda r: calendar_file(r.t, r.trip(), r.office.now, r.facts.get("part")),
    ),
    Notice.WELCOME: (Role.EMPLOYEE, lambda r: general.welcome(r.t, r.roles, r.person.name)),
    Notice.ROLE: (
        Role.EMPLOYEE,
        lambda r: postings.role_notice(r.t, r.roles, crews.list_postings_of(r.office, r.person)),
    ),
    Notice.RELIEVED: (Role.EMPLOYEE, _word_relieved),
    Notice.ACCESS_ENDED: (Role.ANYONE, lambda r: general.access_ended(r.t, r.facts["was_member"])),
    Notice.ACCESS_ASKED: (Role.ADMIN, _word_access_asked),
    Notice.ALERT: (Role.ADMIN, _word_alert),
    Notice.MISSED: (Role.ADMIN, _word_missed),
    Notice.BREAKDOWN: (Role.ADMIN, _word_breakdown),
    Notice.NOT_RESTORED: (
        Role.ADMIN,
        lambda r: undoing.not_restored(r.t, read_bookings(r.office, r.facts["bookings"])),
    ),
    Notice.UNDONE: (Role.EMPLOYEE, lambda r: alerts.taken_back(r.t)),
    Notice.DELAY_SPREADS: (
        Role.ADMIN,
        lambda r: alerts.delay_spreads(r.t, r.facts["vehicle"], r.facts["minutes"]),
    ),
    Notice.APOLOGY: (Role.EMPLOYEE, lambda r: problems.apology(r.t, r.facts["reference"])),
    Notice.TROUBLE: (Role.ADMIN, lambda r: problems.trouble(r.t, r.facts["reference"])),
    Notice.BACKUP_FAILED: (Role.ADMIN, lambda r: backups.failed(r.t, r.facts["cause"])),
    Notice.TIMELINE: (Role.ADMIN, _word_timeline),
    Notice.ACCOUNT: (Role.ADMIN, lambda r: account.account_file(r.t, r.day("first"), r.day("last"))),
    Notice.SITE_WORKBOOK: (Role.ADMIN, lambda r: spreadsheets.workbook_file(r.t)),
    Notice.ACCOUNT_FAILED: (Role.ADMIN, lambda r: browser.account_failed(r.t, r.day("first"), r.day("last"))),
    Notice.REPORT: (
        Role.ADMIN,
        lambda r: reports.chart(r.t, report(r.office, r.day("first"), r.day("last"))),
    ),
}
