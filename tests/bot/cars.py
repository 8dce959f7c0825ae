"""A made-up car on a map of the rig's three stations, whose driver shares a live location."""

from datetime import timedelta

from tests.bot.rig import STATIONS

PLACES = {"Head office": (35.70, 51.40), "Depot": (35.76, 51.40), "Plant": (35.76, 51.47)}
ON_THE_MAP = [station | {"position": list(PLACES[station["name"]])} for station in STATIONS]
STEP = timedelta(seconds=30)


def between(origin, destination, share):
    return tuple(a + share * (b - a) for a, b in zip(PLACES[origin], PLACES[destination], strict=True))


class Car:
    """Its clock is the world's. It sends a fix every 30 seconds while it drives or stands."""

    def __init__(self, driver, station):
        self.driver, self.world, self.point = driver, driver.world, PLACES[station]
        driver.chat.share_location(self.point, live_period=8 * 3600)
        self.world.settle()

    def step(self, point):
        self.world.now += STEP
        self.point = point
        self.driver.chat.move(point)
        self.world.settle()
        if self.world.now.second:  # the plan's minute has begun
            self.world.sweep()

    def stand(self, minutes):
        for _ in range(2 * minutes):
            self.step(self.point)

    def drive(self, origin, destination, minutes, first=0.0, last=1.0):
        """Drive from one share of the way to another."""
        for step in range(1, 2 * minutes + 1):
            self.step(between(origin, destination, first + (last - first) * step / (2 * minutes)))
