"""Whether the bot is really working, as opposed to merely running."""

import time

PATIENCE_SECONDS = 90  # more than two long polls


class Health:
    def __init__(self, *parts: str) -> None:
        self._beats = dict.fromkeys(parts, time.monotonic())

    def beat(self, part: str) -> None:
        self._beats[part] = time.monotonic()

    def stalled(self) -> list[str]:
        return [part for part, beat in self._beats.items() if time.monotonic() - beat > PATIENCE_SECONDS]
