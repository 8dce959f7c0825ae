"""The account comes from the history: its figures stay as they were, and its money adds up."""

import pytest
from icalendar import Calendar

from tests.bot.handlers.test_account import account, employee, table
from tests.bot.handlers.test_capacity import hire
from tests.bot.rig import STATIONS, car, settings

MEASURED = [STATIONS[0] | {"km_to": {"Depot": 10, "Plant": 12.5}}, *STATIONS[1:]]
RATES = {"rate_per_km": 0.4, "rate_per_hour": 10, "rate_per_day": 33.33}
TODAY = "2027-01-04 2027-01-04"


@pytest.fixture
def world(open_world):
    return open_world(vehicles=[car("V1", **RATES)], stations=MEASURED, window_minutes=0)


def set_department(admin, name, department):
    admin.send(f"/people {name}")
    admin.tap(name, "Department")
    admin.send(department)


def test_charges_follow_the_rates_of_their_day_and_add_up(world):
    ali, sara, admin = employee(world, "Ali", "Sales"), employee(world, "Sara", "Finance"), world.admin
    ali.book("HQ Depot 9:00")
    sara.book("HQ Depot 9:00 2")
    world.at("10:00")
    hire(admin)
    admin.tap("Its rates", "By the day")
    admin.send("1,000")
    # V1: 20 km and half an hour, with the drive home. The idle taxi is divided by the minutes with riders.
    wanted = [("Finance", 697.56), ("Sales", 348.77), ("Total", 1046.33)]
    assert table(account(world, TODAY)["Departments"], "Department", "Charge") == wanted
    world.at("08:00", days=3)
    world.stop()
    world.start(settings([car("V1", rate_per_day=500)], MEASURED))
    book = account(world, TODAY)
    assert table(book["Departments"], "Department", "Charge") == wanted
    assert table(book["Cars"], "Car", "Distance (km)", "Charge") == [
        ("V1", 20, 46.33),
        ("Taxi", 0, 1000),
        ("Total", 20, 1046.33),
    ]


def test_the_first_sheet_compares_the_period_with_the_one_before(world):
    ali = world.member("Ali")
    for when in ("today 9:00", "tomorrow 9:00", "tomorrow 11:00"):
        ali.book(f"HQ Depot {when}")
    first = account(world, "2027-01-05 2027-01-05").worksheets[0]
    assert list(first.values)[:2] == [
        ("Subject", "2027-01-05 to 2027-01-05", "2027-01-04 to 2027-01-04", "Difference"),
        ("Rides", 2, 1, 1),
    ]


def test_drivers_hours_are_their_shift_and_what_ran_past_it(open_world):
    world = open_world(vehicles=[car("V1", shift="08:00-16:00", breaks="12:00-13:00")], window_minutes=0)
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 15:40")
    world.at("15:35")
    reza.tap("Running late", "30 min")
    world.at("18:00")
    hours = table(account(world)["Drivers"], "Driver", "On duty (hours)", "Past the shift (hours)")
    assert hours[0] == ("Reza", 7.5, 0.5)


def test_a_change_keeps_the_refusal_that_came_first_and_the_ride_shows_its_history(world):
    ali, sara, reza = world.member("Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00 4")
    sara.send("/book HQ Depot 9:00")
    sara.tap("09:40", "Confirm", "Change", "Day or time", "11:00", "Confirm")
    assert "Refused: 1, of which 1 then booked" in world.admin.read_report()
    world.at("10:55")
    reza.tap("At the pickup", on="On: Sara")
    lines = sara.tap("More", "Its history").splitlines()
    assert [line.partition(" · ")[0] for line in lines[3::3]] == [
        "refused",
        "booked",
        "changed",
        "the car was at the pickup",
    ]
    assert lines[-2] == "Mon 4 Jan, 10:55 · Reza"


def test_a_ride_lost_to_make_room_is_no_outage(open_world):
    world = open_world(vehicles=[car("V1", shift="09:00-09:20")], window_minutes=0)
    world.member("Ali").book("HQ Plant 9:00 4")
    world.member("Sara").send("/book HQ Depot 9:00")
    world.admin.send("/requests")
    world.admin.tap("Sara", "Book it by way 1")
    report = world.admin.read_report()
    assert "Lost to outages: 0." in report and "Lost to make room: 1." in report
    assert ("Ali", "Lost its car", "to make room") in table(
        account(world)["Rides"], "Rider", "Outcome", "Cause"
    )


