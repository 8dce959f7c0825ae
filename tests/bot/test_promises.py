"""Random days through the chat, beside a model of what each person has asked for and been told.

For a long search on other seeds: RIDEBOT_TEST_CHATS=100 pytest -n auto tests/bot/test_promises.py
"""

import os
import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, time, timedelta
from itertools import permutations
from random import Random

import pytest
from sqlmodel import select

from bot.sandbox.server import find_free_address
from core.dispatch.account import make_account
from core.dispatch.members import find_by_telegram_id
from core.office.jobs import assignment_of
from core.office.rides import read_rider_names, trips_of
from storage import outbox
from storage.outbox import Channel
from storage.tables import Booking, JobRow, Person
from tests.bot.ledger import Ledger, Ride, Rule, read_card, read_moments
from tests.bot.rig import car, labels, seen
from tests.bot.web.rig import find_link, sign_in

HORIZON, STEPS, MOST_STEPS = 2, 80, 500
SEEDS = range(100, 100 + int(os.environ.get("RIDEBOT_TEST_CHATS", 0))) or [1]
ROUTES = list(permutations(["Head office", "Depot", "Plant"], 2))
WEEKDAYS = "Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"
ACTIONS = {  # and how often each is tried
    "book": 4,
    "book_on_the_page": 2,
    "cancel_on_the_page": 1,
    "sign_in": 2,
    "sign_out": 1,
    "add_a_person": 1,
    "announce": 1,
    "book_for_another": 2,
    "change_time": 2,
    "change_party": 2,
    "leave_a_note": 2,
    "cancel": 2,
    "repeat": 2,
    "change_rule_time": 2,
    "change_rule_party": 2,
    "change_rule_days": 2,
    "end_rule": 1,
    "forget_a_change_and_book": 1,
    "take_another_time": 2,
    "wait_for_room": 2,
    "make_room": 2,
    "take_out": 2,
    "cancel_as_admin": 1,
    "close_day": 1,
    "open_day": 2,
    "run_late": 2,
    "break_down": 1,
    "undo": 5,
    "let_time_pass": 3,
    "let_the_night_pass": 1,
}


