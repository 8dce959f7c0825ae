"""A question that is answered by typing, or a form of several. Typed words only ever fill in a field."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from enum import StrEnum
from typing import Any

from pydantic import BaseModel

from bot.handlers.turn import Turn, topic
from bot.views import problems
from bot.views.screen import Screen
from core.booking.trip_request import TripRequest
from core.errors import Denial, Denied
from core.office import drafts
from storage.tables import Draft

KIND = "prompt"
OPEN_FOR = timedelta(minutes=10)  # a later line is hardly an answer
LONGEST_NAME = 64
LONGEST_REMARK = 120
LONGEST_TEXT = 300


class Question(StrEnum):
    DELAY = "delay"
    NOTE = "note"
    PURPOSE = "purpose"
    GUEST = "guest"
    SEARCH = "search"
    CANCEL_REASON = "cancel_reason"
    CLOSE_REASON = "close_reason"
    MOVE_REASON = "move_reason"
    ROOM_REASON = "room_reason"
    OUTAGE_START = "outage_start"
    OUTAGE_END = "outage_end"
    POSTING = "posting"
    HIRE = "hire"
    HIRE_DAYS = "hire_days"
    RATE = "rate"
    DEPARTMENT = "department"
    NAME = "name"
    STAFF_ROW = "staff_row"
    ANNOUNCEMENT = "announcement"
    ANSWER = "answer"
    DEPARTURE = "departure"
    ARRIVAL = "arrival"


class Prompt(BaseModel):
    """The question, whatever it is about, and what has been filled in."""

    question: Question
    booking: int = 0
    job: int = 0
    ride: int = 0
    enquiry: int = 0
    aboard: bool = False
    person: int | None = None
    vehicle: str = ""
    day: date | None = None
    starts_at: datetime | None = None
    wish: TripRequest | None = None
    text: str | None = None
    request: str = ""  # that was typed with a rider's name
    weekdays: int = 0
    days: list[date] | None = None
    hours: list[int] = []
    seats: int = 0
    home: str = ""


def ask(turn: Turn, prompt: Prompt, screen: Callable[[Draft], Screen]) -> None:
    drop(turn)
    draft = drafts.begin(turn.office, turn.person, KIND, prompt)
    turn.show(screen(draft), topic(draft))


def read_prompt(draft: Draft, *questions: Question, **filled_in: Any) -> Prompt:
    """Read the prompt behind a button. Deny it unless it asks one of these questions."""
    prompt = Prompt.model_validate(draft.data | filled_in)
    if prompt.question not in questions:
        raise Denied(Denial.OUTDATED)
    return prompt


def is_recent(turn: Turn, draft: Draft) -> bool:
    return turn.said_at <= draft.updated_at + OPEN_FOR


def check_length(turn: Turn, text: str, most: int) -> bool:
    """Tell whether the text has 1 to `most` characters. If not, ask for that."""
    if not 0 < len(text) <= most:
        turn.show(problems.too_long(turn.t, most))
    return 0 < len(text) <= most


def drop(turn: Turn) -> None:
    """End the open question, if there is one, and remove its message."""
    draft = drafts.find_current(turn.office, turn.person)
    if draft and draft.kind == KIND:
        turn.take_back(topic(draft))
        drafts.end(turn.office, draft)
