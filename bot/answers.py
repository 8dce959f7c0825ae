"""What a person has answered so far in the booking dialogue. It is the draft's content."""

from dataclasses import asdict, fields
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from pydantic import BaseModel

from core.booking.quotes import Terms
from core.booking.trip_request import ELSEWHERE, TripRequest


class Step(StrEnum):
    """In the order of asking. Each but the last names the answer that it gives."""

    ORIGIN = "origin"
    DESTINATION = "destination"
    ADDRESS = "address"
    PARTY = "passengers"
    TIME = "time"
    TRIP = "round_trip"
    DWELL = "dwell"
    FINAL = "final"
    NEXT_STOP = "next_stop"
    NEXT_STAY = "next_stay"
    DEPARTMENT = "department"
    PURPOSE = "purpose"
    OFFER = "offer"


class Source(BaseModel):
    """The answers before a typed message and after it, in case it is edited."""

    before: dict[str, Any]
    after: dict[str, Any]


class Answers(BaseModel):
    origin: str | None = None
    destination: str | None = None
    passengers: int | None = None
    time: datetime | None = None
    round_trip: bool | None = None
    dwell: int | None = None
    final: str | None = None
    address: str | None = None
    department: str | None = None
    purpose: str | None = None
    also_asked: tuple[Step, ...] = ()  # of those two, by the site's rules
    # A further stay, while one is being added, or changed at that place in `via`
    stay_changed: int | None = None
    adding: bool = False
    next_stop: str | None = None
    next_stay: int | None = None

    via: tuple[tuple[str, int], ...] = ()
    day: date | None = None
    arrive_by: bool = False
    together: bool = False
    guest: str | None = None
    replaces: int | None = None
    replaces_as: int | None = None
    demand: int | None = None
    exact: bool = False
    note: str | None = None
    colleague: int | None = None
    standing: int | None = None
    reason: str | None = None
    standing_day: date | None = None
    onward: bool = False  # it changes the rule of that standing ride, and not one day
    weekdays: int = 0  # on which they asked to ride every week, one bit each
    unclear: str | None = None  # a text that may be a change or another ride
    # What typed text may have meant
    guesses: dict[Step, tuple[str, ...]] = {}
    times: tuple[datetime, ...] = ()
    days: tuple[date, ...] = ()
    dwells: tuple[int, ...] = ()
    until: tuple[int, ...] = ()  # minutes after midnight. A single one stays, and gives the dwell at any time
    sources: dict[int, Source] = {}  # by message
    # The offer on the screen, and whether it took the place of one that had just been confirmed
    terms: Terms | None = None
    terms_by_day: dict[date, Terms] | None = None  # for a change to a rule
    requoted: bool = False

    @classmethod
    def of(cls, request: TripRequest) -> "Answers":
        round_trip = request.dwell is not None
        final = (request.final or request.origin) if round_trip else None
        until = () if request.until is None else (request.until,)
        return cls(**asdict(request) | {"round_trip": round_trip, "final": final, "until": until})

    @property
    def is_errand(self) -> bool:
        return self.destination == ELSEWHERE

    @property
    def is_a_change(self) -> bool:
        return bool(self.replaces or self.onward)

    @property
    def last_stay(self) -> str | None:
        return self.via[-1][0] if self.via else self.destination

    @property
    def steps(self) -> list[Step]:
        needed = {
            Step.ADDRESS: self.is_errand,
            Step.TRIP: not self.is_errand,
            **dict.fromkeys((Step.DWELL, Step.FINAL), self.round_trip),
            **dict.fromkeys((Step.NEXT_STOP, Step.NEXT_STAY), self.round_trip and self.adding),
            **{step: step in self.also_asked for step in (Step.DEPARTMENT, Step.PURPOSE)},
        }
        return [step for step in Step if needed.get(step, True)]

    @property
    def step(self) -> Step:
        """Return the first step that has no answer yet."""
        return next(step for step in self.steps if step is Step.OFFER or getattr(self, step) is None)

    def given(self) -> dict[str, Any]:
        """Return the answers themselves, without the offer and the record of typed messages."""
        return self.model_dump(
            mode="json", exclude={"sources", "terms", "terms_by_day", "requoted", "demand"}
        )

    def tidy(self) -> None:
        """Make the answers agree with each other, and add a further stay once it is complete."""
        self.round_trip = self.is_errand or self.round_trip
        if self.next_stop and self.next_stay is not None:
            place = len(self.via) if self.stay_changed is None else self.stay_changed
            self.via = *self.via[:place], (self.next_stop, self.next_stay), *self.via[place + 1 :]
            self.adding, self.next_stop, self.next_stay, self.stay_changed = False, None, None, None
        if self.via and (self.is_errand or not self.round_trip or self.via[0][0] == self.destination):
            self.via = ()
        if self.final == self.last_stay:
            self.final = None
        if self.until:
            self.dwell = None

    def go_back(self) -> None:
        if self.step is Step.NEXT_STOP or self.stay_changed is not None:
            self.adding, self.next_stop, self.stay_changed = False, None, None
            return
        if self.step is Step.OFFER and self.via:
            self.via = self.via[:-1]
            return
        previous = self.steps[max(self.steps.index(self.step) - 1, 0)]
        if previous is Step.FINAL and self.final == self.origin:
            previous = Step.DWELL
        if previous is Step.DESTINATION and self.is_errand:
            self.round_trip = None
        setattr(self, previous, None)
        self.dwells = ()
        if previous in (Step.TRIP, Step.DWELL):
            self.dwell, self.final, self.until, self.via = None, None, (), ()

    def request(self) -> TripRequest:
        assert self.origin and self.destination and self.passengers and self.time, "only at the offer"
        given: dict[str, Any] = {field.name: getattr(self, field.name) for field in fields(TripRequest)} | {
            "final": None if self.final == self.origin else self.final,
            "until": self.until[0] if self.until and not self.is_errand else None,
            "address": self.address if self.is_errand else None,
        }
        return TripRequest(**given if self.round_trip else given | dict.fromkeys(("dwell", "final", "until")))
