"""Trouble for the bot: failures and delays that a test asks for, and Telegram's flood limits."""

import math
from collections import deque

from bot.sandbox.errors import ApiError, too_many_requests

OVERALL_PER_SECOND = 30
CHAT_BURST = 4


class Faults:
    def __init__(self) -> None:
        self._failures: list[tuple[str, int | None, int, int | None]] = []
        self._stalls: list[tuple[str, float]] = []

    def fail(self, method: str, status: int, times: int, chat: int | None, retry_after: int | None) -> None:
        self._failures += [(method, chat, status, retry_after)] * times

    def stall(self, method: str, seconds: float, times: int) -> None:
        self._stalls += [(method, seconds)] * times

    def raise_if_due(self, method: str, chat: int | None) -> None:
        for index, (failing, victim, status, retry_after) in enumerate(self._failures):
            if failing == method and victim in (None, chat):
                del self._failures[index]
                raise too_many_requests(retry_after or 1) if status == 429 else ApiError(status)

    def take_delay(self, method: str) -> float:
        for index, (stalled, seconds) in enumerate(self._stalls):
            if stalled == method:
                del self._stalls[index]
                return seconds
        return 0


class Rates:
    """Thirty messages or edits in any second; and to one chat, one a second after a short burst."""

    def __init__(self) -> None:
        self._recent: deque[float] = deque(maxlen=OVERALL_PER_SECOND)
        self._rested_at: dict[int, float] = {}  # when each chat will have its whole burst back

    def spend(self, chat: int, now: float) -> None:
        rested_at = max(self._rested_at.get(chat, now), now)
        wait = rested_at - now - (CHAT_BURST - 1)
        if len(self._recent) == OVERALL_PER_SECOND:
            wait = max(wait, self._recent[0] + 1 - now)
        if wait > 0:
            raise too_many_requests(math.ceil(wait))
        self._recent.append(now)
        self._rested_at[chat] = rested_at + 1
