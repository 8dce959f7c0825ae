"""A day's plan that a test books rides on, and reads as lines like "A-B 09:00 #1 #2"."""

from core.planning.actions import changes
from core.planning.actions.offers import make_offer
from core.planning.actions.repair import repair_after_report
from core.planning.actions.requests import Request
from core.planning.schedule.checker import broken_rules
from core.planning.schedule.plan import Plan
from core.roads.roads import Roads
from tests.core.planning.promises import broken_promises
from tests.core.sites import clock, minute, tiny_site


def request(route, time, passengers=1, booking=0, **more):
    return Request(booking, *route, passengers, minute(time), **more)


def empty_plan(site):
    return Plan.empty(site, Roads(site))


class Day:
    """It is 06:00. Bookings are numbered from 1, and every plan that the day takes on is checked."""

    def __init__(self, *cars, **config):
        self.plan = empty_plan(tiny_site(*cars, **config)).at(minute("06:00"))
        self.booked = 0

    @property
    def now(self):
        return self.plan.now

    def at(self, time):
        self.plan = self.plan.at(minute(time))
        return self

    def take(self, plan):
        assert broken_rules(plan) == []
        self.plan = plan

    def take_adapted(self, repair):
        """The bookings that were lost."""
        self.take(repair.plan)
        return [ride.booking for ride in repair.lost]

    def report(self, vehicle, report, *details):
        self.take(repair_after_report(self.plan, report(self.plan.schedules[vehicle], *details, self.now)))

    def ride(self, booking, scheduled=0):
        return self.plan.list_rides(booking)[scheduled].ride

    def book(self, route, time, passengers=1, **more):
        """The seats that it got, or None."""
        return self.ask(request(route, time, passengers, self.booked + 1, **more))

    def ask(self, asked):
        offer = make_offer(self.plan, asked)
        if offer is None:
            return None
        assert broken_promises(offer.plan, asked, self.now) == []
        assert offer.plan.lateness.items() <= self.plan.lateness.items()
        self.take(offer.plan)
        self.booked += 1
        return self.seats(asked.booking)

    def cancel(self, booking):
        self.take(changes.cancel(self.plan, booking))

    def seats(self, booking):
        """As in "V1 09:00 x2", by departure."""
        scheduled_rides = self.plan.list_rides(booking)
        return [f"{s.vehicle} {clock(s.depart)} x{s.ride.passengers}" for s in scheduled_rides]

    def legs(self, vehicle):
        return [
            " ".join(
                [f"{leg.origin}-{leg.destination}", clock(leg.depart), *(f"#{s.booking}" for s in leg.rides)]
            )
            for leg in self.plan.schedules[vehicle].legs
        ]
