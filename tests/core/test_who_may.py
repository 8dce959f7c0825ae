"""Every use case against every role, with no chat in between.

A new use case needs one line in `TABLE`: who may do it, and its arguments after the office and the person.
"""

import pkgutil
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from importlib import import_module
from inspect import getmembers, isfunction, signature
from types import SimpleNamespace

import pytest
from sqlalchemy import select
from sqlmodel import SQLModel

from core.booking import bookings, dwell, habits, quotes, requests, rules, standing, waiting
from core.dispatch import (
    announcements,
    corrections,
    crews,
    days,
    departments,
    enquiries,
    entries,
    hires,
    invites,
    leaving,
    members,
    outages,
    overruling,
    reconcile,
    refusals,
    signing_in,
    site_changes,
    staff,
    trackers,
    traffic,
    undoing,
)
from core.dispatch.board import links
from core.dispatch.board.sheets import list_sheets
from core.driving import missing_car, positions, reports, sheets
from core.errors import Denial, Denied
from core.importing.change import Change
from core.office.previews import NO_RIDE_TOUCHED, StalePreview
from core.office.rides import trip_of
from storage.tables import Booking, Outage, Person, Posting, StaffRow
from tests.core.offices import ALI, BEA, CEM, DRIVER, MONDAY, Firm, at, person, request, roll_back
from tests.core.sites import ADMIN, car, minute, tiny_site

STRANGER, APPLICANT, OTHER_DRIVER, SECRETARY = 31, 32, 22, CEM
ROLES = {
    STRANGER: "stranger",
    APPLICANT: "asked for access",
    ALI: "employee",
    BEA: "other employee",
    DRIVER: "driver",
    OTHER_DRIVER: "other driver",
    SECRETARY: "secretary",
    ADMIN: "admin",
}
MEMBERS = ROLES.keys() - {STRANGER, APPLICANT}
ADMINS, SECRETARIES, OWNER, THE_DRIVER = {ADMIN}, {SECRETARY, ADMIN}, {ALI}, {DRIVER, ADMIN}

TUESDAY, EVERY_DAY = MONDAY + timedelta(days=1), 0b1111111
NOON = request("AB", "12:00")
FOR_GUEST, FOR_COLLEAGUE = replace(NOON, guest="Guest"), replace(NOON, guest="Bea", colleague=BEA)
LATER = Change({"service/closes": ("19:00", "20:00")})
EVERYBODY = announcements.Audience.EVERYBODY
OUTAGE = "V1", at("09:30"), at("11:00")

