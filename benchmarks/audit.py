"""What people were told, against what the database holds after a rough run, or what was driven in traffic."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from itertools import pairwise
from statistics import fmean

from sqlmodel import select

from benchmarks.riders import Rider, buttons, last_number
from benchmarks.stage import Stage
from bot.sandbox.telegram import Chat
from bot.views.buttons import Action
from core.office.office import Office
from core.office.plans import load_plan
from core.office.rides import Status, trip_of
from core.planning.schedule.checker import broken_rules
from core.planning.schedule.model import OUTBOUND, Leg
from core.simulation.replay import Answer, Run
from storage.tables import Booking, JobRow, Standing

PUNCTUAL = 5  # minutes after its promise within which a ride counts as on time

Journeys = dict[int, list[Leg]]  # a booking's rides by their ids, each with the legs that it was aboard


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
    days = Counter(
        (b.standing_id, b.day) for b in stored.values() if b.standing_id and b.status == Status.BOOKED
    )
    yield from (f"Standing ride {number} has {day} twice" for (number, day), n in days.items() if n > 1)
    for number in stored.keys() - rider.promises.keys():
        if not stored[number].standing_id:
            yield f"Booking {number} was never confirmed to its rider"
    for number, promise in rider.promises.items():
        booking = stored.get(number)
        if not booking or booking.status != (Status.CANCELLED if promise.cancelled else Status.BOOKED):
            yield f"Booking {number} is {booking.status if booking else 'missing'}"
            continue
        seats = sum(scheduled.ride.passengers for scheduled in trip_of(office, booking).part(OUTBOUND))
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


def check_driving(run: Run) -> list[str]:
    """List the rules that a replay in traffic broke, from its real drives alone. Lateness breaks none."""
    found = [f"{name}: {fault}" for name in run.legs for fault in _check_vehicle(run, name)]
    journeys = _list_journeys(run)
    for booking, answer in enumerate(run.answers):
        found += (
            f"Request {answer.row.id}: {fault}" for fault in _check_answer(run, answer, journeys[booking])
        )
    return found


def _list_journeys(run: Run) -> dict[int, Journeys]:
    journeys: dict[int, Journeys] = defaultdict(lambda: defaultdict(list))
    for legs in run.legs.values():
        for leg in legs:
            for ride in leg.rides:
                journeys[ride.booking][ride.id].append(leg._replace(rides=(ride,)))
    return journeys


def _check_vehicle(run: Run, name: str) -> Iterator[str]:
    """A vehicle begins each day at home. The drive there is not among its legs."""
    vehicle, day_of = run.site.fleet[name], run.site.calendar.service_day
    before = Leg(vehicle.home, vehicle.home, 0, 0)
    for leg in run.legs[name]:
        is_first = not before.depart or day_of(before.depart) != day_of(leg.depart)
        if leg.origin != before.destination and not (is_first and leg.origin == vehicle.home):
            yield f"sets off from where it is not, at minute {leg.depart}"
        if leg.depart < before.arrive:
            yield f"sets off before it has arrived, at minute {leg.depart}"
        if leg.load > vehicle.seats:
            yield f"has too few seats at minute {leg.depart}"
        real = run.traffic and run.traffic.minutes(leg.origin, leg.destination, leg.depart)
        if real and leg.minutes < real:
            yield f"is faster than the traffic at minute {leg.depart}"
        before = leg


def _check_answer(run: Run, answer: Answer, journeys: Journeys) -> Iterator[str]:
    row, seats = answer.row, Counter[int]()
    for legs in journeys.values():
        (ride,) = legs[0].rides
        seats[ride.part] += ride.passengers
        if any(before.destination != leg.origin for before, leg in pairwise(legs)):
            yield "is not aboard all the way"
    if seats != {ride.part: row.passengers for ride in answer.rides}:
        yield f"has other seats than were confirmed: {dict(seats)}"
        return
    ready = answer.booked
    for part in sorted(seats):
        promised = [ride for ride in answer.rides if ride.part == part]
        driven = _select_part(journeys, part)
        road = (
            (row.origin, row.destination)
            if part == OUTBOUND
            else (row.destination, row.return_to or row.origin)
        )
        if any((legs[0].origin, legs[-1].destination) != road for legs in driven):
            yield "rides between other stations than it asked for"
        if min(legs[0].depart for legs in driven) < max(ready, min(ride.departs for ride in promised)):
            yield "leaves before its promised time, or before its riders can be there"
        shift = max(abs(ride.departs - answer.request.time) for ride in promised)
        if part == OUTBOUND and shift > run.site.service.window_minutes:
            yield "was promised a time outside its window"
        ready = max(legs[-1].arrive for legs in driven)


def _select_part(journeys: Journeys, part: int) -> list[list[Leg]]:
    return [legs for legs in journeys.values() if legs[0].rides[0].part == part]


def score_driving(run: Run, days: Sequence[date]) -> dict[str, str]:
    """Score these days' ways out against what was confirmed. A split party counts by its last vehicle."""
    journeys = _list_journeys(run)
    asked = {booking: answer for booking, answer in enumerate(run.answers) if answer.day in days}
    leaves_late, arrives_late, promised_minutes = [], [], []
    for booking, answer in asked.items():
        if promised := [ride for ride in answer.rides if ride.part == OUTBOUND]:
            departs, latest = max(ride.departs for ride in promised), max(ride.latest for ride in promised)
            driven = _select_part(journeys[booking], OUTBOUND)
            leaves_late.append(max(legs[0].depart for legs in driven) > departs + PUNCTUAL)
            arrives_late.append(max(legs[-1].arrive for legs in driven) > latest + PUNCTUAL)
            promised_minutes.append(latest - departs)
    return {
        "Accepted": f"{len(promised_minutes) / len(asked):.2%}",
        "Leaves late": f"{fmean(leaves_late):.2%}",
        "Arrives late": f"{fmean(arrives_late):.2%}",
        "Promised minutes": f"{fmean(promised_minutes):.1f}",
    }
