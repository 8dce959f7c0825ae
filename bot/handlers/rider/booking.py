"""The booking dialogue's buttons.

Most store an answer, and `dialogue.proceed` asks the next question. At the end `quoting` shows an offer.
Confirm calls `core.booking.bookings.confirm`, which plans the ride again and commits the new plan.
"""

from datetime import date, datetime

from bot import live
from bot.answers import Answers, Step
from bot.handlers.arguments import Department, RideDraft, StationName
from bot.handlers.rider import dialogue, standing
from bot.handlers.rider.dialogue import proceed, read_answers
from bot.handlers.turn import Turn, topic
from bot.views import problems
from bot.views.rider import offers, questions, rides
from core.booking import bookings, habits, quotes, waiting
from core.booking.trip_request import ELSEWHERE
from core.errors import Denial, Denied
from core.office import drafts
from core.site.clock import DAY


def _read_answers_at(draft: RideDraft, *steps: Step) -> Answers:
    """Read the draft's answers. Deny the button unless the dialogue is at one of these steps."""
    answers = read_answers(draft)
    if answers.step not in steps:
        raise Denied(Denial.OUTDATED)
    return answers


def book(turn: Turn) -> None:
    """Start the booking dialogue."""
    turn.leave_message()
    dialogue.begin(turn, Answers())


def choose_station(turn: Turn, draft: RideDraft, station: StationName) -> None:
    answers = _read_answers_at(draft, Step.ORIGIN, Step.DESTINATION, Step.FINAL, Step.NEXT_STOP)
    if station not in dialogue.list_stations(turn, answers):
        proceed(turn, draft, answers, problems.same_place(turn.t))
        return
    answers.guesses.pop(answers.step, None)
    setattr(answers, answers.step, station)
    proceed(turn, draft, answers)


def show_station_page(turn: Turn, draft: RideDraft, page: int) -> None:
    answers = read_answers(draft)
    answers.guesses.pop(answers.step, None)
    proceed(turn, draft, answers, page=page)


def choose_party(turn: Turn, draft: RideDraft, passengers: int) -> None:
    if not 1 <= passengers <= turn.site.limits.party:
        raise Denied(Denial.PARTY_TOO_LARGE)
    _answer(turn, draft, passengers=passengers)


def choose_day(turn: Turn, draft: RideDraft, day: date) -> None:
    _answer(turn, draft, day=day, time=None, days=(), times=())


def list_days(turn: Turn, draft: RideDraft, page: int) -> None:
    answers = _read_answers_at(draft, Step.TIME)
    drafts.advance(turn.office, draft, answers)
    days = dialogue.list_open_dates(turn)
    turn.show(
        questions.which_day(turn.t, draft, answers, days, page, turn.site.day_of(turn.office.now)),
        topic(draft),
    )


def choose_arrive_by(turn: Turn, draft: RideDraft, arrive_by: bool) -> None:
    _answer(turn, draft, arrive_by=arrive_by and not read_answers(draft).is_errand)


def choose_time(turn: Turn, draft: RideDraft, time: datetime | None) -> None:
    """Set the time. None means as soon as possible."""
    time = time or habits.find_soonest_slot(turn.office)
    _answer(turn, draft, time=time, day=turn.site.day_of(time), exact=False, days=(), times=())


def choose_exact_time(turn: Turn, draft: RideDraft, time: datetime) -> None:
    _answer(turn, draft, time=time, day=turn.site.day_of(time), exact=True, arrive_by=False)


def ask_time(turn: Turn, draft: RideDraft) -> None:
    day = read_answers(draft).day
    _answer(
        turn, draft, time=None, day=day if day in dialogue.list_open_dates(turn) else None, days=(), times=()
    )


def choose_one_way(turn: Turn, draft: RideDraft) -> None:
    _answer(turn, draft, round_trip=False, dwell=None, final=None, until=())


