"""Limiting how often anybody may ask."""

import time
from collections import Counter
from collections.abc import Hashable

SECONDS = 60


class RateLimit:
    """Counts requests by who made them, and starts again each minute."""

    def __init__(self) -> None:
        self._counts, self._since = Counter[Hashable](), time.monotonic()

    def allows(self, who: Hashable, a_minute: int) -> bool:
        if time.monotonic() > self._since + SECONDS:
            self._counts, self._since = Counter(), time.monotonic()
        self._counts[who] += 1
        return self._counts[who] <= a_minute
