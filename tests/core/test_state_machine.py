"""Random working days through the real use cases. Every promise and every message is checked after each step.

For a long, unseeded search: RIDEBOT_TEST_DAYS=500 pytest tests/core/test_state_machine.py
"""

import os
from contextlib import contextmanager
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule
from sqlmodel import col, select

from core.booking import bookings, dwell, rules, standing, waiting
from core.booking.quotes import Quote, find_alternatives, list_other_times, quote
from core.booking.requests import note_refusal
from core.booking.trip_request import ELSEWHERE, TripRequest
from core.dispatch import (
    corrections,
    crews,
    days,
    enquiries,
    entries,
    hires,
    leaving,
    members,
    outages,
    overruling,
    refusals,
    site_changes,
    staff,
    trackers,
    traffic,
    undoing,
)
from core.dispatch.account import make_account
from core.dispatch.clock import watch_clock
from core.dispatch.reconcile import reconcile
from core.dispatch.reports import report
from core.dispatch.status import read_fleet_status
from core.driving import missing_car, positions, reports, sheets
from core.errors import Denied
from core.office import housekeeping, rides
from core.office.audit import SERVER
from core.office.messages import update_due_messages
from core.office.plans import load_plan
from core.office.previews import Preview, StalePreview
from core.office.rides import Status, trip_of
from core.office.sightings import list_in_sight
from core.planning.actions.repair import PUNCTUAL
from core.roads.learning import Drive
from core.site.clock import DAY, instant_of
from core.text import make_digest
from core.tracking.sightings import Fix
from storage.tables import Booking, JobRow, Outage, Posting, RideRow, Standing, Undo, WaitlistEntry
from tests.core.chats import Chats
from tests.core.invariants import Leave, check_change, check_plan, snapshot, stored_state
from tests.core.offices import (
    ALI,
    CEM,
    DRIVER,
    MONDAY,
    RIDERS,
    Firm,
    at,
    finish_steps,
    offer_room,
    person,
    sweep,
)
from tests.core.planning.promises import broken_promises
from tests.core.sites import ADMIN, DETOUR, ROADS, car, tiny_site
from tests.core.spreadsheets import edit_site, read

FLEETS = [
    (car("A"), car("B"), car("C")),
    (car("A", 2), car("A", 6), car("B", 2), car("B", 3)),
    (car("A", breaks=["07:50-08:10"]), car("B", 2, shift="07:30-09:00"), car("A", 3, breaks=["08:30-08:45"])),
    (car("B", 3), car("A", 2, shift={"mon": "07:00-08:30", "wed-sun": "07:00-19:00"})),
]
CHOICES = {
    "cars": FLEETS,
    "roads": [ROADS, DETOUR | {"AC": 35}, {"AB": 25, "BA": 5, "BC": 15, "AC": 10}],
    "policy": ["fleet", "fleet", "priority"],
    "detour_minutes": [10, 0, 20],
    "release_after_minutes": [5, None],
    "notice_minutes": [5, 0],
    "slot_minutes": [5, 10],
    "stop_minutes": [0, 1, 3],
    "on_the_map": ["ABC", "AB"],
    "caution_percent": [50, 70, 90],
    "traffic": [{}, {"07:40-08:20": 1.7}, {"07:00-07:30": 2, "23:30-00:20": 1.5}],
}
CHANGES = CHOICES | {
    "cars": [*FLEETS, (car("A"),), (car("A", name="W1", formerly="V1"), car("B"))],
    "roads": [*CHOICES["roads"], {"AB": 10}],
    "opens": ["07:00", "07:45"],
    "closes": ["19:00", "08:40"],
    "days": [["mon", "tue"], ["tue"]],
}
EDITS = [
    ("vehicles/{car}/seats", "2"),
    ("vehicles/{car}/breaks", "08:00-08:20"),
    ("vehicles/{last}/name", None),
    ("service/closes", "08:40"),
    ("service/closed_dates", "2027-01-05"),
    ("service/traffic", "07:30-08:30 x 2"),
]
# A day's steps begin at 07:10 UTC, which is 23:10 in Los Angeles: there, they run across midnight.
ROUND_THE_CLOCK = {"timezone": "America/Los_Angeles", "opens": "00:00", "closes": "24:00", "cars": FLEETS[0]}

