"""The booking dialogue's one move: store the answers, and show the first step that is still open.

origin → destination → people → time → one way ─────────────────────→ offer ⇄ refusal
             └ errand's address      └ round trip → dwell → final ─┘    ⇅
                                                          next stop → next stay

Before the offer, a site may ask who pays for a guest, and what the ride is for. The offer takes a search,
so `quoting` makes it once this transaction is over.
"""

from datetime import date

from markupsafe import escape

from bot.answers import Answers, Step
from bot.handlers.turn import Turn, topic
from bot.views import problems
from bot.views.rider import questions
from bot.views.screen import Screen
from core.booking import habits, quotes
from core.booking.trip_request import TripRequest
from core.dispatch.departments import list_departments
from core.errors import Denial, Denied
from core.office import days, drafts
from core.office.notices import Notice
from core.office.rides import list_usual_stations
from core.site.clock import DAY, minute_of
from storage.tables import Booking, Draft

KIND = "ride"


def read_answers(draft: Draft) -> Answers:
    return Answers.model_validate(draft.data)


def begin(turn: Turn, answers: Answers, problem: str | None = None) -> None:
    if (
        not (answers.guest or answers.replaces or answers.standing)
        and quotes.count_bookings_left(turn.office, turn.person) <= 0
    ):
        raise Denied(Denial.TOO_MANY_BOOKINGS)
    if answers.replaces:
        answers.replaces_as = TripRequest.of(turn.office.find(Booking, answers.replaces)).digest
    proceed(turn, drafts.begin(turn.office, turn.person, KIND, answers), answers, problem)


def proceed(turn: Turn, draft: Draft, answers: Answers, problem: str | None = None, page: int = 0) -> None:
    """Store the answers and ask the next question. When none is left, queue the quote."""
    answers.terms = answers.terms_by_day = answers.unclear = None
    answers.also_asked = _list_also_asked(turn, answers)
    answers.tidy()
    if answers.step is Step.DWELL:
        problem = _settle_dwell(turn, answers) or problem
    drafts.advance(turn.office, draft, answers)
    if answers.step is Step.OFFER:
        quotes.check_limits(turn.office, turn.person, answers.request())
        facts = {"draft": draft.id, "version": draft.version, "problem": problem and escape(problem)}
        turn.send_later(Notice.QUOTE, edits=turn.tapped_message, **facts)
    else:
        turn.show(problems.complaining(problem, _make_question(turn, draft, answers, page)), topic(draft))


def _list_also_asked(turn: Turn, answers: Answers) -> tuple[Step, ...]:
    is_new = not (answers.replaces or answers.standing)
    asked = {
        Step.DEPARTMENT: is_new and answers.guest and not answers.colleague and list_departments(turn.office),
        Step.PURPOSE: is_new and turn.site.service.require_purpose,
    }
    return tuple(step for step, is_asked in asked.items() if is_asked)


def _settle_dwell(turn: Turn, answers: Answers) -> str | None:
    """Turn a typed stay into minutes, and return what is wrong with it, if anything.

    A typed stay waits until the arrival is known, since "until 14:00" counts from it.
    """
    site, dwells, until = turn.site, answers.dwells, answers.until
    if until:
        request, roads = answers.request(), turn.office.staffing.roads.cautious
        leaves = request.departure(site).astimezone(site.zone)
        away, end = min(((end - leaves.hour * 60 - leaves.minute) % DAY, end) for end in until)
        drive = (
            0 if answers.is_errand else roads.minutes(request.origin, request.destination, minute_of(leaves))
        )
        dwells, until = (away - drive,), (end,)
    possible = tuple(
        dwell for dwell in dwells if answers.is_errand <= dwell <= find_longest_stay(turn, answers)
    )
    answers.until, answers.dwells = until if possible else (), possible if len(possible) > 1 else ()
    if len(possible) == 1:
        answers.dwell = possible[0]
        no_choice = len(site.stations) == 2 or answers.is_errand
        answers.final = (answers.final or answers.origin) if no_choice else answers.final
    elif dwells and not possible:
        too_soon = until and not answers.is_errand
        return questions.back_too_soon(turn.t) if too_soon else questions.dwell_too_long(turn.t, answers)
    return None


def find_longest_stay(turn: Turn, answers: Answers) -> int:
    if answers.is_errand:
        return turn.site.service.errand_minutes or 0
    opens, closes = turn.site.service.hours_on(answers.day or turn.office.today)
    return closes - opens


def _make_question(turn: Turn, draft: Draft, answers: Answers, page: int) -> Screen:
    t, office = turn.t, turn.office
    match answers.step:
        case Step.PARTY:
            return questions.party(t, draft, answers)
        case Step.TIME if answers.times:
            return questions.which_time(t, draft, answers)
        case Step.TIME if answers.days:
            return questions.which_day(t, draft, answers, answers.days, 0, turn.site.day_of(office.now))
        case Step.TIME:
            dates = list_open_dates(turn)
            day = answers.day or choose_default_day(turn, dates)
            return questions.time(t, draft, answers, day, dates, office.now)
        case Step.TRIP:
            return questions.trip(t, draft, answers)
        case Step.ADDRESS:
            return questions.address(t, draft, answers)
        case Step.DEPARTMENT:
            return questions.department(t, draft, answers, list_departments(office))
        case Step.PURPOSE:
            return questions.purpose(t, draft, answers)
        case Step.DWELL | Step.NEXT_STAY:
            return questions.dwell(t, draft, answers)
        case _:
            fresh = answers.given() == Answers(also_asked=answers.also_asked).given()
            again = habits.repeat_last_ride(office, turn.person) if fresh else None
            return questions.station(t, draft, answers, list_stations(turn, answers), page, again)


def list_stations(turn: Turn, answers: Answers) -> list[str]:
    """List the stations that this step allows. A long list begins with the person's usual ones."""
    stations = turn.site.station_names
    first = list_usual_stations(turn.office, turn.person) if len(stations) > questions.STATIONS_A_PAGE else []
    if answers.step is Step.FINAL and answers.origin:
        first.insert(0, answers.origin)
    neighbours = {Step.DESTINATION: [answers.origin], Step.NEXT_STOP: [answers.last_stay, answers.final]}
    taken = neighbours.get(
        answers.step, [answers.last_stay if answers.step is Step.FINAL else answers.destination]
    )
    return [name for name in dict.fromkeys([*first, *stations]) if name not in taken]


def list_open_dates(turn: Turn) -> list[date]:
    """List the dates on which a ride can still leave. A night service has two for each of its days."""
    calendar, service = turn.site.calendar, turn.site.service
    soonest = turn.office.minute + service.notice_minutes
    hours = (calendar.hours(day) for day in days.list_open_days(turn.office))
    ends = ((max(opens, soonest), closes - service.slot_minutes - 1) for opens, closes in hours)
    return sorted(
        {calendar.date_of(minute) for first, last in ends if first <= last for minute in (first, last)}
    )


def choose_default_day(turn: Turn, open_dates: list[date]) -> date:
    """Return the day whose times are shown until the rider picks one."""
    return next(iter(open_dates), turn.site.day_of(turn.office.now))
