"""Whether the bot is really working, as opposed to merely running."""

from datetime import timedelta

from core.office.company import Clock

PATIENCE = timedelta(seconds=90)  # more than two long polls


class Health:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._beats = dict.fromkeys(("receiving", "handling", "sending", "sweeps"), clock())
        self.backups_fail = False
        self.telegram_is_down = False
        self.bot_name: str | None = None  # once Telegram has answered

    def beat(self, part: str) -> None:
        self._beats[part] = self._clock()

    def stalled(self) -> list[str]:
        """List the silent parts. A future beat counts: the scheduler sleeps if the clock goes back."""
        silent = [part for part, beat in self._beats.items() if abs(self._clock() - beat) > PATIENCE]
        return [*silent, "backups"] if self.backups_fail else silent