# Who may do it, the use case, and its arguments. A function gives those that depend on the scene `s`.
TABLE = [
    # Riders
    (MEMBERS, quotes.quote, [NOON]),
    (SECRETARIES, quotes.quote, [FOR_GUEST]),
    (SECRETARIES, quotes.quote, [FOR_COLLEAGUE]),
    (MEMBERS, quotes.check_limits, [NOON]),
    (MEMBERS, quotes.require_may_ask, [NOON]),
    (MEMBERS, bookings.confirm, lambda s: s.quoted(NOON)),
    (SECRETARIES, bookings.confirm, lambda s: s.quoted(FOR_GUEST)),
    (SECRETARIES, bookings.confirm, lambda s: s.quoted(FOR_COLLEAGUE)),
    (SECRETARIES, bookings.confirm, lambda s: s.quoted(replace(NOON, colleague=BEA))),
    (OWNER, bookings.confirm, lambda s: s.quoted(replace(NOON, replaces=s.ahead), ALI)),
    (ADMINS, bookings.confirm, lambda s: s.quoted(replace(NOON, replaces=s.ahead, reason="A visitor"))),
    (OWNER, bookings.confirm, lambda s: s.quoted(replace(NOON, standing=s.rule, standing_day=MONDAY), ALI)),
    (OWNER | ADMINS, bookings.confirm, lambda s: s.quoted(replace(NOON, demand=s.refusal))),
    (OWNER, bookings.set_remark, lambda s: [s.ahead, "note", "Two boxes"]),
    (OWNER, bookings.find_cancellable_booking, lambda s: [s.ahead]),
    (OWNER, bookings.cancel, lambda s: [s.ahead]),
    (SECRETARIES, bookings.cancel, lambda s: [s.for_guest]),
    ({SECRETARY, BEA}, bookings.cancel, lambda s: [s.for_colleague]),
    (OWNER, dwell.list_return_times, lambda s: [s.staying, False]),
    (OWNER, dwell.move_return, lambda s: [s.staying, at("15:00")]),
    (OWNER, missing_car.report_not_come, lambda s: [s.due]),
    (OWNER, rules.preview_days, lambda s: [s.booking(s.ahead), EVERY_DAY]),
    (OWNER, rules.set_days, lambda s: [s.booking(s.ahead), EVERY_DAY, {}, True]),
    (OWNER, rules.preview_change, lambda s: [s.rule, NOON]),
    (OWNER, rules.change, lambda s: [s.rule, NOON, {}]),
    (OWNER, standing.read_standing, lambda s: [s.rule]),
    (OWNER, standing.find_own_standing, lambda s: [s.rule]),
    (OWNER, standing.preview_end, lambda s: [s.rule]),
    (OWNER, standing.end, lambda s: [s.rule, s.seen(standing.preview_end, s.rule, by=ALI)]),
    (MEMBERS, waiting.join, [NOON]),
    (SECRETARIES, waiting.join, [FOR_GUEST]),
    (SECRETARIES, waiting.join, [FOR_COLLEAGUE]),
    (OWNER, waiting.find_own_entry, lambda s: [s.entry]),
    (OWNER, waiting.stop_waiting, lambda s: [s.entry]),
    (OWNER, refusals.find_own_refusal, lambda s: [s.refusal]),
    (OWNER, undoing.undo, lambda s: [s.undo]),
    (MEMBERS, enquiries.keep, ["A question", None]),
    (OWNER, enquiries.pass_on, lambda s: [s.enquiry]),
    # Drivers
    (THE_DRIVER, sheets.require_sheet, ["V1", MONDAY]),
    (THE_DRIVER, reports.find_own_assignment, lambda s: [s.job().row.id]),
    (THE_DRIVER, reports.acknowledge, lambda s: [s.job()]),
    (THE_DRIVER, reports.arrive, lambda s: [s.job(), s.job().pickups[0]]),
    (THE_DRIVER, reports.leave, lambda s: [s.job(), s.job().pickups[0]]),
    (THE_DRIVER, reports.run_late, lambda s: [s.job(), minute("08:30"), False]),
    (THE_DRIVER, reports.report_no_show, lambda s: [s.job(), s.job().pickups[0], s.due]),
    (THE_DRIVER, reports.finish, lambda s: [s.job()]),
    (THE_DRIVER, outages.break_down, ["V1"]),
    # The office: rides
    (ADMINS, overruling.preview_cancelling, lambda s: [s.ahead]),
    (
        ADMINS,
        overruling.cancel_booking,
        lambda s: [s.ahead, "Why", s.seen(overruling.preview_cancelling, s.ahead)],
    ),
    (ADMINS, overruling.list_takers, lambda s: [s.job(s.ahead).row.ride_id]),
    (ADMINS, overruling.preview_giving, lambda s: [s.job(s.ahead).row.id, "Taxi"]),
    (ADMINS, overruling.give_job, lambda s: [s.job(s.ahead).row.id, "Taxi", NO_RIDE_TOUCHED]),
    (ADMINS, days.require_closable, [TUESDAY]),
    (ADMINS, refusals.check_request, [NOON]),
    (ADMINS, days.preview_closing, [TUESDAY]),
    (ADMINS, days.close_day, lambda s: [TUESDAY, "Snow", s.seen(days.preview_closing, TUESDAY)]),
    (ADMINS, days.open_day, [TUESDAY]),
    (ADMINS, refusals.preview_room, [NOON]),
    (ADMINS, refusals.make_room, lambda s: [s.person(BEA), NOON, None, s.seen_room(NOON)]),
    (ADMINS, refusals.take_off_the_list, lambda s: [s.entry]),
    (ADMINS, corrections.correct_time, lambda s: [s.past_ride, False, [7 * 60 + 2]]),
    (ADMINS, entries.enter, [request("CB", "07:10", guest="Guest"), "V2"]),
    (ADMINS, entries.strike_out, lambda s: [s.entered]),
    (ADMINS, enquiries.answer, lambda s: [s.enquiry, "An answer"]),
    # The office: cars
    (ADMINS, outages.preview_outage, OUTAGE),
    (ADMINS, outages.take_out, lambda s: [*OUTAGE, s.seen(outages.preview_outage, *OUTAGE)]),
    (ADMINS, outages.put_back, lambda s: [s.outage]),
    (ADMINS, outages.preview_relocation, ["Taxi", "B"]),
    (ADMINS, outages.relocate, lambda s: ["Taxi", "B", s.seen(outages.preview_relocation, "Taxi", "B")]),
    (ADMINS, crews.post, lambda s: [Posting(person_id=BEA, vehicle="V2", days=[str(TUESDAY)])]),
    (ADMINS, crews.end_posting, lambda s: [crews.list_postings(s.office)[-1].id]),
    (ADMINS, crews.reserve, ["V2", True]),
    (ADMINS, crews.reserve, ["V2", False]),
    (ADMINS, hires.hire, ["Van", 8, "A", [MONDAY], None]),
    (ADMINS, hires.preview_days, ["Taxi", []]),
    (ADMINS, hires.set_days, lambda s: ["Taxi", [], s.seen(hires.preview_days, "Taxi", [])]),
    (ADMINS, hires.set_rate, ["Taxi", "per_day", 50]),
    (ADMINS, trackers.renew_secret, ["V1"]),
    (ADMINS, trackers.disconnect, ["V1"]),
    (ADMINS, traffic.slow_down, [50]),
    (ADMINS, links.create, []),
    # The office: the site and the staff list
    (ADMINS, site_changes.read_site, []),
    (ADMINS, site_changes.preview, [LATER]),
    (ADMINS, site_changes.apply, lambda s: [LATER, s.seen(site_changes.preview, LATER)]),
    (ADMINS, site_changes.keep, [LATER]),
    (ADMINS, site_changes.find_kept, lambda s: [s.upload]),
    (ADMINS, site_changes.set_removes, lambda s: [s.upload, True]),
    (ADMINS, site_changes.add_file, ["cars.csv", "id"]),
    (ADMINS, site_changes.forget, lambda s: [s.upload]),
    (ADMINS, staff.suggest_rows, [ALI]),
    (ADMINS, staff.match, lambda s: [ALI, s.staff_row]),
    # The office: people
    (ADMINS, departments.set_department, [ALI, "Sales"]),
    (ADMINS, invites.create, ["V1"]),
    (ADMINS, invites.revoke, lambda s: [s.invite]),
    (ADMINS, members.answer_request, [APPLICANT, True]),
    (ADMINS, members.set_admin, [ALI, True]),
    (ADMINS, members.set_secretary, [ALI, True]),
    (ADMINS, members.set_vehicle, [BEA, "V2"]),
    (ADMINS, members.add_person, ["Omid"]),
    (ADMINS, members.rename_person, [ALI, "Ali Rezaei"]),
    (MEMBERS, members.set_phone, ["+989121234567"]),
    (ADMINS, leaving.preview_removal, [BEA]),
    (ADMINS, leaving.remove, lambda s: [BEA, s.seen(leaving.preview_removal, BEA)]),
    (ADMINS, announcements.preview_announcement, [EVERYBODY]),
    (
        ADMINS,
        announcements.send_announcement,
        lambda s: [EVERYBODY, "Snow", s.seen(announcements.preview_announcement, EVERYBODY)],
    ),
    (ADMINS, list_sheets, [MONDAY]),
    (OWNER | ADMINS, signing_in.issue_link, [ALI]),
    (
        ADMINS,
        signing_in.issue_telegram_link,
        lambda s: [members.add_person(s.office, s.person(ADMIN), "Omid").id],
    ),
    (OWNER | ADMINS, signing_in.sign_out_everywhere, [ALI]),
]