POINTS = {"A": (35.7, 51.4), "B": (35.712, 51.4), "C": (35.712, 51.415)}

whereabouts = st.sampled_from([1.0, 0.0, 0.5, 0.9, "A", "B", "C"])
index = st.integers(0, 11)
riders = st.sampled_from(RIDERS)
vehicles = st.sampled_from(["V1", "V2", "V3"])
asks = st.fixed_dictionaries(
    {
        "route": st.sampled_from(["AB", "BA", "AC", "CA", "BC", "CB"]),
        "passengers": st.sampled_from([1, 2, 1, 3, 5, 7]),
        "minutes": st.sampled_from([20, 5, 10, 33, 45, 60, 80, 24 * 60]),
        "dwell": st.sampled_from([None, 10, None, 0, 25]),
        "term": st.sampled_from(
            [None] * 4 + ["final", "together", "exact", "arrive_by", "via", "errand", "until"]
        ),
    }
)


def pick(items, i):
    items = list(items)
    return items[i % len(items)] if items else None


def find_point(office, vehicle, where):
    """Where a tracker says that the car is: at a station, or at some share of the plan's present drive."""
    stop = load_plan(office).schedules[vehicle].last_begun
    if isinstance(where, str) or not stop:
        return POINTS.get(where, POINTS["A"])
    return tuple(a + where * (b - a) for a, b in zip(POINTS[stop.origin], POINTS[stop.station], strict=True))


def site_of(config):
    config = dict(config)
    stations = {
        name: {"position": list(POINTS[name])}
        for name in config.pop("on_the_map")
        if name in "".join(config["roads"])
    }
    return tiny_site(*config.pop("cars"), stations=stations, horizon_days=2, errand_minutes=60, **config)