class Play:
    """Each action returns whether it succeeded."""

    def __init__(self, world, seed):
        self.world, self.admin, self.dice, self.ledger = world, world.admin, Random(seed), Ledger(HORIZON)
        self.people = {name: world.member(name) for name in ("Ali", "Sara", "Mina")}
        self.drivers = {name: world.member(f"Driver {name}", name) for name in ("V1", "V2")}
        self.undos, self.past, self.lost = [], {}, []
        self.pages = {}  # of those who are signed in, by name
        with world.company.office() as office:
            office.find(Person, self.people["Mina"].id).secretary = True

    @property
    def now(self):
        return self.world.now.replace(tzinfo=None)

    def pick(self, items):
        return self.dice.choice(items) if (items := list(items)) else None

    def pick_ride(self, condition=lambda ride: True):
        return self.pick(filter(condition, self.ledger.list_ahead(self.now + timedelta(minutes=15))))

    def pick_time(self, day=None):
        day = day or self.now.date() + timedelta(days=self.dice.choice([0, 0, 1, 2]))
        return datetime.combine(day, time(self.dice.choice([9, 9, 10, 11]), self.dice.choice([0, 0, 30])))

    def is_free(self, rider, route, moment, but=None):
        """The model tells rides apart by rider, route and day, and so may the bot."""
        rides = (
            ride
            for ride in self.ledger.rides
            if ride is not but and (ride.rider, ride.route) == (rider, route)
        )
        ruled = any(
            (rule.rider, rule.route) == (rider, route) and (not but or rule is not but.rule)
            for rule in self.ledger.rules
        )
        return (
            moment > self.now + timedelta(minutes=30)
            and not ruled
            and all(r.leaves.date() != moment.date() for r in rides)
        )

    def find(self, user, label, on=""):
        """Find the newest message that says `on`, if it has that button."""
        found = [
            m for m in user.chat.messages if on in seen(m.text) and any(label in one for one in labels(m))
        ]
        return found[-1] if found else None

    def newest(self, user, words):
        return next((text for m in reversed(user.chat.log) if words in (text := seen(m.text))), "")

    def open_card(self, ride):
        user = self.people[ride.keeper]
        user.send("/help")
        user.press(user.chat.messages[-1], f"ride:{ride.number}")
        return user

    def open_rule(self):
        rule = self.pick(self.ledger.rules)
        if rule:
            user = self.people[rule.keeper]
            user.send("/rides")
            user.tap(f"{rule.clock:%H:%M} · {rule.route[0]} → {rule.route[1]}", on="Standing rides")
        return rule, rule and self.people[rule.keeper]

    def note_undo(self, user, afterwards=lambda: None):
        self.undos.append((user, *user.button("Undo"), afterwards))

    def confirm(self, user, ride):
        """Confirm the offer on the screen, if there is one. The ride becomes what that showed."""
        if "✅ Confirm" not in user.buttons:
            return False
        shown = read_card(user.text)
        assert shown == (ride.leaves, ride.route, ride.party), "the offer is for what was asked"
        user.chat.toasts.clear()
        user.tap("Confirm")
        return "booked since" not in user.toast

    # Riders

    def ask(self, keeper, rider, user, moment=None, party=None):
        route, moment = self.pick(ROUTES), moment or self.pick_time()
        ride = Ride(
            keeper, rider, route, moment, party or self.dice.choice([1, 3, 4]), self.dice.random() < 0.25
        )
        if not self.is_free(rider, route, moment):
            user.send("/cancel")
            return None
        stay = ", stay 30 min" * ride.stays
        user.send(
            f"from {route[0]} to {route[1]} on {moment:%Y-%m-%d} at {moment:%H:%M} for {ride.party}{stay}"
        )
        return ride

    def take(self, user, ride):
        is_booked = ride and self.confirm(user, ride)
        self.ledger.rides += [ride] if is_booked else []
        return is_booked

    def book(self):
        user = self.people[name := self.pick(name for name in self.people if name != "Mina")]
        user.send("/book")
        return self.take(user, self.ask(name, name, user))

    def book_for_another(self):
        mina, rider = self.people["Mina"], self.pick(["Ali", "Dr Lee"])
        mina.send(f"/guest {rider}")
        mina.tap(*["Ali"] * (rider == "Ali"))
        return self.take(mina, self.ask("Ali" if rider == "Ali" else "Mina", rider, mina))

    def change(self, ride, user, term, value):
        if not self.confirm(user, replace(ride, **{term: value})):
            return False
        if ride.rule and value != getattr(ride, term):
            usual = ride.rule.find_usual(term, ride.day)
            ride.own = ride.own - {term} if value == usual else ride.own | {term}
        setattr(ride, term, value)
        return True

    def change_time(self):
        ride = self.pick_ride()
        moment = ride and self.pick_time(ride.leaves.date())
        if not ride or moment < self.now + timedelta(minutes=30) or moment == ride.leaves:
            return False
        (user := self.open_card(ride)).tap("Change", "Day or time")
        user.send(f"{moment:%H:%M}")
        return self.change(ride, user, "leaves", moment)

    def change_party(self):
        if not (ride := self.pick_ride()):
            return False
        (user := self.open_card(ride)).tap(
            "Change", "Number of people", str(party := self.dice.randint(1, 4))
        )
        return self.change(ride, user, "party", party)

    def leave_a_note(self):
        if ride := self.pick_ride():
            self.open_card(ride).tap("More", "Note or phone")
            ride.note, ride.own = f"{self.dice.randrange(10**6)} boxes", ride.own | {"note"}
            self.people[ride.keeper].send(ride.note)
        return ride

    def cancel(self):
        if ride := self.pick_ride():
            (user := self.open_card(ride)).tap("Cancel ride", "Yes")
            self.ledger.end(ride)
            usual = ride.usual
            self.note_undo(
                user,
                lambda: (
                    "do not come back" in self.newest(user, "Undone")
                    or self.ledger.bring_back_own(ride, usual)
                ),
            )
        return ride

    def forget_a_change_and_book(self):
        if not (ride := self.pick_ride(lambda ride: ride.rider == ride.keeper)):
            return False
        (user := self.open_card(ride)).tap("Change", "Day or time")
        if another := self.ask(ride.keeper, ride.rider, user):
            user.tap("Keep it, and book another")
        return self.take(user, another)

    def take_another_time(self):
        """Fill the cars, let one fail, and take the first time that its rider is offered."""
        self.lost.clear()
        _, refused = self.be_refused()
        ride = self.pick(self.lost) if refused and self.take_out(refused.leaves) else None
        offer = ride and self.find(self.people[ride.keeper], ":", on="Sorry, your ride")
        if not offer or read_moments(seen(offer.text))[0] != (ride.leaves, ride.route):
            return False
        (user := self.people[ride.keeper]).press(offer, next(b.data for row in offer.buttons for b in row))
        if "✅ Confirm" not in user.buttons:
            return False
        another = Ride(
            ride.keeper, ride.rider, ride.route, read_card(user.text)[0], ride.party, ride.stays, ride.note
        )
        return self.is_free(ride.rider, ride.route, another.leaves) and self.take(user, another)

    def be_refused(self):
        """Ask for four seats at the time of another ride, until there is no car."""
        for name in ("Ali", "Sara", "Ali"):
            busy, user = self.pick_ride(), self.people[name]
            user.send("/book")
            ride = busy and self.ask(name, name, user, busy.leaves, 4)
            if ride and "Join the waiting list" in user.buttons:
                return user, ride
            self.take(user, ride)
            self.check()
        return None, None

    def wait_for_room(self):
        user, ride = self.be_refused()
        if not ride:
            return False
        user.tap("Join the waiting list")
        for other in [one for one in self.ledger.list_ahead(self.now) if one.leaves == ride.leaves]:
            self.open_card(other).tap("Cancel ride", "Yes")
            self.ledger.end(other)
        self.world.sweep()
        if not self.find(user, "See the offer"):
            user.send("/rides")
            user.tap("Stop waiting")
            return False
        user.tap("See the offer")
        return self.take(user, ride)

    # The pages

    def sign_in(self):
        if name := self.pick(name for name in self.people if name not in self.pages):
            self.pages[name] = sign_in(self.people[name])
        return name

    def sign_out(self):
        if not (name := self.pick(self.pages)):
            return False
        page = self.pages.pop(name)
        if self.dice.random() < 0.5:
            page.fetch("/logout", "POST")
        else:
            self.admin.send(f"/people {name}")
            self.admin.tap(name, "Sign out")
        assert page.fetch("/chat/messages")[0] == 403
        return True

    def book_on_the_page(self):
        if not (name := self.pick(self.pages) or self.sign_in()):
            return False
        (page := self.pages[name]).send("/book")
        if not (ride := self.ask(name, name, page)) or "✅ Confirm" not in page.buttons:
            return False
        assert read_card(page.text) == (ride.leaves, ride.route, ride.party)
        page.tap("Confirm")
        self.ledger.rides.append(ride)
        return True

    def cancel_on_the_page(self):
        if ride := self.pick_ride(lambda ride: ride.keeper in self.pages):
            (page := self.pages[ride.keeper]).act(tap=f"ride:{ride.number}", message=None)
            page.tap("Cancel ride", "Yes")
            self.ledger.end(ride)
        return ride

    # Standing rides

    def repeat(self):
        ride = self.pick_ride(
            lambda ride: not ride.rule and ride.rider != "Dr Lee" and ride.leaves.minute % 30 == 0
        )
        others = (one for one in self.ledger.rides if one is not ride and one.leaves > self.now)
        if not ride or any(
            (one.rider, one.route) == (ride.rider, ride.route) for one in (*others, *self.ledger.rules)
        ):
            return False
        days = {ride.leaves.weekday(), *self.dice.sample(range(7), 4)}
        user = self.open_card(ride)
        user.tap("More", "Repeat weekly", *(WEEKDAYS[day] for day in sorted(days)), "See each day")
        day = ride.day = ride.leaves.date()
        rule = Rule(
            ride.keeper,
            ride.rider,
            ride.route,
            ride.leaves.time(),
            ride.party,
            ride.note,
            ride.stays,
            days,
            day,
            {day},
        )
        ride.rule, ride.own = rule, set()
        self.ledger.rules.append(rule)
        return self.accept_days(rule, user, "until further notice")

    def accept_days(self, rule, user, label):
        for day, month in re.findall(r"✖ \w+ (\d+) (\w+) · (?!will be|The cars do not)", user.text):
            rule.settled.add(datetime.strptime(f"{day} {month} 2027", "%d %b %Y").date())
        user.tap(label)
        return True

    def change_rule(self, rule, user, term, value):
        """The days that the preview shows as changed, change. Those with a term of their own keep it."""
        preview = user.text
        user.tap("Confirm")
        is_time = term == "leaves"
        is_new = value != (rule.clock if is_time else rule.party)
        rule.clock, rule.party = (value, rule.party) if is_time else (rule.clock, value)
        if self.now.weekday() in rule.weekdays and datetime.combine(self.now.date(), rule.clock) > self.now:
            rule.settled |= {self.now.date()} - self.ledger.closed
        rides = {  # one whose car is late has not left, and then the preview names it
            ride.day: ride
            for ride in self.ledger.rides
            if ride.rule is rule
            and (ride.leaves >= self.now or f"▫️ {ride.day:%a} {ride.day.day} " in preview)
        }
        for day in (self.now.date() + timedelta(days=n) for n in range(HORIZON + 1)):
            named, ride = f"{day:%a} {day.day} {day:%b}", rides.get(day)
            if ride and is_new:
                assert (f"📌 {named}" in preview) == (term in ride.own), preview
            if f"▫️ {named}" in preview and ride:
                for name in {term} if is_new else {"leaves", "party"} - ride.own:
                    setattr(ride, name, rule.find_usual(name, day))
            elif f"▫️ {named}" in preview:  # it had failed, and is tried again
                rule.settled.discard(day)
        return is_new

    def change_rule_time(self):
        rule, user = self.open_rule()
        if not rule:
            return False
        user.tap("Change the time")
        user.send(f"{(clock := self.pick_time().time()):%H:%M}")
        return self.change_rule(rule, user, "leaves", clock)

    def change_rule_party(self):
        rule, user = self.open_rule()
        if not rule:
            return False
        user.tap("Change the party", str(party := self.dice.randint(1, 4)))
        return self.change_rule(rule, user, "party", party)

    def change_rule_days(self):
        rule, user = self.open_rule()
        day = (self.now.weekday() + self.dice.randint(1, HORIZON)) % 7
        if not rule or "Change the days" not in user.buttons or rule.weekdays == {day}:
            return False
        user.tap("Change the days", WEEKDAYS[day], "See each day")
        rule.weekdays ^= {day}
        return self.accept_days(rule, user, "✅ Confirm")

    def end_rule(self):
        rule, user = self.open_rule()
        if rule:
            user.tap("End it", "Yes")
            rule.weekdays.clear()
            self.ledger.rules.remove(rule)
        return rule

    # The office and the drivers

    def add_a_person(self):
        """They connect Telegram at once, since the model listens there. Their id is not their account's."""
        if (name := "Omid") in self.people:
            return False
        self.admin.send("/people")
        self.admin.tap("Add a person")
        self.admin.send(name)
        user = self.people[name] = self.world.stranger("🌸")
        user.send("/start " + find_link(self.admin.tap("Connect Telegram")).partition("=")[2])
        return True

    def announce(self):
        self.admin.send(f"/announce {(text := f'Gate {self.dice.randrange(10**6)} is shut')}")
        self.admin.tap(audience := self.pick(["The drivers", "Everybody"]), "Send it")
        for driver in self.drivers.values():
            assert driver.screen.count(text) == 1
        for rider in (*self.people.values(), *self.pages.values()):
            assert rider.screen.count(text) == (audience == "Everybody")
        return True

    def make_room(self):
        _, ride = self.be_refused()
        if not ride:
            return False
        self.admin.send("/requests")
        self.admin.tap(
            f"✖ {ride.leaves:%a} {ride.leaves.day} {ride.leaves:%b, %H:%M} · {ride.rider} · {ride.route[1]}"
        )
        if not self.find(self.admin, "by way 1") or read_moments(self.admin.text)[0] != (
            ride.leaves,
            ride.route,
        ):
            return False
        first_way = self.admin.text.split("Way ")[1]
        self.admin.tap("by way 1")
        self.ledger.rides.append(ride)
        self.note_undo(self.admin)
        assert len(self.listen()) == first_way.count("loses the ride"), first_way
        return True

    def take_out(self, start=None):
        start = start or self.pick_time()
        self.admin.send(f"/fleet {self.pick(self.drivers)}")
        self.admin.tap("Take out of service")
        preview = self.admin.send(f"{start:%Y-%m-%d %H:%M} for 1 hour")
        if start <= self.now + timedelta(hours=1) or "✅ Confirm" not in self.admin.buttons:
            return False
        self.admin.tap("Confirm")
        self.note_undo(self.admin)
        doomed = [
            line for line in preview.splitlines() if line.startswith("✖") and "the way back" not in line
        ]
        assert sorted(ride.route for ride in self.listen()) == sorted(
            read_moments(line)[0][1] for line in doomed
        )
        return True

    def cancel_as_admin(self):
        if ride := self.pick_ride():
            self.admin.send(f"/find {ride.number}")
            self.admin.tap(f"#{ride.number}", "Cancel this booking")
            self.admin.send("No driver")
            self.admin.tap("Confirm")
            self.note_undo(self.admin)
            assert self.listen() == [ride]
        return ride

    def close_day(self):
        day = self.now.date() + timedelta(days=self.dice.randint(1, HORIZON + 1))
        if day in self.ledger.closed:
            return False
        self.admin.send(f"/bookings {day}")
        self.admin.tap("Close this day")
        count = int(re.search(r"(\d+) rides? will be", self.admin.send("Closed"))[1])
        self.admin.tap("Confirm")
        self.ledger.closed.add(day)
        self.note_undo(self.admin, lambda: self.ledger.closed.discard(day))
        assert len(self.listen()) == count
        return True

    def open_day(self):
        if day := self.pick(sorted(day for day in self.ledger.closed if day >= self.now.date())):
            self.admin.send(f"/bookings {day}")
            self.admin.tap("Open this day")
            self.ledger.closed.remove(day)
        return day

    def find_driver_with_a_job(self):
        """Go to just before today's next ride."""
        soon = [
            ride.leaves for ride in self.ledger.list_ahead(self.now) if ride.leaves.date() == self.now.date()
        ]
        self.go_to(max(min(soon, default=self.now) - timedelta(minutes=5), self.now))
        self.check()
        return self.pick(user for user in self.drivers.values() if soon and self.find(user, "Running late"))

    def run_late(self):
        if not (driver := self.find_driver_with_a_job()):
            return False
        undos = driver.screen.count("You reported a delay")
        driver.tap("Running late")
        driver.send("15")
        if is_taken := driver.screen.count("You reported a delay") > undos:
            self.note_undo(driver)
        return is_taken

    def break_down(self):
        """Only with nobody under way: the model knows of no rescue."""
        driver = self.find_driver_with_a_job()
        if not driver or any(
            timedelta(0) <= self.now - ride.leaves < timedelta(hours=2) for ride in self.ledger.rides
        ):
            return False
        driver.tap("Breakdown")
        if is_taken := bool(self.find(driver, "Undo", on="is out of service")):
            self.note_undo(driver)
        return is_taken

    def undo(self):
        if not self.undos:
            return False
        user, message, data, afterwards = self.undos.pop(
            self.dice.choice([-1, -1, -2][: len(self.undos) + 1])
        )
        user.press(message, data)
        if is_undone := bool((answer := user.chat.find(message.id)) and "Undone" in answer.text):
            afterwards()
            self.listen()
        return is_undone

    # Time

    def go_to(self, moment):
        self.world.now = moment.replace(tzinfo=self.world.now.tzinfo)
        self.world.sweep()

    def let_time_pass(self):
        self.go_to(self.now + timedelta(minutes=self.dice.choice([2, 4, 11])))
        return True

    def let_the_night_pass(self):
        self.go_to(datetime.combine(self.now.date() + timedelta(days=1), time(7, 30)))
        self.ledger.follow_rules(self.now)
        return True

    # What must hold

    def listen(self):
        """Let the model follow what the riders were told. Return the rides that they lost."""
        news = [(name, seen(message.text)) for name, user in self.people.items() for message in user.news()]
        news.sort(key=lambda pair: "cannot go on" in pair[1])
        lost = []
        for name, text in news:
            if "cannot go on" in text:
                self.ledger.follow_rules(self.now)
            lost += filter(None, [self.ledger.hear(name, text)])
        self.lost += lost
        return lost

    def check(self):
        self.listen()
        self.ledger.follow_rules(self.now)
        with self.world.company.snapshot() as office:
            self.check_rides(office)
            self.check_jobs(office)
            self.check_pages(office)
            self.check_past(office)

    def check_rides(self, office):
        booked = office.session.exec(
            select(Booking).where(Booking.status == "booked", Booking.departs_at > office.now)
        ).all()
        names, stored = read_rider_names(office, [booking.id for booking in booked]), []
        for trip in trips_of(office, booked):
            booking, leaves = (
                trip.booking,
                trip.booking.departs_at.astimezone(office.site.zone).replace(tzinfo=None),
            )
            seats = sum(scheduled.ride.passengers for scheduled in trip.part(0))
            terms = (
                names[booking.id],
                leaves,
                (booking.origin, booking.destination),
                seats,
                bool(trip.part(1)),
                booking.note or "",
            )
            stored.append((terms, booking.id))
        expected = self.ledger.list_ahead(self.now)
        assert [terms for terms, _ in sorted(stored)] == [ride.terms for ride in expected]
        for ride, (_, number) in zip(expected, sorted(stored), strict=True):
            ride.number = number

    def check_jobs(self, office):
        """Each job at hand has one message with its riders, and no other message says that it is theirs."""
        rows = office.session.exec(select(JobRow)).all()
        for vehicle, driver in self.drivers.items():
            jobs = {row.id: row for row in rows if row.vehicle == vehicle}
            held = {
                int(button.data.partition(":")[2]): seen(message.text)
                for message in driver.chat.messages
                for row in message.buttons
                for button in row
                if button.data.startswith("done:")
            }
            assert held.keys() <= jobs.keys()
            for number in (n for n, row in jobs.items() if row.reminded and row.departs_at >= office.now):
                riders = read_rider_names(
                    office, [ride.booking for ride in assignment_of(office, jobs[number]).job.rides]
                )
                assert all(name in held.get(number, "") for name in riders.values()), driver.screen

    def check_pages(self, office):
        """Whoever is signed in has a ride's card in both chats, or in neither."""
        rides = [ride for ride in self.ledger.list_ahead(self.now) if ride.keeper in self.pages]
        told = outbox.chats_told_about(office.session, [f"ride:{ride.number}" for ride in rides])
        for ride in rides:
            keeper = find_by_telegram_id(office, self.people[ride.keeper].id).id
            channels = {channel for person, channel in told[f"ride:{ride.number}"] if person == keeper}
            assert channels in (set(), set(Channel)), ride

    def check_past(self, office):
        yesterday = office.today - timedelta(days=1)
        for day in {yesterday, *self.past}.intersection([yesterday, self.pick(self.past)]):
            found = make_account(office, day, day)
            figures = found.fleet, found.lines, [refusal[:-1] for refusal in found.refusals]
            assert self.past.setdefault(day, figures) == figures


@pytest.mark.parametrize("seed", SEEDS)
def test_everybody_has_the_rides_that_they_asked_for_and_were_not_told_they_had_lost(open_world, seed):
    fleet = [car("V1", rate_per_hour=7), car("V2", "Depot", rate_per_day=50)]
    telegram = {"listen": find_free_address()}
    play = Play(open_world(vehicles=fleet, telegram=telegram, window_minutes=0, horizon_days=HORIZON), seed)
    succeeded = Counter()
    for step in range(MOST_STEPS):
        untried = [name for name in ACTIONS if not succeeded[name]]
        if step >= STEPS and not untried:
            break
        untried += ["repeat"] * (not play.ledger.rules)  # which several others need
        (action,) = play.dice.choices(
            list(ACTIONS), [n * (1 + 9 * (step >= STEPS and name in untried)) for name, n in ACTIONS.items()]
        )
        print(step, play.now, action)
        succeeded[action] += bool(getattr(play, action)())
        play.check()
    assert [name for name in ACTIONS if not succeeded[name]] == []
