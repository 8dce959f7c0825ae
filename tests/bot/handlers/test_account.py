"""The month's account, from the chat."""

from datetime import date, datetime
from io import BytesIO
from types import SimpleNamespace

import pytest
from openpyxl import load_workbook

from bot.handlers.office import account as handler
from core.booking.trip_request import ELSEWHERE
from core.office import history
from core.office.stops import StopChange, write_stops
from core.planning.schedule.model import Ride, Stop
from core.site.clock import minute_of
from storage.tables import Booking, Person
from tests.bot.rig import ADMIN, car

MINUTES = "With riders (min)", "Waiting (min)", "Empty (min)", "In all (min)"


def received(user):
    name, content = user.chat.log[-1].document
    return name, load_workbook(BytesIO(content))


def account(world, period="2027-01"):
    world.admin.send(f"/account {period}")
    return received(world.admin)[1]


def table(sheet, *headings):
    top, *rows = sheet.values
    return [tuple(row[top.index(heading)] for heading in headings) for row in rows if any(row)]


def at(hour, minute=0, day=4):
    return datetime(2027, 1, day, hour, minute)


def employee(world, name, department):
    user = world.member(name)
    with world.company.office() as office:
        office.find(Person, user.id).department = department
    return user


def booked(world, status="booked", day=2, **more):
    """A booking of the past, as a row."""
    when = at(9, day=day).replace(tzinfo=world.now.tzinfo)
    trip = {"origin": "Head office", "destination": "Depot", "passengers": 1} | more
    with world.company.office() as office:
        booking = office.add(Booking(day=when.date(), status=status, departs_at=when, ends_at=when, **trip))
        if status in history.ENDINGS:
            terms = {name: trip[name] for name in ("origin", "destination", "passengers")}
            history.append(office, status, booking, time=when, **terms)
        return booking.id


def driven(world, *legs, booking=None, vehicle="V1"):
    """One past job, with no record of it. Each leg is one ride: a route, its start and its minutes."""
    stops = []
    for part, (origin, station, start, minutes) in enumerate(legs):
        leaves = minute_of(start.replace(tzinfo=world.now.tzinfo))
        ride = Ride(1 + part, booking, part, 1, 1, origin, station, leaves, leaves + minutes, minutes)
        rides = (ride._replace(awaited=bool(part), errand=origin == station),) if booking else ()
        before = stops.pop() if stops else Stop(origin, (), (), (), origin, leaves, leaves)
        stops += [before._replace(on=rides, leaves=leaves)] * bool(rides)
        stops.append(Stop(station, rides, (), rides, origin, leaves, leaves + minutes, leaves + minutes))
    with world.company.office() as office:
        schedule = SimpleNamespace(vehicle=SimpleNamespace(name=vehicle))
        write_stops(office, [StopChange(schedule, (), tuple(stops))])


