"""What is valid in a site but is probably a mistake, so that somebody should look at it."""

from collections.abc import Iterator
from itertools import combinations
from statistics import median

from core.phrases import Phrase
from core.site.clock import DAY
from core.site.config import GUESSED_MINUTES, Site
from core.site.coordinates import Point, estimate_km, estimate_minutes, measure_metres
from core.site.values import from_to
from core.site.zones import find_city

FAR_KM, TIMES_FARTHER = 100, 10  # from the middle of the site; than its other stations are
FAR_FROM_THE_ZONE_KM = 1000
FASTEST = 140  # km/h, in a straight line
LONGEST_MINUTES = 360


def list_questions(site: Site) -> list[str]:
    doubted = dict(_question_points(site))
    return [*doubted.values(), *_question_roads(site, set(doubted)), *_question_shifts(site)]


def list_guesses(site: Site) -> list[str]:
    """Say which stations have roads with nothing to go by."""
    given = {frozenset((s.name, other)) for s in site.stations for other in (*s.minutes_to, *s.km_to)}
    unknown = (road for road in combinations(site.station_names, 2) if frozenset(road) not in given)
    names = dict.fromkeys(name for road in unknown for name in road if name not in site.positions)
    return [
        Phrase(
            "{place} has no coordinates, so its drives with no time are taken as {n} minutes.",
            place=name,
            n=GUESSED_MINUTES,
        )
        for name in names
    ]


def _measure_km(a: Point, b: Point) -> float:
    return measure_metres(a, b) / 1000


def _question_points(site: Site) -> Iterator[tuple[str, str]]:
    if not (points := site.positions):
        return
    middle = median(point[0] for point in points.values()), median(point[1] for point in points.values())
    usual, city = median(_measure_km(point, middle) for point in points.values()), find_city(site.timezone)
    for name, point in points.items():
        away, swapped = _measure_km(point, middle), (point[1], point[0])
        is_far = away > max(FAR_KM, TIMES_FARTHER * usual)
        is_abroad = city and _measure_km(point, city) > max(
            FAR_FROM_THE_ZONE_KM, 2 * _measure_km(swapped, city)
        )
        if is_abroad or (is_far and _measure_km(swapped, middle) < away / 2):
            yield (
                name,
                Phrase(
                    "{place} lies far from where it is expected. Are its latitude and longitude swapped?",
                    place=name,
                ),
            )
        elif is_far:
            yield (
                name,
                Phrase(
                    "{place} lies {n} km from the other places. Are its coordinates right?",
                    place=name,
                    n=round(away),
                ),
            )


def _question_roads(site: Site, doubted: set[str]) -> Iterator[str]:
    """Ask once about each road. The distance from a `doubted` point proves nothing."""
    service, points = site.service, {name: p for name, p in site.positions.items() if name not in doubted}
    days = [
        from_to(service.opens, service.closes),
        *(p for day in service.hours.by_weekday for p in day or ()),
    ]
    longest = min(max(end - start for start, end in days) // 2, LONGEST_MINUTES)
    asked = set()
    for station in site.stations:
        a = station.name
        for b in dict.fromkeys([*station.minutes_to, *station.km_to]):
            minutes, km, question = station.minutes_to.get(b), station.km_to.get(b), None
            if a in points and b in points:
                crow = _measure_km(points[a], points[b])
                slowest = 4 * estimate_minutes(estimate_km(points[a], points[b])) + 30
                if minutes and not 60 * crow / FASTEST <= minutes <= slowest:
                    question = Phrase(
                        "{start} to {end} takes {n} minutes, but they are {km} km apart. Is that right?",
                        start=a,
                        end=b,
                        n=minutes,
                        km=round(crow),
                    )
                elif km is not None and not 0.8 * crow - 1 <= km <= 5 * crow + 10:
                    question = Phrase(
                        "{start} to {end} is {n} km by road, but they are {km} km apart. Is that right?",
                        start=a,
                        end=b,
                        n=round(km),
                        km=round(crow),
                    )
            if minutes and minutes > longest and not question:
                question = Phrase(
                    "{start} to {end} takes {n} minutes, which is much of a working day. Is the unit right?",
                    start=a,
                    end=b,
                    n=minutes,
                )
            if question and (b, a) not in asked:
                asked.add((a, b))
                yield question


def _question_shifts(site: Site) -> Iterator[str]:
    """Ask about a shift from the morning to the next morning: whoever writes "8-4" means the afternoon."""
    _, closes = from_to(site.service.opens, site.service.closes)
    for vehicle in site.vehicles:
        periods = (
            [period for day in vehicle.shift.by_weekday for period in day or ()] if vehicle.shift else []
        )
        if any(start <= DAY // 2 and max(DAY, closes) < end < start + DAY for start, end in periods):
            yield Phrase(
                "The shift of {car} ends the next morning. If the afternoon is meant, write 16:00 and not 4.",
                car=vehicle.name,
            )