def test_a_guests_ride_and_refusal_bear_their_name_and_the_department_that_pays(world):
    ali, admin = employee(world, "Ali", "Sales"), world.admin
    ali.book("HQ Plant 9:00 4")
    admin.send("/guest Dr Lee")
    assert "Which department pays?" in admin.send("HQ Depot 9:00")
    assert "Sales pays" in admin.tap("Sales", "09:40", "Confirm")
    book = account(world)
    assert table(book["Refusals"], "Rider", "Department") == [("Dr Lee", "Sales")]
    assert table(book["Rides"], "Rider", "Department")[1] == ("Dr Lee", "Sales")


def test_a_new_department_gets_only_the_rides_still_to_come(world):
    ali = world.member("Ali")
    for time in ("9:00", "15:00"):
        ali.book(f"HQ Depot {time}")
    world.at("12:00")
    set_department(world.admin, "Ali", "Sales")
    assert table(account(world)["Rides"], "Department") == [("No department",), ("Sales",)]


def test_a_site_may_require_a_purpose(open_world):
    world = open_world(require_purpose=True)
    ali = world.member("Ali")
    assert "What is the ride for?" in ali.send("HQ to Depot at 9:00")
    ali.send("P-17 at the depot")
    ali.tap("Confirm", "More", "Repeat weekly", "Tue", "See each day", "Confirm 2", "More", "Purpose")
    ali.send("P-18")
    assert table(account(world)["Rides"], "Purpose") == [
        ("P-18",),
        ("P-17 at the depot",),
        ("P-17 at the depot",),
    ]


def test_a_ride_arranged_by_phone_is_entered_afterwards_and_can_be_struck_out(world):
    ali, admin = employee(world, "Ali", "Sales"), world.admin
    world.member("Reza", "V1")
    world.at("12:00")
    admin.send("/bookings")
    admin.tap("Enter a past ride")
    admin.send("Ali")
    admin.tap("Ali")
    admin.send("HQ to Depot at 9:00, stay 30 min")
    assert "entered afterwards" in admin.tap("V1") and not ali.screen
    book = account(world)
    rows = table(book["Rides"], "Rider", "Driver", "Outcome", "With riders (min)", "Waiting (min)")
    assert rows == [
        ("Ali", "Reza", "Entered afterwards", 15, 0),
        ("Ali", "Reza", "Entered afterwards", 15, 30),
    ]
    assert table(book["Departments"], "Department", "Charge")[0] == ("Sales", 51.33)
    assert table(book["Refusals"], "Rider") == []
    admin.tap("Strike it out", "Yes")
    assert table(account(world)["Rides"], "Rider") == []


def test_each_file_that_cancels_a_round_trip_has_an_organizer_and_one_entry(world):
    ali = world.member("Ali")
    ali.book("HQ Depot 9:00, stay 30 min")
    ali.tap("More", "Add to calendar", "Cancel ride", "Yes", "Remove from calendar")
    booked, *cancelled = (Calendar.from_ical(m.document[1]) for m in ali.chat.messages if m.document)
    entries = [(event["uid"], event["organizer"]) for event in booked.events]
    assert [[(event["uid"], event["organizer"]) for event in file.events] for file in cancelled] == [
        [one] for one in entries
    ]
    assert len(entries) == 2 and {file["method"] for file in cancelled} == {"CANCEL"}


def test_a_later_hire_of_the_same_name_has_its_own_rates(world):
    hire(world.admin)
    world.at("08:00", days=7)
    world.admin.send("/fleet")
    world.admin.tap("Add a hired car")
    for answer in ("Taxi", "4", "HQ", "today"):
        world.admin.send(answer)
    world.admin.tap("Choose its driver", "Nobody yet", "Its rates", "By the day")
    world.admin.send("900")
    charges = [table(account(world, period)["Cars"], "Charge")[-1] for period in (TODAY, "2027-01")]
    assert charges == [(0,), (900,)]


def test_an_entered_ride_must_fit_its_car_and_is_entered_once(world):
    world.at("12:00")
    for party, toast in ((6, "too few seats"), (2, ""), (2, "in the account already")):
        world.admin.send("/guest Dr Lee")
        world.admin.send(f"HQ to Depot today at 9:00 for {party}")
        world.admin.tap("V1")
        assert toast in world.admin.toast
    assert table(account(world)["Rides"], "People") == [(2,)]