class WorkingDays(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder, self.firm, self.stale, self.chats = TemporaryDirectory(), None, None, Chats()

    def teardown(self):
        if self.firm:
            self.firm.close()
        self.folder.cleanup()

    @initialize(
        config=st.fixed_dictionaries({key: st.sampled_from(values) for key, values in CHOICES.items()}),
        hours=st.sampled_from([{}, {}, ROUND_THE_CLOCK]),
        first=st.lists(asks, min_size=4, max_size=8),
    )
    def open_with_some_rides(self, config, hours, first):
        self.config = config | hours
        self.firm = Firm(site_of(self.config), Path(self.folder.name))
        self.firm.now = at("07:10")
        with self.firm.office() as office:
            self.seen = snapshot(office)
        with self.step() as office:
            for rider in RIDERS:
                self.chats.show(office, rider, f"rides:{rider}")
            for i, ask in enumerate(first):
                self.ask(office, person(office, pick(RIDERS, i)), self.request(ask))

    @contextmanager
    def step(self, disrupts=False):
        """One transaction. In `self.leave` it names the promises that it is allowed to touch."""
        self.leave = Leave(disrupts=disrupts)
        try:
            with self.firm.office() as office:
                yield office
        except Denied:
            self.leave = Leave()
        has_steps_left = office.has_steps_left
        with self.firm.office() as office:
            while has_steps_left and update_due_messages(office):
                pass
            before, self.seen = self.seen, check_plan(office)
            check_change(office, before, self.seen, self.chats.deliver(office), self.leave)
            if not office.on_old_times:  # until then, messages may have the old times
                self.chats.check(office)

    def request(self, ask):
        route, term, stay = ask["route"], ask["term"], ask["dwell"]
        time = self.firm.now + timedelta(minutes=ask["minutes"])
        request, third = TripRequest(*route, ask["passengers"], time, stay), min(set("ABC") - set(route))
        ends = (time + timedelta(minutes=45)).astimezone(self.firm.company.site.zone)
        terms = {
            None: {},
            "final": {"final": None if stay is None else third},
            "via": {"dwell": stay or 5, "via": ((third, 10),)},
            "errand": {"destination": ELSEWHERE, "dwell": 30, "address": "The bank"},
            "until": {"dwell": 0, "until": 60 * ends.hour + ends.minute},
        }
        return replace(request, **terms.get(term, {term: True}))

    def row(self, office, table, i, *conditions):
        numbers = office.session.exec(select(table.id).where(*conditions).order_by("id"))
        return office.find(table, pick(numbers, i) or 0)

    def booking(self, office, i, *conditions):
        ahead = (
            Booking.status == Status.BOOKED,
            Booking.ends_at > office.now,
            col(Booking.person_id).is_not(None),
        )
        return self.row(office, Booking, i, *ahead, *conditions)

    def job(self, office, i, *conditions):
        near = select(JobRow.id).where(JobRow.ends_at > office.now - timedelta(minutes=10), *conditions)
        return pick(office.session.exec(near.order_by("departs_at", "vehicle").limit(4)), i) or 0

    def take(self, office, rider, request):
        """Whatever has just been offered can be booked, and is what was asked for."""
        offered = quote(office, rider, request)
        assert isinstance(offered, Quote)
        booking = bookings.confirm(office, rider, request, offered.terms)
        assert booking
        self.chats.show(office, booking.person_id, f"ride:{booking.id}")
        if not request.replaces:
            planned = request.for_planner(office.site, booking.id)
            assert broken_promises(load_plan(office), planned, office.minute) == []

    def ask(self, office, rider, request):
        """Book it, or else an alternative."""
        answer = quote(office, rider, request)
        if isinstance(answer, Quote):
            self.take(office, rider, request)
        elif times := find_alternatives(office, request):
            request = replace(
                request, exact=True, arrive_by=False, demand=note_refusal(office, rider, answer)
            )
            self.take(office, rider, replace(request, time=pick(times, request.passengers)))

    # Riders

    @rule(rider=riders, ask=asks)
    def book(self, rider, ask):
        with self.step() as office:
            self.ask(office, person(office, rider), self.request(ask))

    @rule(ask=asks, i=index, colleague=st.sampled_from([None, ALI]))
    def book_for_somebody_at_another_time(self, ask, i, colleague):
        with self.step() as office:
            admin, request = (
                person(office, ADMIN),
                replace(self.request(ask), guest="Guest", colleague=colleague),
            )
            quote(office, admin, request)
            if time := pick(list_other_times(office, request), i):
                self.take(office, admin, replace(request, time=time, exact=True, arrive_by=False))

    @rule(rider=riders, ask=asks)
    def confirm_an_old_quote_and_leave_a_new_one_lying(self, rider, ask):
        with self.step() as office:
            old, self.stale = self.stale, None
            if isinstance(answer := quote(office, person(office, rider), self.request(ask)), Quote):
                self.stale = answer
            if old and (booking := bookings.confirm(office, person(office, rider), old.request, old.terms)):
                booked, quoted = (
                    {(s.ride.part, s.depart) for s in t.scheduled_rides}
                    for t in (trip_of(office, booking), old)
                )
                assert booked == quoted

    @rule(i=index)
    def cancel(self, i):
        with self.step() as office:
            booking = self.booking(office, i)
            self.leave.asked = {booking.id}
            self.leave.disrupts = bool(trip_of(office, booking).presumed_aboard)
            bookings.cancel(office, person(office, booking.person_id), booking.id, never_left=i % 2)

    @rule(i=index, ask=asks, by_the_office=st.booleans())
    def change(self, i, ask, by_the_office):
        with self.step() as office:
            old = self.booking(office, i)
            self.leave.asked, self.leave.disrupts = {old.id}, bool(trip_of(office, old).presumed_aboard)
            request = replace(
                TripRequest.of(old),
                time=self.request(ask).time,
                passengers=ask["passengers"],
                replaces=old.id,
            )
            if by_the_office:
                self.ask(office, person(office, ADMIN), replace(request, reason="A visitor"))
            else:
                self.ask(office, person(office, old.person_id), request)

    @rule(i=index)
    def come_with_fewer(self, i):
        with self.step() as office:
            old = self.booking(office, i, Booking.passengers > 1)
            self.leave.asked = {old.id}
            self.take(
                office,
                person(office, old.person_id),
                replace(TripRequest.of(old), passengers=1, replaces=old.id),
            )

    @rule(i=index)
    def leave_a_note_and_a_number(self, i):
        with self.step() as office:
            booking = self.booking(office, i)
            booking.note, person(office, booking.person_id).phone = f"{i} boxes", f"+1555000{i}"

    @rule(i=index, weekdays=st.sampled_from([0b1111111, 0b11, 0b100]), for_good=st.booleans())
    def repeat(self, i, weekdays, for_good):
        with self.step() as office:
            booking = self.booking(office, i)
            rider = person(office, booking.person_id)
            preview = rules.preview_days(office, rider, booking, weekdays)
            self.leave.asked = {day.id for day in preview.cancelled}
            shown = dict.fromkeys(preview.answers) | preview.terms
            made, _ = rules.set_days(office, rider, booking, weekdays, shown, for_good)
            self.chats.show(office, rider.id, f"standing:{made.id}")
            assert standing.match_rides(office, made) == [], "the rides agree with the rule"

    @rule(i=index, ask=asks, ends=st.booleans())
    def change_or_end_a_standing_ride(self, i, ask, ends):
        with self.step() as office:
            ride = self.row(office, Standing, i)
            rider = person(office, ride.person_id)
            self.leave.asked = {day.id for day in standing.list_rides_ahead(office, ride.id)}
            if ends:
                standing.end(office, rider, ride.id, standing.preview_end(office, rider, ride.id).digest)
            else:
                request = replace(
                    TripRequest.load(ride.wish), time=self.request(ask).time, passengers=ask["passengers"]
                )
                rules.change(
                    office,
                    rider,
                    ride.id,
                    request,
                    rules.preview_change(office, rider, ride.id, request).terms,
                )

    @rule(rider=riders, ask=asks)
    def wait_for_room(self, rider, ask):
        with self.step() as office:
            waiting.join(office, person(office, rider), self.request(ask))
            offer_room(office)

    @rule()
    def take_up_room(self):
        with self.step() as office:
            offer_room(office)
            entry = self.row(office, WaitlistEntry, 0, col(WaitlistEntry.offered_until).is_not(None))
            self.ask(office, person(office, entry.person_id), TripRequest.load(entry.wish))

    @rule(i=index, earlier=st.booleans())
    def move_the_return(self, i, earlier):
        self.a_ride_begins(0, 60, col(Booking.returns_at).is_not(None))
        with self.step(disrupts=True) as office:
            booking = self.booking(
                office, i, Booking.departs_at < office.now, col(Booking.returns_at).is_not(None)
            )
            rider, self.leave.asked = person(office, booking.person_id), {booking.id}
            if time := pick(dwell.list_return_times(office, rider, booking.id, earlier), i):
                dwell.move_return(office, rider, booking.id, time)

    # Time

    @rule(seconds=st.sampled_from([300, 600, 30, 420, 900]))
    def time_passes(self, seconds):
        self.firm.now += timedelta(seconds=seconds)
        with self.step() as office:
            plan, roads, is_tracking = load_plan(office), office.staffing.roads, bool(list_in_sight(office))
            needs_repair = max(plan.lateness.values(), default=0) > PUNCTUAL or bool(office.on_old_times)
            finish_steps(office)
            while positions.follow_vehicles(office):
                pass
            sweep(office)
            self.leave.disrupts = is_tracking or needs_repair or office.staffing.roads is not roads
            read_fleet_status(office)

    @rule(i=index, seconds=st.sampled_from([60, 0, 330]))
    def a_ride_gets_under_way(self, i, seconds):
        self.a_ride_begins(i, seconds)

    def a_ride_begins(self, i, seconds, *conditions):
        with self.firm.office() as office:
            near = col(Booking.departs_at).between(office.now, office.now + timedelta(hours=3))
            times = select(Booking.departs_at).where(near, *conditions).order_by("departs_at").limit(3)
            soon = pick(office.session.exec(times), i) or office.now
        self.time_passes((soon - self.firm.now).total_seconds() + seconds)

    @precondition(lambda self: self.firm.now > at("08:45", (self.firm.now.date() - MONDAY).days))
    @rule(days=st.sampled_from([1, 1, 3]))
    def nights_pass(self, days):
        self.time_passes(
            (at("07:10", (self.firm.now.date() - MONDAY).days + days) - self.firm.now).total_seconds()
        )
        with self.step() as office:
            housekeeping.prune(office)
            crews.forget_past_postings(office)
            report(office, MONDAY - timedelta(days=1), office.today)
            for booking in office.session.exec(select(Booking)).all():
                sheets.list_assignments(office, booking)

    # Drivers

    def assignment(self, office, i, *conditions):
        """An admin reports for the driver."""
        return reports.find_own_assignment(office, person(office, ADMIN), self.job(office, i, *conditions))

    @rule(i=index, minutes=st.sampled_from([10, 3, 30, 75]), aboard=st.booleans())
    def run_late(self, i, minutes, aboard):
        with self.step(disrupts=True) as office:
            found = self.assignment(office, i)
            expected = reports.find_expected(found, aboard, office.minute).expected
            reports.run_late(office, person(office, ADMIN), found, expected + minutes, aboard)

    @rule(i=index)
    def leave_a_pickup(self, i):
        self.reach_a_pickup(i % 4)
        with self.step(disrupts=True) as office:
            found = self.assignment(office, i % 4)
            reports.leave(office, person(office, ADMIN), found, pick(found.pickups, i // 4))

    @rule(vehicle=vehicles, steps=st.lists(st.tuples(whereabouts, st.integers(1, 4)), min_size=1, max_size=3))
    def a_tracker_reports(self, vehicle, steps):
        if vehicle not in self.firm.company.site.fleet:
            return
        with self.step() as office:
            device = positions.Device(
                digest=make_digest(trackers.renew_secret(office, person(office, ADMIN), vehicle))
            )
        for where, fixes in steps:
            for _ in range(fixes):
                self.time_passes(45)
                with self.step(disrupts=True) as office:
                    fix = Fix(int(office.now.timestamp()), find_point(office, vehicle, where))
                    assert positions.take_fixes(office, {device: [fix]}) == set()

    @rule(i=index)
    def a_rider_says_that_the_car_has_not_come(self, i):
        self.a_ride_begins(i % 3, 60 * (i // 3))
        with self.step(disrupts=True) as office:
            rider = person(office, pick(RIDERS, i))
            if trip := missing_car.find_awaited_trip(office, rider):
                missing_car.report_not_come(office, rider, trip.booking.id)

    @rule(sender=st.sampled_from([*RIDERS, DRIVER]), answered=st.booleans())
    def write_to_the_office(self, sender, answered):
        with self.step() as office:
            number = enquiries.keep(office, person(office, sender), "A question", None).id
            enquiries.pass_on(office, person(office, sender), number)
        with self.step() as office:
            if answered:
                enquiries.answer(office, person(office, ADMIN), number, "An answer")

    @rule(i=index, is_arrival=st.booleans())
    def correct_a_time(self, i, is_arrival):
        with self.step(disrupts=True) as office:
            ride = self.row(office, RideRow, i, RideRow.latest < office.minute)
            time = instant_of(ride.departs + i).astimezone(office.site.zone)
            corrections.correct_time(
                office, person(office, ADMIN), ride.id, is_arrival, [60 * time.hour + time.minute]
            )

    @rule(i=index)
    def reach_a_pickup(self, i):
        with self.step(disrupts=True) as office:
            found = self.assignment(office, i)
            if stop := pick(reports.list_open_pickups(found, office.minute), i // 4):
                reports.arrive(office, person(office, ADMIN), found, stop)

    @rule(i=index)
    def finish(self, i):
        with self.step(disrupts=True) as office:
            found = self.assignment(office, i)
            reports.finish(office, person(office, ADMIN), found)

    @rule(i=index)
    def no_show(self, i):
        self.a_ride_begins(0, 60 * (i % 3))
        with self.step(disrupts=True) as office:
            found = self.assignment(office, i, JobRow.departs_at <= office.now)
            stop = reports.find_missed_pickup(office, found)
            reports.report_no_show(office, person(office, ADMIN), found, stop, pick(stop.on, i).booking)

    @rule(vehicle=vehicles)
    def break_down(self, vehicle):
        with self.step(disrupts=True) as office:
            outages.break_down(office, person(office, ADMIN), vehicle)

    @rule(i=st.sampled_from([-1, -1, -2]))
    def undo(self, i):
        with self.step(disrupts=True) as office:
            row = self.row(office, Undo, i)
            undoing.undo(office, person(office, row.person_id), row.id)

    # Admins

    @rule(i=index, after=st.sampled_from([0, 0, 12, 40]), lasting=st.sampled_from([20, None, 3, 60]))
    def take_out(self, i, after, lasting):
        with self.step(disrupts=True) as office:
            vehicle, start = pick(office.site.fleet, i), office.now + timedelta(minutes=after)
            end = lasting and start + timedelta(minutes=lasting)
            seen = outages.preview_outage(office, person(office, ADMIN), vehicle, start, end).digest
            outages.take_out(office, person(office, ADMIN), vehicle, start, end, seen)

    @rule(i=index)
    def put_back(self, i):
        with self.step(disrupts=True) as office:
            outages.put_back(office, person(office, ADMIN), self.row(office, Outage, i).id)

    @rule(vehicle=vehicles, station=st.sampled_from("ABC"))
    def relocate(self, vehicle, station):
        with self.step(disrupts=True) as office:
            seen = outages.preview_relocation(office, person(office, ADMIN), vehicle, station).digest
            outages.relocate(office, person(office, ADMIN), vehicle, station, seen)

    @rule(i=index, vehicle=vehicles)
    def give_a_job(self, i, vehicle):
        with self.step(disrupts=True) as office:
            giving = person(office, ADMIN), self.job(office, i), vehicle
            if isinstance(preview := overruling.preview_giving(office, *giving), Preview):
                overruling.give_job(office, *giving, preview.digest)

    @rule(i=index)
    def cancel_as_admin(self, i):
        with self.step(disrupts=True) as office:
            admin, number = person(office, ADMIN), self.booking(office, i).id
            seen = overruling.preview_cancelling(office, admin, number).digest
            overruling.cancel_booking(office, admin, number, "No driver", seen)

    @rule(ahead=st.sampled_from([1, 1, 0]), reopen=st.booleans())
    def close_a_day(self, ahead, reopen):
        with self.step(disrupts=True) as office:
            day = office.today + timedelta(days=ahead)
            seen = days.preview_closing(office, person(office, ADMIN), day).digest
            days.close_day(office, person(office, ADMIN), day, "Snow", seen)
            if reopen or not ahead:
                days.open_day(office, person(office, ADMIN), day)

    @rule(rider=riders, ask=asks, i=index)
    def make_room(self, rider, ask, i):
        with self.step(disrupts=True) as office:
            if way := pick(
                refusals.preview_room(office, person(office, ADMIN), request := self.request(ask)), i
            ):
                refusals.make_room(
                    office, person(office, ADMIN), person(office, rider), request, "Urgent", way.digest
                )

    @rule(percent=st.sampled_from([50, 0, 100]))
    def slow_the_roads_down(self, percent):
        with self.step(disrupts=True) as office:
            booked = len(rides.list_bookings_on(office, office.today))
            traffic.slow_down(office, person(office, ADMIN), percent)
            assert len(rides.list_bookings_on(office, office.today)) == booked, "an estimate cancels nothing"
            traffic.read_traffic(office)

    @rule(vehicle=vehicles, reserved=st.booleans())
    def reserve(self, vehicle, reserved):
        with self.step(disrupts=True) as office:
            crews.reserve(office, person(office, ADMIN), vehicle, reserved)

    @rule(i=index, driver=st.sampled_from([None, CEM]))
    def hire(self, i, driver):
        with self.step(disrupts=True) as office:
            chosen = office.horizon[: 1 + i % 2]
            hires.hire(office, person(office, ADMIN), f"Taxi {i % 2}", 4, pick("AB", i), chosen, driver)

    @rule(i=index)
    def change_a_hire(self, i):
        self.hire(i, CEM)
        with self.step(disrupts=True) as office:
            hires.set_rate(office, person(office, ADMIN), f"Taxi {i % 2}", "per_day", 100 / 3)
            change = person(office, ADMIN), f"Taxi {i % 2}", office.horizon[i % 4 :]
            hires.set_days(office, *change, hires.preview_days(office, *change).digest)

    @rule(ask=asks, vehicle=vehicles)
    def enter_a_past_ride_and_make_the_account(self, ask, vehicle):
        with self.step() as office:
            request = self.request(ask | {"minutes": -200})
            entries.enter(office, person(office, ADMIN), replace(request, guest="Guest"), vehicle)
            found = make_account(office, MONDAY - timedelta(days=1), office.today)
            for totals in (found.departments, found.vehicles):
                assert sum(one.charge for one in totals.values()) == found.fleet.charge
                assert sum(one.minutes for one in totals.values()) == found.fleet.minutes

    @rule(hours=st.sampled_from([3, 30, 9000]))
    def the_clock_is_ahead_for_one_sweep(self, hours):
        for shift in (hours, -hours):
            self.firm.now += timedelta(hours=shift)
            with self.firm.office() as office:
                watch_clock(office)
                finish_steps(office)
                sweep(office)
        with self.step(disrupts=True):
            pass

    @rule(
        vehicle=vehicles,
        driver=st.sampled_from([CEM, DRIVER]),
        turn=st.sampled_from(["today", "later", "for good"]),
    )
    def post_a_driver(self, vehicle, driver, turn):
        with self.step(disrupts=True) as office:
            if turn == "for good":
                members.set_vehicle(office, person(office, ADMIN), driver, vehicle)
            else:
                when = {"days": [str(office.today)]} if turn == "today" else {"hours": [8 * 60, 12 * 60]}
                crews.post(office, person(office, ADMIN), Posting(person_id=driver, vehicle=vehicle, **when))

    @rule(i=index)
    def end_a_posting(self, i):
        with self.step(disrupts=True) as office:
            crews.end_posting(office, person(office, ADMIN), self.row(office, Posting, i).id)

    @rule(reachable=st.booleans())
    def the_driver_blocks_the_bot_or_comes_back(self, reachable):
        with self.step() as office:
            members.set_reachable(office, DRIVER, reachable)

    @rule(rider=riders)
    def remove_a_person_who_then_joins_again(self, rider):
        with self.step(disrupts=rider == CEM) as office:
            self.leave.asked = set(office.session.exec(select(Booking.id).where(Booking.person_id == rider)))
            admin = person(office, ADMIN)
            leaving.remove(office, admin, rider, leaving.preview_removal(office, admin, rider).digest)
            members.admit(office, members.recognise(office, rider, "Newcomer", "fa"))

    @rule(change=st.sampled_from([(key, value) for key, values in CHANGES.items() for value in values]))
    def change_the_config(self, change):
        config = self.config | dict([change])
        stations = set("".join(config["roads"]))
        config["cars"] = [c if c["home"] in stations else c | {"home": "A"} for c in config["cars"]]
        self.config = config
        self.firm.restart(site_of(config))
        with self.step(disrupts=True) as office:
            reconcile(office)
        self.restart()

    def change_the_site(self, office, make_change):
        """Apply what a rehearsal has shown."""
        admin = person(office, ADMIN)
        change = make_change(site_changes.read_site(office, admin).site)
        with self.firm.company.rehearsal() as copy:
            seen = site_changes.preview(copy, person(copy, ADMIN), change).digest
        try:
            site_changes.apply(office, admin, change, seen)
        except StalePreview:
            raise AssertionError("the rehearsal showed something else") from None

    @rule(i=index, edit=st.sampled_from(EDITS))
    def edit_the_site(self, i, edit):
        fleet = list(self.firm.company.site.fleet)
        key = edit[0].format(car=pick(fleet, i), last=fleet[-1])
        if edit[1] or fleet[1:]:
            with self.step(disrupts=True) as office:
                self.change_the_site(office, lambda site: edit_site(site, {key: edit[1]}))
            self.restart()

    @rule()
    def swap_two_names_and_swap_them_back(self):
        site = self.firm.company.site
        pairs = ("stations", site.station_names[:2]), ("vehicles", list(site.fleet)[:2])
        names = {f"{kind}/{a}/name": b for kind, pair in pairs for a, b in zip(pair, pair[::-1], strict=True)}
        with self.step(disrupts=True) as office:
            for _ in range(2):
                change = edit_site(site_changes.read_site(office, SERVER).site, names)
                site_changes.apply(
                    office, SERVER, change, site_changes.preview(office, SERVER, change).digest
                )

    @rule(minutes=st.sampled_from([3, 10, -2]), retimed=st.integers(0, 2))
    def the_roads_are_learnt_and_some_cars_wait_for_their_step(self, minutes, retimed):
        with self.step(disrupts=True) as office, patch.object(traffic, "JOBS_AT_A_TIME", 1):
            drives = [
                Drive(*road, office.minute - days * DAY, table + minutes, 0)
                for road, table in office.site.travel_minutes.items()
                for days in (7, 14, 21)
                if table
            ]
            traffic.add_drives(office, drives)
            for _ in range(retimed):
                traffic.store_more_times(office)

    @rule(rider=st.sampled_from([DRIVER, CEM]), vehicle=vehicles)
    def list_somebody_as_a_driver(self, rider, vehicle):
        listed = f"Name,Mobile,Car\nListed {rider},+9891200000{rider},{vehicle}"
        if vehicle in self.firm.company.site.fleet:
            with self.step(disrupts=True) as office:
                self.change_the_site(office, lambda site: read(listed, site=site))
                staff.share_phone(office, person(office, rider), f"+9891200000{rider}")

    @rule()
    def restart(self):
        self.firm.restart(self.firm.company.site)
        with self.firm.office() as office:
            found = reconcile(office)
            assert (found.replanned, found.lost) == ([], [])
            assert stored_state(snapshot(office)) == stored_state(self.seen)


DAYS = int(os.environ.get("RIDEBOT_TEST_DAYS", 0))

TestWorkingDays = WorkingDays.TestCase
TestWorkingDays.settings = settings(
    max_examples=DAYS or 6,
    stateful_step_count=40,
    derandomize=not DAYS,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
    phases=[Phase.generate],  # shrinking a day on a real database takes minutes
)