# Anybody may call these, and they touch only what is the caller's own.
OPEN_TO_ALL = {
    invites.accept,
    members.ask_for_access,
    members.choose_language,
    positions.begin_sharing,
    signing_in.connect_telegram,
    signing_in.sign_out,
    staff.share_phone,
}

# These are steps of a use case, or look-ups. Their person is whom they are about, and not who acts.
STEPS = {
    bookings.allow_undo_of_cancelling,
    bookings.new_booking,
    crews.end_postings,
    crews.list_postings_of,
    crews.seat_driver,
    departments.join_department,
    habits.repeat_last_ride,
    habits.guess_way_back,
    leaving.erase,
    leaving.hand_over_standing_rides,
    members.admit,
    missing_car.find_awaited_trip,
    quotes.list_standing,
    quotes.list_own_bookings,
    quotes.find_rider,
    quotes.count_bookings_left,
    reports.find_job_at_hand,
    reconcile.adopt_site,
    requests.list_same_rides,
    requests.note_refusal,
    staff.carry_out,
    standing.hand_over,
    standing.quote_as_usual,
    standing.make_request,
    waiting.list_entries,
}


class Scene(SimpleNamespace):
    """The numbers of what exists at 08:02, and ways to look the rest up in the transaction at hand."""

    def person(self, who):
        return members.find(self.office, who) or Person(id=who, name="Stranger")

    def booking(self, number):
        return self.office.find(Booking, number)

    def job(self, booking=None):
        return sheets.list_assignments(self.office, self.booking(booking or self.due))[0]

    def quoted(self, asked, by=ADMIN):
        return asked, quotes.quote(self.office, self.person(by), asked).terms

    def seen(self, preview, *arguments, by=ADMIN):
        return preview(self.office, self.person(by), *arguments).digest

    def seen_room(self, asked):
        return refusals.preview_room(self.office, self.person(ADMIN), asked)[0].digest


