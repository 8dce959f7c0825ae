"""After a rough run: what people were told, against what the database holds."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from sqlmodel import select

from benchmarks.riders import Rider, buttons, last_number
from benchmarks.stage import Stage
from bot.sandbox.telegram import Chat
from bot.views.buttons import Action
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status, trip_of
from core.planning.schedule.checker import broken_rules
from core.planning.schedule.model import OUTBOUND
from storage.tables import Booking, JobRow, Standing


def errors(stage: Stage) -> list[str]:
    """Those that the bot has logged, and its calls that Telegram would refuse."""
    logged = [line for bot in stage.processes for line in bot.output.splitlines() if " ERROR " in line]
    return logged + stage.telegram.refusals


def faults(stage: Stage, riders: list[Rider], drivers: dict[str, Chat]) -> list[str]:
    found = errors(stage)
    with stage.office() as office:
        found += broken_rules(load_plan(office))
        for rider in riders:
            found += _broken_promises(office, rider)
        for vehicle, chat in drivers.items():
            found += _unseen_jobs(office, vehicle, chat)
    return found


def _unseen_jobs(office: Office, vehicle: str, chat: Chat) -> Iterator[str]:
    shown = "\n".join(message.text for message in chat.messages)
    for job in office.session.exec(select(JobRow).where(JobRow.vehicle == vehicle)):
        time = f"{job.sets_off_at.astimezone(office.site.zone):%H:%M}"
        if job.sets_off_at > office.now and f"Set off at {time}" not in shown:
            yield f"The driver of {vehicle} has no message about job {job.id}"


def _broken_promises(office: Office, rider: Rider) -> Iterator[str]:
    stored = {b.id: b for b in office.session.exec(select(Booking).where(Booking.person_id == rider.chat.id))}
    standing = set(office.session.exec(select(Standing.id).where(Standing.person_id == rider.chat.id)))
    if standing != rider.standing_rides:
        yield f"Standing rides {rider.standing_rides} were confirmed, but {standing} are stored"
    days = Counter((b.standing_id, b.day) for b in stored.values() if b.standing_id)
    yield from (f"Standing ride {number} has {day} twice" for (number, day), n in days.items() if n > 1)
    for number in stored.keys() - rider.promises.keys():
        if not stored[number].standing_id:
            yield f"Booking {number} was never confirmed to its rider"
    for number, promise in rider.promises.items():
        booking = stored.get(number)
        if not booking or booking.status != (Status.CANCELLED if promise.cancelled else Status.BOOKED):
            yield f"Booking {number} is {booking.status if booking else 'missing'}"
            continue
        seats = sum(share.ride.passengers for share in trip_of(office, booking).part(OUTBOUND))
        if seats != (0 if promise.cancelled else booking.passengers):
            yield f"Booking {number} holds {seats} seats"
        if f"{booking.departs_at.astimezone(office.site.zone):%H:%M}" not in promise.text:
            yield f"Booking {number} has moved"


def reminders(riders: Iterable[Rider]) -> Counter[tuple[int, str]]:
    """How often each has arrived, by booking and headline.

    If the car changes while a reminder waits to be sent, the card that sounds says that instead.
    """
    return Counter(
        (last_number(data), message.text.partition("\n")[0])
        for rider in riders
        for message in rider.chat.log
        if not message.edited and message.text.startswith(("⏰", "🔄 Another car"))
        for data in buttons(message, Action.ASK_CANCEL)
    )


def delays(drivers: Iterable[Chat]) -> int:
    """Those that the bot took: it then offers to undo each."""
    return len({data for chat in drivers for message in chat.log for data in buttons(message, Action.UNDO)})


def repeats(chats: Iterable[Chat]) -> tuple[int, int]:
    """The new messages, and how many of them were the same as the one before, buttons included."""
    sent = repeated = 0
    for chat in chats:
        new = [(message.html, message.buttons) for message in chat.log if not message.edited]
        sent += len(new)
        repeated += sum(before == after for before, after in pairwise(new))
    return sent, repeated
