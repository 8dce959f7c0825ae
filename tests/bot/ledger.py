"""A small model of what each person has asked for and been told. It shares no code with the bot."""

import re
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

MOMENT = re.compile(r"\w{3} (\d+) (\w{3}), (\d\d:\d\d) · ([\w ]+) → ([\w ]+?)(?: ·|$)", re.MULTILINE)
CARD = re.compile(r"\w{3} (\d+) (\w{3}) · (\d+) \w+ · (?:ride #(\d+)|one way|round trip)")
DRIVE = re.compile(r"^(\d\d:\d\d) ([\w ]+) → ([\w ]+), arriving", re.MULTILINE)
PROMISED = re.compile(r"promised for (\d\d:\d\d)")


def read_time(day, month, clock):
    return datetime.strptime(f"{day} {month} 2027 {clock}", "%d %b %Y %H:%M")


def read_card(text):
    """Read a card or an offer: when its way out is promised, its route and its party."""
    (day, month, party, _), drive = CARD.search(text).groups(), DRIVE.search(text)
    late = PROMISED.search(text[drive.end() :].split("\n")[1] if "\n" in text[drive.end() :] else "")
    return read_time(day, month, late[1] if late else drive[1]), (drive[2], drive[3]), int(party)


def read_moments(text):
    return [(read_time(*found[:3]), found[3:]) for found in MOMENT.findall(text)]


@dataclass(eq=False)
class Rule:
    keeper: str
    rider: str
    route: tuple
    clock: time
    party: int
    note: str | None
    stays: bool
    weekdays: set
    first_day: date
    settled: set = field(default_factory=set)  # the days that have had a ride, or a failure

    def find_usual(self, term, day):
        return datetime.combine(day, self.clock) if term == "leaves" else getattr(self, term)


@dataclass(eq=False)
class Ride:
    """Its `keeper` gets its messages. `own` names the terms that were changed for this day of its rule."""

    keeper: str
    rider: str
    route: tuple
    leaves: datetime
    party: int
    stays: bool
    note: str | None = None
    rule: Rule | None = None
    day: date | None = None
    own: set = field(default_factory=set)
    number: int | None = None

    @property
    def usual(self):
        return self.rule and (self.rule.clock, self.rule.party)

    @property
    def terms(self):
        return self.rider, self.leaves, self.route, self.party, self.stays, self.note or ""


class Ledger:
    def __init__(self, horizon):
        self.rides, self.ended, self.rules, self.closed, self.horizon = [], [], [], set(), horizon

    def list_ahead(self, now):
        return sorted((ride for ride in self.rides if ride.leaves > now), key=lambda ride: ride.terms)

    def end(self, ride, is_for_good=True):
        """Unless it is for good, its rule may book that day again."""
        self.rides.remove(ride)
        self.ended.append(ride)
        if ride.rule and not is_for_good:
            ride.rule.settled.discard(ride.day)

    def bring_back(self, number):
        for ride in [ride for ride in self.ended if ride.number == number][-1:]:
            self.ended.remove(ride)
            self.rides.append(ride)
            if ride.rule:
                ride.rule.settled.add(ride.day)

    def bring_back_own(self, ride, rule_then):
        """If its rule has changed since, the rule books the day afresh, and its rider hears that."""
        terms = {"leaves", "party"} - ride.own if ride.rule else ()
        if rule_then == ride.usual or all(
            getattr(ride, term) == ride.rule.find_usual(term, ride.day) for term in terms
        ):
            self.bring_back(ride.number)

    def follow_rules(self, now):
        for ride in [ride for ride in self.list_ahead(now) if ride.rule]:
            if ride.day.weekday() not in ride.rule.weekdays:
                self.end(ride, is_for_good=False)
        for rule in self.rules:
            for day in (now.date() + timedelta(days=n) for n in range(self.horizon + 1)):
                if (
                    day >= rule.first_day
                    and day.weekday() in rule.weekdays
                    and day not in rule.settled | self.closed
                ):
                    self._add_day(rule, day, now)

    def _add_day(self, rule, day, now):
        """A day that comes back keeps the terms of its own."""
        ride = Ride(
            rule.keeper,
            rule.rider,
            rule.route,
            datetime.combine(day, rule.clock),
            rule.party,
            rule.stays,
            rule.note,
            rule,
            day,
        )
        for earlier in [one for one in self.ended if (one.rule, one.day) == (rule, day)][-1:]:
            ride.own = earlier.own
            for term in earlier.own:
                setattr(ride, term, getattr(earlier, term))
        if ride.leaves > now:
            rule.settled.add(day)
            self.rides.append(ride)

    def hear(self, keeper, text):
        """Follow a message that came unasked. Return the ride that it takes away, if any."""
        title = text.partition("\n")[0]
        if re.search(
            "Sorry, your ride is cancelled|cancelled your ride|cancelled this ride|taken back this", title
        ):
            moment, route = read_moments(text)[0]
            theirs = [ride for ride in self.rides if (ride.keeper, ride.route) == (keeper, route)]
            ride = min(theirs, key=lambda ride: abs(ride.leaves - moment), default=None)
            if ride and abs(ride.leaves - moment) <= timedelta(hours=2):
                self.end(ride, is_for_good="Reason: Closed" not in text)
                return ride
        elif failed := re.search(
            r"standing ride cannot go on \w+ (\d+) (\w+)\n(\d\d:\d\d) · ([\w ]+) → ([\w ]+)", text
        ):
            key = keeper, read_time(*failed.groups()[:3]), failed.groups()[3:]
            self.end(next(r for r in self.rides if r.rule and (r.keeper, r.leaves, r.route) == key))
        elif title == "✅ Booked":
            leaves, route, _ = read_card(text)
            for rule in (rule for rule in self.rules if (rule.keeper, rule.route) == (keeper, route)):
                if not any((ride.rule, ride.day) == (rule, leaves.date()) for ride in self.rides):
                    rule.settled.discard(leaves.date())
        elif re.search("That was a mistake|Your ride has changed", title):
            number = int(CARD.search(text)[4])
            self.bring_back(number)
            for ride in (ride for ride in self.rides if ride.number == number):
                ride.leaves = read_card(text)[0]
        return None