def test_a_day_is_accounted_for_ride_by_ride_and_adds_up(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara = employee(world, "Ali", "Sales"), employee(world, "Sara", "Finance")
    omid, reza = world.member("Omid"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    sara.book("HQ Depot 9:00 2")
    sara.book_round_trip("HQ Plant 11:00", "30 min")
    ali.book("HQ Depot 13:00")
    omid.book("HQ Plant 15:00")
    ali.book("Plant Depot 17:00")
    ali.tap("Cancel ride", "Yes")
    assert "No car" in ali.send("/book Depot Plant 11:10")
    world.at("08:57")
    reza.tap("At the pickup")
    world.at("09:14")
    reza.tap("Done")
    world.at("12:55")
    reza.tap("At the pickup")
    world.at("13:05")
    reza.tap("No-show", "Ali")
    world.at("14:55")
    reza.tap("Running late", "10 min")
    world.at("18:00")

    book = account(world)
    assert table(book["Rides"], "Booking", "Rider", "Department", "From", "To", "Outcome", *MINUTES[:2]) == [
        (1, "Ali", "Sales", "Head office", "Depot", "Done", 5, 0),  # a third of 14 minutes
        (2, "Sara", "Finance", "Head office", "Depot", "Done", 9, 0),
        (3, "Sara", "Finance", "Head office", "Plant", "Not confirmed", 20, 0),
        (3, "Sara", "Finance", "Plant", "Head office", "Not confirmed", 20, 30),
        (4, "Ali", "Sales", "Head office", "Depot", "No-show", 0, 0),
        (5, "Omid", "No department", "Head office", "Plant", "Not confirmed", 20, 0),
        (6, "Ali", "Sales", "Plant", "Depot", "Cancelled", 0, 0),
    ]
    reports = "Driver reported at the pickup", "Driver reported done"
    times = table(book["Rides"], "Car", "Driver", "Promised departure", "Departure", "Arrival", *reports)
    assert times[0] == ("V1", "Reza", at(9), at(9), at(9, 14), at(8, 57), at(9, 14))
    assert times[5] == ("V1", "Reza", at(15), at(15, 10), at(15, 30), None, None)
    assert times[6] == (None, None, at(17), None, None, None, None)
    # Empty: 15 minutes back from the depot and 20 home from the plant, divided as 49 : 5 : 20.
    assert table(book["Departments"], "Department", "Rides", *MINUTES, "Cancelled", "No-shows") == [
        ("Finance", 3, 49, 30, 23, 102, 0, 0),
        ("Sales", 1, 5, 0, 2, 7, 1, 1),
        ("No department", 1, 20, 0, 10, 30, 0, 0),
        ("Total", 5, 74, 30, 35, 139, 1, 1),
    ]
    assert table(book["Cars"], "Car", *MINUTES)[0] == ("V1", 74, 30, 35, 139)
    assert table(book["Drivers"], "Driver", *MINUTES)[0] == ("Reza", 74, 30, 35, 139)
    punctuality = "Date", "Departures", "Over 5 min late", "On time"
    assert table(book["Punctuality"], *punctuality)[0] == (at(0), 5, 1, 0.4), "two are unknown"
    assert table(book["Refusals"], "Wanted departure", "From", "Cause") == [(at(11, 10), "Depot", "no car")]
    assert table(book["Departments"], "Refusals")[-1] == (1,)
    assert table(book["No-shows"], "Booking", "Rider", "Promised departure") == [(4, "Ali", at(13))]
    assert (book["Rides"].freeze_panes, book["Rides"].auto_filter.ref) == ("B2", "A1:Z8")

    world.admin.send("/report 1")
    assert "1 h 14 min with riders, 35 min empty" in world.admin.screen
    assert "Cancelled: 1. Lost to outages: 0. No-shows: 1." in world.admin.screen


def test_a_ride_with_a_stop_is_one_row_and_shares_only_the_shared_leg(open_world):
    world = open_world(vehicles=[car("V1")], detour_minutes=10)
    employee(world, "Ali", "Sales").book("HQ Plant 9:00")
    employee(world, "Sara", "Finance").book("Depot Plant 9:15 3")
    assert table(account(world)["Rides"], "Rider", "To", "Outcome", "Delay (min)", MINUTES[0]) == [
        (
            "Ali",
            "Plant",
            "Still to come",
            None,
            15 + 3,
        ),  # 2.5 and 7.5: the earlier booking has the odd minute
        ("Sara", "Plant", "Still to come", None, 7),
    ]


def test_an_errand_is_driving_throughout_in_the_account_and_in_the_report(world):
    number = booked(world, destination=ELSEWHERE, address="The bank", note="Secret", department="Sales")
    driven(world, ("Head office", "Head office", at(9, day=2), 60), booking=number)
    book = account(world)
    assert table(book["Rides"], "To", "Errand address", *MINUTES[:2]) == [
        ("the errand", "The bank", 60, 0),
    ]
    assert "Secret" not in str([list(sheet.values) for sheet in book])
    world.admin.send("/report")
    assert "1 h with riders, 0 min empty" in world.admin.screen


def test_history_outlives_its_people_cars_and_records(world):
    driven(world, ("Head office", "Gone", at(9, day=2), 25), booking=booked(world), vehicle="Sold")
    booked(world, "replaced")
    booked(world, "lost", guest="Dr Lee", person_id=ADMIN)
    book = account(world)
    assert table(book["Rides"], "Rider", "Booked by", "Car", "Driver", "Outcome") == [
        ("Not on record", None, "Sold", "Not on record", "Not confirmed"),
        ("Dr Lee", "Maryam", None, None, "Lost its car"),
    ]
    assert table(book["Cars"], "Car", MINUTES[3]) == [("V1", 0), ("V2", 0), ("Sold", 25), ("Total", 25)]


def test_empty_driving_with_no_ride_at_all_is_still_in_the_totals(world):
    driven(world, ("Head office", "Depot", at(9, day=2), 15))
    assert table(account(world)["Departments"], "Department", MINUTES[2]) == [
        ("No department", 30),
        ("Total", 30),
    ]


def test_a_stay_over_midnight_is_counted_once(open_world):
    world = open_world(opens="00:00", closes="24:00")
    number = booked(world, day=1)
    out, back = (
        ("Head office", "Depot", at(23, 30, day=1), 15),
        ("Depot", "Head office", at(0, 25, day=2), 15),
    )
    driven(world, out, back, booking=number)
    first, second = (account(world, f"2027-01-0{day} 2027-01-0{day}")["Rides"] for day in (1, 2))
    assert (table(first, *MINUTES[:2]), table(second, *MINUTES[:2])) == ([(15, 0)], [(15, 40)])


def test_people_s_text_stays_text(world):
    for guest in ("=1+1", "<b>R&D</b>\x07\uffff", "\u2068علی\u2069", "#N/A", "<r><t>x</t></r>"):
        booked(world, "cancelled", guest=guest, department="@SUM(A1)")
    book = account(world)
    assert table(book["Rides"], "Rider") == [
        ("=1+1",),
        ("<b>R&D</b>",),
        ("علی",),
        ("#N/A",),
        ("<r><t>x</t></r> ",),
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}


def test_this_month_and_last_are_offered(world):
    world.admin.send("/account")
    assert world.admin.buttons == ["January 2027", "December 2026"]
    assert world.admin.tap("December") == "The account from 2026-12-01 to 2026-12-31"
    assert received(world.admin)[0] == "account-2026-12.xlsx"
    world.admin.send("/account ۱۴۰۵/۱۲")
    assert world.admin.text == "The account from 2027-02-20 to 2027-03-20"
    world.admin.send("/account 2027-01-02 to 1405-10-14")
    assert received(world.admin)[0] == "account-2027-01-02-2027-01-04.xlsx"


def test_a_persian_reader_gets_jalali_months_and_sheets_from_the_right(world):
    booked(world, "cancelled")
    with world.company.office() as office:
        office.find(Person, ADMIN).chosen_language = "fa"
    world.admin.send("/account")
    assert sorted(world.admin.buttons) == ["آذر ۱۴۰۵", "دی ۱۴۰۵"]
    world.admin.tap("دی")
    name, book = received(world.admin)
    assert name == "account-1405-10.xlsx"
    assert all(sheet.sheet_view.rightToLeft for sheet in book)
    _, date_cell, jalali, _, _, origin, *_ = list(book.worksheets[5].values)[1]
    assert (date_cell.date(), jalali, origin) == (date(2027, 1, 2), "1405/10/12", "Head office")


@pytest.mark.parametrize(
    ("cause", "periods"),
    [
        ("not a month or two dates", ["soon", "2027-13", "0001-01", "2027-02-30 2027-03-01", "1 2 3"]),
        ("Swap them", ["2027-01-31 2027-01-01"]),
        ("a year at most", ["2026-01-01 2027-01-02"]),
    ],
)
def test_a_bad_period_gets_its_cause_and_the_months(world, cause, periods):
    for period in periods:
        assert cause in world.admin.send(f"/account {period}")
        assert world.admin.buttons == ["January 2027", "December 2026"]


def test_a_long_one_is_announced_and_one_too_large_for_telegram_is_not_made(world, monkeypatch):
    monkeypatch.setattr(handler, "SLOW_LINES", 0)
    monkeypatch.setattr(handler, "MOST_LINES", 1)
    booked(world, "cancelled")
    assert account(world) and "it takes a moment" in world.admin.screen
    booked(world, "cancelled")
    assert "Take a shorter period" in world.admin.send("/account 2027-01")


def test_a_row_of_the_notes_is_as_high_as_its_text(world):
    notes = account(world).worksheets[-1]
    longest = max(notes["B"], key=lambda cell: len(cell.value or ""))
    assert len(longest.value) > 300 and notes.row_dimensions[longest.row].height >= 45
