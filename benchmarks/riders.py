"""People who book at random through the bot's real buttons, and remember what they were promised."""

import asyncio
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum
from random import Random

from benchmarks.stage import PATIENCE_SECONDS, Stage
from bot.sandbox.telegram import Chat, Message
from bot.views.buttons import Action

PARTIES = (1, 1, 1, 2, 2, 3, 4, 6)
TYPES_THE_LINE, GOES_BACK, ROUND_TRIP, CONFIRMS, TAKES_ANOTHER_TIME, CANCELS = 0.2, 0.03, 0.4, 0.9, 0.6, 0.1
TRY_AGAIN = "Try again in a minute"  # while the standing rides get a new day
FOLLOWED_BY: dict[str, Action] = {
    Action.CONFIRM: Action.ASK_CANCEL,
    Action.ASK_CANCEL: Action.CANCEL,
    Action.REPEAT_FOR_GOOD: Action.STANDING,
}


class Kind(StrEnum):
    CONFIRM = "confirm"
    REFUSAL = "refusal"
    OTHER = "other"


@dataclass
class Promise:
    text: str
    at: float  # monotonic
    cancelled: bool = False


def buttons(message: Message, *actions: Action) -> list[str]:
    found = (button.data or "" for row in message.buttons for button in row)
    return [data for data in found if data.partition(":")[0] in actions]


def last_number(data: str) -> int:
    return int(data.rpartition(":")[2] or 0)


class Rider:
    """`times` gives the first and last departure to ask for.

    `double_taps` is a chance for each tap, and `repeats` that of making a standing ride of a booking.
    """

    def __init__(
        self,
        stage: Stage,
        chat: Chat,
        dice: Random,
        times: Callable[[], tuple[datetime, datetime]],
        double_taps: float = 0,
        repeats: float = 0,
    ) -> None:
        self.chat, self.promises = chat, dict[int, Promise]()
        self._stage, self._dice, self._times, self._double_taps = stage, dice, times, double_taps
        self._repeats, self.standing_rides = repeats, set[int]()
        self._screen: Message | None = None
        self._steps_seen: set[str] = set()
        self._read = len(chat.log)

    async def step(self) -> Kind:
        """Do the next thing, once, and wait for its answer."""
        screen, self._screen = self._screen, None
        for message in filter(self._is_a_new_step, self.chat.log[self._read :]):  # after a double tap
            screen = message
            self._steps_seen.update(buttons(message, Action.STOP))
        data = self._choose(screen) if screen else None
        action = data.partition(":")[0] if data else None
        read = self._read = len(self.chat.log)
        toasts = len(self.chat.toasts)
        if screen and data:
            for _ in range(1 + (self._dice.random() < self._double_taps)):
                self.chat.tap(screen, data)
        else:
            self.chat.send(self._command())
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                while not (replies := [m for m in self.chat.log[read:] if self._answers(m, screen, action)]):
                    if screen and data and any(TRY_AGAIN in toast for toast in self.chat.toasts[toasts:]):
                        self.chat.tap(screen, data)  # until it is answered, since a kill can lose a toast
                        await asyncio.sleep(2)
                    else:
                        await self._stage.telegram.changed()
        except TimeoutError as error:
            error.add_note(
                f"No answer to {data} on {screen}: {self.chat.log[read:]}, {self.chat.toasts[-1:]}"
            )
            raise
        reply = self._screen = replies[0]
        self._steps_seen.update(buttons(reply, Action.STOP))
        if data and action == Action.CANCEL:
            self.promises[last_number(data)].cancelled = True
        if action == Action.REPEAT_FOR_GOOD:
            self.standing_rides.update(map(last_number, buttons(reply, Action.STANDING)))
        if action == Action.CONFIRM:
            for cancel in buttons(reply, Action.ASK_CANCEL):
                self.promises[last_number(cancel)] = Promise(reply.text, time.monotonic())
            return Kind.CONFIRM
        return Kind.REFUSAL if buttons(reply, Action.JOIN_WAITING, Action.EXACT_TIME) else Kind.OTHER

    def _is_a_new_step(self, message: Message) -> bool:
        return bool(set(buttons(message, Action.STOP)) - self._steps_seen)

    def _answers(self, message: Message, tapped: Message | None, action: str | None) -> bool:
        """Reminders, corrections and repeated messages arrive in between."""
        if self._is_a_new_step(message):
            return True
        if not action or not tapped:
            return False
        # The answer comes as a new message if a reminder has replaced the one that was tapped.
        if message.id != tapped.id and self.chat.find(tapped.id):
            return False
        if action in FOLLOWED_BY:
            return bool(buttons(message, FOLLOWED_BY[action]))
        return action in (Action.STOP, Action.CANCEL) and not buttons(message, Action.STOP, Action.CANCEL)

    def _command(self) -> str:
        return "/book" if self._dice.random() > TYPES_THE_LINE else self.make_line()

    def make_line(self) -> str:
        dice, site = self._dice, self._stage.site
        origin, destination = dice.sample(site.station_names, 2)
        at = self._wanted().astimezone(site.zone)
        return f"/book {origin} {destination} {at:%Y-%m-%d %H:%M} {dice.choice(PARTIES)}"

    def _wanted(self) -> datetime:
        first, last = self._times()
        return first + timedelta(minutes=5 * self._dice.randint(0, (last - first) // timedelta(minutes=5)))

    def _choose(self, screen: Message) -> str | None:
        """The button to tap, or None to start afresh."""
        dice = self._dice

        def one_of(*actions: Action) -> str | None:
            return dice.choice(found) if (found := buttons(screen, *actions)) else None

        if dice.random() < GOES_BACK and (back := one_of(Action.BACK)):
            return back
        if times := buttons(screen, Action.TIME):
            wanted = self._wanted().timestamp() / 60
            return min(times, key=lambda data: abs(last_number(data) - wanted))
        if parties := buttons(screen, Action.PARTY):
            return parties[dice.choice(PARTIES) - 1]
        if buttons(screen, Action.CONFIRM):
            return one_of(Action.CONFIRM if dice.random() < CONFIRMS else Action.STOP)
        if buttons(screen, Action.QUICK_ROUND_TRIP):
            return one_of(Action.QUICK_ROUND_TRIP if dice.random() < ROUND_TRIP else Action.ONE_WAY)
        if buttons(screen, Action.EXACT_TIME) and dice.random() < TAKES_ANOTHER_TIME:
            return buttons(screen, Action.EXACT_TIME)[0]
        if buttons(screen, Action.REPEAT_FOR_GOOD):
            return one_of(Action.REPEAT_FOR_GOOD)
        if (card := buttons(screen, Action.ASK_CANCEL)) and self._repeats and dice.random() < self._repeats:
            return f"{Action.REPEAT_QUOTE}:{last_number(card[0])}:{1 << dice.randrange(7)}"  # on one weekday
        if card:
            return one_of(Action.ASK_CANCEL) if dice.random() < CANCELS else None
        return one_of(Action.STATION, Action.STATION_PAGE, Action.DWELL, Action.CANCEL) or one_of(Action.STOP)