def choose_round_trip(turn: Turn, draft: RideDraft) -> None:
    _answer(turn, draft, round_trip=True, dwell=None, final=None, until=())


def choose_quick_round_trip(turn: Turn, draft: RideDraft, dwell: int) -> None:
    _answer(
        turn, draft, round_trip=True, dwell=None, dwells=(dwell,), until=(), final=read_answers(draft).origin
    )


def choose_dwell(turn: Turn, draft: RideDraft, dwell: int) -> None:
    if read_answers(draft).step is Step.NEXT_STAY:
        _answer(turn, draft, next_stay=min(dwell, DAY), dwells=())
    else:
        _answer(turn, draft, round_trip=True, dwell=None, dwells=(dwell,), until=())


def choose_errand(turn: Turn, draft: RideDraft) -> None:
    _read_answers_at(draft, Step.DESTINATION)
    if not turn.site.service.errand_minutes:
        raise Denied(Denial.OUTDATED)
    _answer(turn, draft, destination=ELSEWHERE, address=None, dwell=None, arrive_by=False)


def add_stay(turn: Turn, draft: RideDraft) -> None:
    _answer(turn, draft, adding=True)


def ask_final(turn: Turn, draft: RideDraft) -> None:
    _answer(turn, draft, final=None)


def choose_together(turn: Turn, draft: RideDraft, together: bool) -> None:
    _answer(turn, draft, together=together)


def choose_payer(turn: Turn, draft: RideDraft, department: Department | None) -> None:
    _answer(turn, draft, department=department or "")


def leave_out_note(turn: Turn, draft: RideDraft) -> None:
    _answer(turn, draft, note=None)


def review(turn: Turn, draft: RideDraft) -> None:
    """Show the current step again, with a new quote if that step is the offer."""
    _answer(turn, draft)


def _answer(turn: Turn, draft: RideDraft, **given: object) -> None:
    """Store these answers, and show the next step."""
    proceed(turn, draft, read_answers(draft).model_copy(update=given | {"requoted": False}))


def go_back(turn: Turn, draft: RideDraft) -> None:
    answers = read_answers(draft)
    answers.go_back()
    proceed(turn, draft, answers)


def list_other_times(turn: Turn, draft: RideDraft) -> None:
    answers = _read_answers_at(draft, Step.OFFER)
    answers.terms = None
    drafts.advance(turn.office, draft, answers)
    turn.show(
        offers.other_times(turn.t, draft, quotes.list_other_times(turn.office, answers.request())),
        topic(draft),
    )


def confirm(turn: Turn, draft: RideDraft) -> None:
    """Book the offer on the screen and show the ride's card. If the offer no longer holds, quote again."""
    office, answers = turn.office, _read_answers_at(draft, Step.OFFER)
    if answers.onward and answers.terms_by_day is None:  # an earlier release showed only one of its days
        proceed(turn, draft, answers)
        return
    if answers.onward:
        standing.confirm_change(turn, draft, answers)
        return
    if answers.terms is None:
        raise Denied(Denial.OUTDATED)
    booking = bookings.confirm(office, turn.person, answers.request(), answers.terms)
    if booking is None:
        answers.requoted = True
        proceed(turn, draft, answers, offers.terms_changed(turn.t))
        return
    drafts.end(office, draft)
    if answers.reason is not None:
        turn.show(live.booking_screen(office, turn.t, booking))
        return
    turn.take_back(its_topic := f"ride:{booking.id}")  # a changed ride has had a card
    turn.show(live.ride_card(office, turn.t, turn.person, booking), its_topic)
    if answers.weekdays and not answers.replaces:
        standing.offer_days(turn, booking.id, answers.weekdays)


def join_waiting_list(turn: Turn, draft: RideDraft) -> None:
    request = _read_answers_at(draft, Step.OFFER).request()
    waiting.join(turn.office, turn.person, request)
    drafts.end(turn.office, draft)
    turn.show(rides.waiting_joined(turn.t, request))
