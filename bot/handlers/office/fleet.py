"""An admin's dealings with vehicles."""

from contextlib import suppress
from datetime import datetime

from bot.handlers import prompts
from bot.handlers.arguments import StationName, VehicleName
from bot.handlers.office import times
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views import general
from bot.views.buttons import Action
from bot.views.office import disruptions as disruption_view
from bot.views.office import fleet as view
from bot.views.problems import rechecked
from bot.views.screen import Screen
from bot.views.undoing import undo_row
from core.dispatch import crews, hires, outages
from core.dispatch.disruptions import Disruption
from core.dispatch.status import VehicleStatus, read_fleet_status
from core.driving.sheets import find_shift_day
from core.office import drafts
from core.office.jobs import list_whole_jobs
from core.office.plans import require_vehicle
from core.office.previews import Preview, StalePreview
from core.office.rides import list_named_bookings
from core.site.clock import DAY, instant_of
from core.text import fold
from storage.tables import Person, Posting


def read_vehicle_name(turn: Turn, text: str) -> str | None:
    """Return the vehicle that the text names. If there is none, tell the person and return None."""
    name = next((name for name in turn.site.fleet if fold(name) == fold(text)), None)
    if name is None:
        turn.show(view.no_such_vehicle(turn.t, text))
    return name


def fleet_command(turn: Turn, text: str) -> None:
    if not text:
        show_fleet(turn, 0)
    elif vehicle := read_vehicle_name(turn, text):
        show_vehicle(turn, vehicle)


def show_fleet(turn: Turn, page: int) -> None:
    turn.show(view.overview(turn.t, read_fleet_status(turn.office), turn.office.now, page))


def _find_status(turn: Turn, vehicle: str) -> VehicleStatus:
    return next(
        status for status in read_fleet_status(turn.office) if status.schedule.vehicle.name == vehicle
    )


def list_crew(turn: Turn, vehicle: str) -> list[tuple[Posting, Person]]:
    postings = crews.list_postings(turn.office, Posting.vehicle == vehicle)
    return [(posting, turn.office.find(Person, posting.person_id)) for posting in postings]


def show_vehicle(turn: Turn, vehicle: VehicleName) -> None:
    office, status = turn.office, _find_status(turn, vehicle)
    out, day = outages.list_outages(office, vehicle), find_shift_day(office, vehicle)
    hire = hires.find_hire(office, vehicle)
    turn.show(
        view.vehicle(
            turn.t, status, list_crew(turn, vehicle), out, day, hires.list_days(hire) if hire else []
        )
    )


def ask_outage_start(turn: Turn, vehicle: VehicleName) -> None:
    office = turn.office
    jobs = list_whole_jobs(_find_status(turn, vehicle).schedule, office.minute - DAY, office.minute)
    ends = (instant_of(job.end) for job in jobs if job.end > office.minute)
    screen = disruption_view.outage_start(turn.t, vehicle, office.now, next(ends, None))
    prompts.ask(turn, Prompt(question=Question.OUTAGE_START, vehicle=vehicle), lambda _: screen)


def ask_outage_end(turn: Turn, vehicle: VehicleName, starts_at: datetime) -> None:
    prompt = Prompt(question=Question.OUTAGE_END, vehicle=vehicle, starts_at=starts_at)
    prompts.ask(turn, prompt, lambda _: disruption_view.outage_end(turn.t, vehicle, starts_at))


def outage_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    """Read an outage's start or its end, whichever was asked for, or else its whole period."""
    require_vehicle(turn.office, prompt.vehicle)
    try:
        starts_at, ends_at = times.read_period(turn, text, prompt.starts_at, prompt.day)
    except times.Unclear as unclear:
        prompt.day, prompt.starts_at = unclear.day or prompt.day, unclear.start or prompt.starts_at
        drafts.begin(turn.office, turn.person, prompts.KIND, prompt)
        turn.show(general.plain(unclear.problem))
        return
    starts_at = max(starts_at, turn.office.now)
    if ends_at is None:
        ask_outage_end(turn, prompt.vehicle, starts_at)
    elif ends_at <= starts_at:
        turn.show(general.plain(disruption_view.ends_too_soon(turn.t)))
    else:
        prompts.drop(turn)
        preview_outage(turn, prompt.vehicle, starts_at, ends_at)