@pytest.fixture(scope="module")
def scene(tmp_path_factory):
    """Ali has one of everything. The driver of V1 waits for him at A."""
    site = tiny_site(car("A"), car("C"), window_minutes=0, horizon_days=2)
    with closing(Firm(site, tmp_path_factory.mktemp("who_may"))) as firm:
        s = Scene(firm=firm)
        with firm.office() as office:
            members.admit(office, members.recognise(office, OTHER_DRIVER, "Other driver", "en"), "V2")
            members.ask_for_access(office, members.recognise(office, APPLICANT, "Applicant", "en"))
        firm.do(members.set_secretary, ADMIN, SECRETARY, True)
        s.staying = firm.book(ALI, request("CB", "07:00", dwell=420)).id
        s.due = firm.book(ALI, request("AB", "08:00")).id
        s.ahead = firm.book(ALI, request("AB", "10:00")).id
        s.for_guest = firm.book(SECRETARY, request("AB", "16:00", guest="Guest")).id
        s.for_colleague = firm.book(SECRETARY, request("AB", "17:00", guest="Bea", colleague=BEA)).id
        first, unwanted = (firm.book(ALI, request("BC", clock)).id for clock in ("18:00", "11:00"))
        firm.now = at("08:00")
        with firm.office() as s.office:
            reports.arrive(s.office, s.person(DRIVER), s.job(), s.job().pickups[0])
        firm.now = at("08:02")
        with firm.office() as office:
            s.office, ali, admin = office, person(office, ALI), person(office, ADMIN)
            s.rule = rules.set_days(office, ali, s.booking(first), 0b10, {}, True)[0].id
            s.undo = bookings.cancel(office, ali, unwanted).id
            s.past_ride = trip_of(office, s.booking(s.staying)).past[0].ride.id
            s.refusal = requests.note_refusal(office, ali, quotes.quote(office, ali, request("AB", "22:00")))
            waiting.join(office, ali, request("CA", "13:00", 9))
            s.entry = waiting.list_entries(office, ali)[0].id
            s.enquiry = enquiries.keep(office, ali, "A question", None).id
            enquiries.pass_on(office, ali, s.enquiry)
            s.entered = entries.enter(office, admin, request("BA", "07:10", guest="Caller"), "V1").id
            s.outage = office.add(Outage(vehicle="V2", starts_at=at("07:00", 2), ends_at=at("08:00", 2))).id
            s.upload, s.staff_row = (
                site_changes.keep(office, admin, LATER),
                office.add(StaffRow(name="Ali")).id,
            )
            s.invite = invites.create(office, admin, None).id
            hires.hire(office, admin, "Taxi", 4, "A", [MONDAY], None)
            crews.reserve(office, admin, "Taxi", True)
        yield s


