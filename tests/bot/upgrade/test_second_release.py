"""Upgrading on a busy morning. The second release wrote 0002.sql, and 0002.json holds its chats.

It is 09:10 on Monday. The riders, and what the drivers have reported:

V1  Reza    Kian is on an errand until 09:30. Four of Parisa's six go at 10:30.
V2  Hamid   It is at the pickup for Peyman. It fetches Leila at 12:30, and Mina has an errand at 13:00.
V3  Javad   Dara's ride is done. It is about to rescue Roya. Two of Parisa's go at 10:30.
V4  Karim   It broke down at 09:08, with Roya aboard. The office can still undo that.
V5  Majid   Sara is aboard, and Omid gets on at the Depot.
V6  Naser   Babak's job is pinned, and 30 minutes late, which can be undone. Nima has two stays from 11:00.
V7  Saeed   It has Shirin's standing ride at 14:00, today and tomorrow.
V8  Vahid   It has left Leila at the Depot. Farid's job at 15:00 is pinned.
V9  Behzad  It waits at the Plant for Ali.

The office has cancelled the ride of Navid's six, which can be undone, and Golnar's, who has not heard yet.
Yas is on the waiting list, Taraneh has an offer open, and Dara is in the middle of a draft.
"""

from datetime import UTC, datetime

import pytest
from sqlmodel import select

from core.booking.standing import match_rides
from core.dispatch.reports import report
from core.office.audit import list_acts
from core.office.plans import load_plan
from core.planning.schedule.plan import collect_scheduled_rides
from core.site.clock import minute_of
from core.site.config import Service
from storage.tables import Standing
from tests.bot.rig import car
from tests.bot.upgrade.releases import list_old_buttons, open_dump, press_old
from tests.core.invariants import check_plan

HQ = "Head office"
HOMES = [HQ, HQ, "Depot", "Plant", HQ, "Depot", "Plant", HQ, HQ]
SETTINGS = {
    "vehicles": [car(f"V{number}", home) for number, home in enumerate(HOMES, 1)],
    "detour_minutes": 10,
    "errand_minutes": 120,
    "release_after_minutes": 90,
    "horizon_days": 2,
    "caution_percent": Service.model_fields["caution_percent"].default,  # that release had no such key
}
# An errand was two rides: to a station with a blank name, and from it.
RELEASED_RIDES = """
    SELECT vehicle, booking_id, min(part), passengers, max(pinned),
           min(promised_at), max(latest_at), min(departs_at), max(arrives_at)
    FROM seat JOIN leg USING (vehicle, departs_at)
    GROUP BY vehicle, booking_id, CASE WHEN ' ' IN (seat.origin, seat.destination) THEN 0 ELSE part END
"""


@pytest.fixture
def upgraded(upgrade):
    return upgrade("0002", **SETTINGS)


def list_released_rides():
    with open_dump("0002") as dumped:
        return sorted(
            (*row[:5], *(minute_of(datetime.fromisoformat(time).replace(tzinfo=UTC)) for time in row[5:]))
            for row in dumped.execute(RELEASED_RIDES)
        )


def list_rides(world):
    """Check the plan, and list its rides as `RELEASED_RIDES` does."""
    with world.company.office() as office:
        scheduled_rides = collect_scheduled_rides(check_plan(office).schedules.values())
        return sorted(
            (s.vehicle, r.booking, r.part, r.passengers, r.pinned, r.departs, r.latest, s.depart, s.arrive)
            for s in scheduled_rides
            for r in [s.ride]
        )


def find_cars(world, booking):
    with world.company.office() as office:
        check_plan(office)
        return [scheduled.vehicle for scheduled in load_plan(office).list_rides(booking)]


def test_every_ride_keeps_its_car_and_times_and_only_what_was_unsent_is_sent(upgraded):
    world, people = upgraded
    assert list_rides(world) == list_released_rides()
    assert world.told() == {
        "Maryam": ["Hello, Maryam. I book the company's cars between its sites."],  # the rig sent /start
        "Golnar": ["✖ The transport office cancelled your ride"],
        "Majid": ["📋 V5 on Mon 4 Jan"],  # he was to drive Golnar
    }
    assert "On the waiting list" in people["Yas"].send("/rides")
    assert "Out of service" in world.admin.send("/fleet V4")

    world.catch_up()
    world.at("09:50")
    assert world.told() == {
        "Ali": ["⏰ Your ride leaves Plant at 10:00"],
        "Behzad": ["⏰ The way back leaves at 10:00 · Mon 4 Jan · V9"],
    }
    world.at("07:00", days=1)
    assert "Tue 5 Jan, 14:00" in people["Shirin"].send("/rides")
    assert set(list_rides(world)) >= set(list_released_rides())


