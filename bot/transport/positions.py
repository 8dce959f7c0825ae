"""Positions wait here, in memory and apart from the inbox. If one is lost, the next soon comes."""

import asyncio
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

from bot.transport.desk import Bell, Desk
from bot.transport.trouble import alert_admins, log, log_error
from core.driving.positions import Device, take_fixes
from core.tracking.sightings import Fix, make_fix
from storage.database import StorageError

FIXES_KEPT = 3  # of a device; it takes more than one to see that a vehicle stands
DEVICES_AT_A_TIME = 8  # so that no tap waits long
PAUSE_A_VEHICLE = 0.004  # seconds; a larger fleet's fixes are gathered for longer, and taken together
MORE_GATHERING = 1.2  # seconds, unless a tracker waits for its answer

Fixes = dict[Device, list[Fix | None]]


class Positions:
    def __init__(self, desk: Desk) -> None:
        self._desk, self._arrived, self._hurried = desk, Bell(), Bell()
        self._waiting: Fixes = {}
        self._answers: dict[Device, asyncio.Future[bool]] = {}
        self._newest_share: dict[int, int] = {}  # by person, the message
        self._is_busy = False

    @property
    def is_idle(self) -> bool:
        return not self._waiting and not self._is_busy

    def hurry(self) -> None:
        """Take the waiting fixes without gathering more."""
        if self._waiting:
            self._hurried.ring()

    def add(self, device: Device, *fixes: Fix | None) -> None:
        """Keep the device's newest fixes. None says that it has stopped."""
        kept = self._waiting.setdefault(device, [])
        kept += fixes
        if None not in kept:
            kept.sort(key=lambda fix: fix.at if fix else 0)
        del kept[:-FIXES_KEPT]
        self._arrived.ring()

    async def add_if_known(self, device: Device, *fixes: Fix) -> bool:
        """Add a tracker's fixes, and wait to hear whether it is any vehicle's."""
        self.add(device, *fixes)
        self.hurry()
        if device not in self._answers:
            self._answers[device] = asyncio.get_running_loop().create_future()
        return await asyncio.shield(self._answers[device])

    def take_update(self, update: dict[str, Any]) -> bool:
        """Take a move of a live location, or its end. Return False for any other update from Telegram."""
        match update.get("message"):
            case {"location": {"live_period": _}, "from": {"id": int(person)}, "message_id": int(number)}:
                if "forward_origin" not in update["message"]:
                    self._newest_share[person] = number
                    # If the end of their last share still waits, it would end this one.
                    self._waiting.pop(Device(telegram_id=person), None)
        message: Any = update.get("edited_message")
        match message:
            case {"location": dict(place), "from": {"id": int(person)}, "message_id": int(number)}:
                is_own = "forward_origin" not in message and message.get("chat", {}).get("type") == "private"
                if is_own and number >= self._newest_share.get(person, 0):
                    self._take_move(Device(telegram_id=person), place, message.get("edit_date"))
                return True
        return False

    def _take_move(self, device: Device, place: dict[str, Any], at: Any) -> None:
        if "live_period" not in place:
            self.add(device, None)
            return
        with suppress(ValueError):
            accuracy = place.get("horizontal_accuracy")
            self.add(device, make_fix(at, place.get("latitude"), place.get("longitude"), accuracy))

    async def run(self) -> None:
        while True:
            if not self._waiting:
                await self._arrived.wait(60)
            while self._waiting:
                await self._desk.give_way()
                devices = list(islice(self._waiting, DEVICES_AT_A_TIME))
                await self._answer({device: self._waiting.pop(device) for device in devices})
                if len(devices) == DEVICES_AT_A_TIME:
                    await asyncio.sleep(PAUSE_A_VEHICLE * len(devices))
                else:
                    await asyncio.sleep(PAUSE_A_VEHICLE * len(self._desk.company.site.vehicles))
                    await self._hurried.wait(MORE_GATHERING)

    async def _answer(self, fixes: Fixes) -> None:
        answers = {device: self._answers.pop(device) for device in fixes if device in self._answers}
        self._is_busy = True
        try:
            unknown = await self._take(fixes)
        finally:
            self._is_busy = False
        for device, answer in answers.items():
            answer.set_result(device not in unknown)

    async def _take(self, fixes: Fixes) -> set[Device]:
        try:
            return await self._desk.run(partial(take_fixes, fixes=fixes))
        except StorageError as error:
            log.error("Cannot take positions: %s", error)
        except Exception as error:
            if len(fixes) > 1:  # one vehicle's trouble must not hide the others
                return {device for one in fixes.items() for device in await self._take(dict([one]))}
            reference = log_error("taking a position", error)
            with suppress(StorageError):
                await self._desk.run(lambda office: alert_admins(office, reference))
        return set()