def preview_outage(turn: Turn, vehicle: VehicleName, starts_at: datetime, ends_at: datetime | None) -> None:
    take_out(turn, vehicle, starts_at, ends_at, None)


def take_out(
    turn: Turn, vehicle: VehicleName, starts_at: datetime, ends_at: datetime | None, seen: int | None
) -> None:
    office, event = turn.office, view.period(turn.t, starts_at, ends_at)
    if seen is not None:
        with suppress(StalePreview):
            effect, undo = outages.take_out(office, turn.person, vehicle, starts_at, ends_at, seen)
            screen = disruption_view.done(turn.t, vehicle, event, name_effects(turn, effect))
            screen = _add_rescue_steps(turn, screen, vehicle, effect)
            turn.show(Screen(screen.lines, [undo_row(turn.t, undo), *screen.rows]))
            return
    preview = outages.preview_outage(office, turn.person, vehicle, starts_at, ends_at)
    screen = _preview(turn, vehicle, event, preview, seen, Action.TAKE_OUT, starts_at, ends_at)
    turn.show(_add_rescue_steps(turn, screen, vehicle, preview.effect))


def _add_rescue_steps(turn: Turn, screen: Screen, vehicle: str, effect: Disruption) -> Screen:
    if not effect.on_board:
        return screen
    heading_for = effect.before.schedules[vehicle].position.station
    return disruption_view.with_rescue_steps(turn.t, screen, heading_for, not effect.left_behind)


def put_back(turn: Turn, outage: int) -> None:
    """End the outage. Its Undo takes the vehicle out again, and asks first if a ride was booked since."""
    rest = outages.put_back(turn.office, turn.person, outage)
    if rest.vehicle in turn.site.fleet:
        show_vehicle(turn, rest.vehicle)
        turn.leave_message()
        turn.show(disruption_view.put_back(turn.t, rest), f"back:{outage}", silent=True)


def ask_position(turn: Turn, vehicle: VehicleName, page: int) -> None:
    turn.show(disruption_view.position(turn.t, vehicle, page))


def preview_position(turn: Turn, vehicle: VehicleName, station: StationName) -> None:
    relocate(turn, vehicle, station, None)


def relocate(turn: Turn, vehicle: VehicleName, station: StationName, seen: int | None) -> None:
    event = disruption_view.stands_at(turn.t, station)
    if seen is not None:
        with suppress(StalePreview):
            effect = outages.relocate(turn.office, turn.person, vehicle, station, seen)
            turn.show(disruption_view.done(turn.t, vehicle, event, name_effects(turn, effect)))
            return
    preview = outages.preview_relocation(turn.office, turn.person, vehicle, station)
    turn.show(_preview(turn, vehicle, event, preview, seen, Action.RELOCATE, station))


def _preview(
    turn: Turn,
    vehicle: str,
    event: str,
    preview: Preview[Disruption],
    seen: int | None,
    confirm: Action,
    *arguments: str | datetime | None,
) -> Screen:
    screen = disruption_view.preview(
        turn.t,
        vehicle,
        event,
        name_effects(turn, preview.effect),
        confirm,
        vehicle,
        *arguments,
        preview.digest,
    )
    return rechecked(turn.t, seen, screen)


def name_effects(turn: Turn, effect: Disruption) -> disruption_view.Effects:
    moved, lost = (list_named_bookings(turn.office, numbers) for numbers in (effect.moved, effect.lost))
    return disruption_view.Effects(moved, lost, effect.lost_ways_back)