def test_the_riders_buttons_do_what_they_say(upgraded):
    world, people = upgraded
    assert "12:22 at the latest" in press_old(people["Taraneh"], "Confirm"), "new promises have a margin"
    assert "Booked" in people["Taraneh"].tap("Confirm")
    assert "How many people?" in press_old(people["Dara"], "Depot")
    for name, label, time, card in (
        ("Ali", "Need longer", "10:10", "10:10 Plant → Head office"),
        ("Leila", "Ready early", "09:40", "09:40 Depot → Head office"),
        ("Kian", "Need longer", "09:45", "must be at Head office by 09:45"),
    ):
        press_old(people[name], label)
        assert card in people[name].tap(time)
    for name, booking in (("Omid", 5), ("Nima", 9), ("Parisa", 10), ("Mina", 11)):
        press_old(people[name], "Cancel ride")
        people[name].tap("Yes")
        assert find_cars(world, booking) == []
    assert "arriving 09:25" in people["Sara"].screen, "the car was already on its way to Omid's stop"
    press_old(people["Shirin"], "Standing ride")
    people["Shirin"].tap("Skip Tue 5", "Yes")
    assert find_cars(world, 12) and not find_cars(world, 13)


def test_the_drivers_buttons_do_what_they_say(upgraded):
    world, people = upgraded
    world.catch_up()
    press_old(people["Hamid"], "At the pickup")
    assert world.told() == {}, "Peyman has heard that already"
    world.at("09:14")
    world.catch_up()
    press_old(people["Majid"], "At the pickup · Depot")
    assert world.told() == {"Omid": ["📍 Your car is here, at Depot"]}
    press_old(people["Javad"], "Running late")
    people["Javad"].tap("10 min")
    assert find_cars(world, 7) == ["V7"], "another car can fetch Roya sooner"
    press_old(people["Reza"], "Done")
    assert "Done" in people["Kian"].text
    world.at("09:21")
    press_old(people["Hamid"], "No-show")
    people["Hamid"].tap("Peyman")
    assert find_cars(world, 17) == []


def test_the_offices_buttons_do_what_they_say(upgraded):
    world, _ = upgraded
    press_old(world.admin, "Give V8's 15:00 job")
    world.admin.tap("V5", "Confirm", on="Which car")
    assert find_cars(world, 14) == ["V5"]
    press_old(world.admin, "#6")
    assert "12:30 Depot → Head office" in world.admin.text
    press_old(world.admin, "Take out of service", on="V6 is 30 min late")
    world.admin.tap("Now", "Until I put it back", "Confirm")
    cars = find_cars(world, 8) + find_cars(world, 10)
    assert len(cars) == 3 and "V6" not in cars


def test_each_pending_undo_takes_its_tap_back(upgraded):
    world, people = upgraded
    press_old(world.admin, "Undo", on="You cancelled ride #15")
    assert len(set(find_cars(world, 15))) == 2
    press_old(people["Naser"], "Undo")
    assert "09:15 Depot → Head office, arriving 09:30" in people["Babak"].text
    press_old(world.admin, "Undo", on="V4 · Out of service")
    assert find_cars(world, 7) == ["V4"]
    assert "09:00 Plant → Head office, arriving 09:20" in people["Roya"].text
    assert "Out of service" not in world.admin.send("/fleet V4")


def test_its_requests_endings_and_acts_become_the_history(upgraded):
    world, people = upgraded
    with open_dump("0002") as dumped:
        accepted, refused, cancelled, acts = (
            dumped.execute(f"SELECT count(*) FROM {rows}").fetchone()[0]
            for rows in (
                "demand WHERE cause IS NULL",
                "demand WHERE cause IS NOT NULL",
                "booking WHERE status = 'cancelled'",
                "admin_action",
            )
        )
    with world.company.office() as office:
        found = report(office, office.today, office.horizon[-1])
        assert (found.accepted.total(), found.refused.total()) == (accepted, refused)
        assert (found.endings["cancelled"], len(list_acts(office))) == (cancelled, acts)
        rules = office.session.exec(select(Standing)).all()
        assert rules and not any(match_rides(office, rule) for rule in rules), (
            "no day of a standing ride is booked twice"
        )
    press_old(people["Shirin"], "Standing ride")
    people["Shirin"].tap("Change the time", "15:00", "Confirm")
    assert "Tue 5 Jan, 15:00" in people["Shirin"].send("/rides")


def test_no_kind_of_button_that_it_sent_causes_an_error(upgraded):
    world, people = upgraded
    kinds = {
        button.data.partition(":")[0]: (user, message, button)
        for user in people.values()
        for message, button in list_old_buttons(user)
    }
    for user, message, button in kinds.values():
        user.press(message, button.data)
    assert not any("Reference" in user.screen for user in world.users)
    list_rides(world)