def attempt(s, who, use_case, arguments, before=lambda s: None):
    """Return the denial, if there is one. Nothing is kept."""
    with s.firm.office() as s.office:
        given = arguments(s) if callable(arguments) else arguments
        before(s)
        s.office.actor = who
        try:
            use_case(s.office, s.person(who), *given)
        except Denied as denied:
            return denied.denial
        finally:
            roll_back(s.office)
    return None


def name_of(function):
    return f"{function.__module__.removeprefix('core.')}.{function.__name__}"


@pytest.mark.parametrize(("allowed", "use_case", "arguments"), TABLE, ids=[name_of(row[1]) for row in TABLE])
def test_a_use_case_works_for_those_who_may_and_refuses_all_others(scene, allowed, use_case, arguments):
    found = {role: attempt(scene, who, use_case, arguments) for who, role in ROLES.items()}
    assert found == {role: None if who in allowed else Denial.NOT_ALLOWED for who, role in ROLES.items()}


def test_the_table_has_every_public_function_that_takes_a_person():
    found = set()
    for package in map(import_module, ("core.booking", "core.driving", "core.dispatch")):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            for name, function in getmembers(import_module(module.name), isfunction):
                kinds = [parameter.annotation for parameter in signature(function).parameters.values()]
                if function.__module__ == module.name and not name.startswith("_") and Person in kinds:
                    found.add(function)
    listed = {use_case for _, use_case, _ in TABLE} | OPEN_TO_ALL | STEPS
    assert sorted(map(name_of, found - listed)) == []


@pytest.mark.parametrize("who", [ALI, DRIVER, SECRETARY], ids=ROLES.get)
def test_whoever_is_no_longer_a_member_cannot_act_on_what_was_theirs(scene, who):
    def end_membership(s):
        s.person(who).member = False

    for allowed, use_case, arguments in TABLE:
        if who in allowed:
            denial = attempt(scene, who, use_case, arguments, end_membership)
            assert denial is Denial.NOT_ALLOWED, name_of(use_case)


def test_a_former_secretary_loses_her_hold_on_a_colleague_s_ride(scene):
    def end_role(s):
        members.set_secretary(s.office, s.person(ADMIN), SECRETARY, False)

    denial = attempt(scene, SECRETARY, bookings.cancel, [scene.for_colleague], end_role)
    assert denial is Denial.NOT_ALLOWED


def test_a_former_admin_cannot_undo_what_they_did_as_one(scene):
    def close_and_step_down(office, bea):
        members.set_admin(office, scene.person(ADMIN), BEA, True)
        undo = days.close_day(office, bea, TUESDAY, "Snow", scene.seen(days.preview_closing, TUESDAY))
        members.set_admin(office, scene.person(ADMIN), BEA, False)
        undoing.undo(office, bea, undo.id)

    assert attempt(scene, BEA, close_and_step_down, []) is Denial.NOT_ALLOWED


def test_nobody_books_for_somebody_who_is_not_a_member(scene):
    asked = replace(FOR_COLLEAGUE, colleague=APPLICANT)
    assert attempt(scene, SECRETARY, quotes.quote, [asked]) is Denial.OUTDATED


def read_all(office):
    office.session.flush()
    return [office.session.execute(select(table)).all() for table in SQLModel.metadata.sorted_tables]


PREVIEWED = [row for row in TABLE if "seen" in signature(row[1]).parameters]


@pytest.mark.parametrize(
    ("allowed", "use_case", "arguments"), PREVIEWED, ids=[name_of(r[1]) for r in PREVIEWED]
)
def test_an_action_whose_preview_is_stale_changes_nothing(scene, allowed, use_case, arguments):
    with scene.firm.office() as scene.office:
        *given, seen = arguments(scene)
        before = read_all(scene.office)
        with pytest.raises(StalePreview):
            use_case(scene.office, scene.person(min(allowed)), *given, seen + 1)
        assert (read_all(scene.office), scene.office.letters) == (before, [])
