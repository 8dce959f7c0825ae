"""Staying within Telegram's rates."""

import time
from collections import defaultdict, deque

BURST_SECONDS = 3  # Telegram lets a short burst to one chat pass


class Pace:
    """A message counts from when its call ends. However slow the line, Telegram then sees no bunching."""

    def __init__(self, per_second: int, per_chat_second: int) -> None:
        self._per_second, self._burst = per_second, per_chat_second * BURST_SECONDS
        self._recent: deque[float] = deque()
        self._by_chat: dict[int, deque[float]] = defaultdict(deque)

    def room(self) -> int:
        """Return how many messages may be on their way now."""
        return self._per_second - len(_forget(self._recent, 1))

    def list_full_chats(self) -> set[int]:
        for chat, times in list(self._by_chat.items()):
            if not _forget(times, BURST_SECONDS):
                del self._by_chat[chat]
        return {chat for chat, times in self._by_chat.items() if len(times) >= self._burst}

    def note(self, chat: int, calls: int, answers_a_tap: bool) -> None:
        """Count calls just made. A tap's answer is not counted for its chat, so that dialogues stay quick."""
        times = [time.monotonic()] * calls
        self._recent += times
        if not answers_a_tap:
            self._by_chat[chat] += times


def _forget(times: deque[float], seconds: float) -> deque[float]:
    while times and times[0] < time.monotonic() - seconds:
        times.popleft()
    return times
