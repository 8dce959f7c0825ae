"""The office's last word. Each action shows whose rides it touches, and waits for a button."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from bot import live, parsing
from bot.answers import Answers, Step
from bot.handlers import general, prompts
from bot.handlers.arguments import PromptDraft, RideDraft
from bot.handlers.office import previewing
from bot.handlers.office.day_bookings import list_bookings, show_booking
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider import dialogue
from bot.handlers.turn import Turn
from bot.handlers.undoing import offer_undo
from bot.views.general import plain
from bot.views.office import overruling as view
from bot.views.office import unserved as unserved_view
from bot.views.problems import rechecked, words_do_not_confirm
from core.booking.trip_request import TripRequest
from core.dispatch import days, overruling, refusals
from core.errors import Denial, Denied
from core.office.previews import StalePreview
from core.office.rides import find_changeable_booking, list_named_bookings
from storage.tables import Booking, Person


def ask_reason(turn: Turn, number: int) -> None:
    _cancel(turn, Prompt(question=Question.CANCEL_REASON, booking=number), None)


def cancel(turn: Turn, draft: PromptDraft, seen: int) -> None:
    _cancel(turn, prompts.read_prompt(draft, Question.CANCEL_REASON), seen)


def _cancel(turn: Turn, prompt: Prompt, seen: int | None) -> None:
    office, t, number, reason = turn.office, turn.t, prompt.booking, prompt.text
    if seen is not None:
        with suppress(StalePreview):
            undo = overruling.cancel_booking(office, turn.person, number, reason or "", seen)
            prompts.drop(turn)
            show_booking(turn, number)
            offer_undo(turn, view.cancelled(t, office.find(Booking, number)), undo)
            return
    preview = overruling.preview_cancelling(office, turn.person, number)
    ride, back_only = list_named_bookings(office, [number]), any(s.ride.part for s in preview.effect.ahead)
    prompts.ask(
        turn,
        prompt,
        lambda d: rechecked(t, seen, view.ask_cancel(t, d, ride, back_only, reason, preview.digest)),
    )


def ask_close_day(turn: Turn, day: date) -> None:
    _close(turn, Prompt(question=Question.CLOSE_REASON, day=day), None)


def close_day(turn: Turn, draft: PromptDraft, seen: int) -> None:
    _close(turn, prompts.read_prompt(draft, Question.CLOSE_REASON), seen)


def _close(turn: Turn, prompt: Prompt, seen: int | None) -> None:
    office, t, day, reason = turn.office, turn.t, prompt.day, prompt.text
    assert day
    if seen is not None:
        with suppress(StalePreview):
            undo = days.close_day(office, turn.person, day, reason or "", seen)
            prompts.drop(turn)
            list_bookings(turn, day, 0)
            offer_undo(turn, view.closed(t, day), undo)
            return
    days.require_closable(office, turn.person, day)
    previewing.ask_later(turn, prompt, seen)


def ask_move(turn: Turn, number: int) -> None:
    find_changeable_booking(turn.office, turn.person, number, overruled=True)
    prompt, ride = (
        Prompt(question=Question.MOVE_REASON, booking=number),
        list_named_bookings(turn.office, [number]),
    )
    prompts.ask(turn, prompt, lambda draft: view.ask_move(turn.t, draft, ride))


def _move(turn: Turn, prompt: Prompt, _: int | None) -> None:
    """Start the rider's own dialogue for changing the ride, with the admin's reason."""
    [(booking, name)] = list_named_bookings(turn.office, [prompt.booking])
    find_changeable_booking(turn.office, turn.person, booking.id, overruled=True)
    request = replace(TripRequest.of(booking), guest=name or "?", replaces=booking.id, reason=prompt.text)
    prompts.drop(turn)
    dialogue.begin(
        turn, Answers.of(request).model_copy(update={"day": turn.site.day_of(request.time), "time": None})
    )


def reason_typed(turn: Turn, prompt: Prompt, reason: str) -> None:
    """Take a typed reason. A yes or a no is an answer to the preview, and is not kept as the reason."""
    if parsing.begins_with_yes(reason):
        turn.show(plain(words_do_not_confirm(turn.t)))
    elif parsing.read_reply(reason) == "no":
        general.stop_command(turn, reason)
    elif prompts.check_length(turn, reason, prompts.LONGEST_TEXT):
        steps = {
            Question.CANCEL_REASON: _cancel,
            Question.CLOSE_REASON: _close,
            Question.MOVE_REASON: _move,
            Question.ROOM_REASON: _make_room,
        }
        steps[prompt.question](turn, prompt.model_copy(update={"text": reason}), None)


def requests_command(turn: Turn, _: str) -> None:
    list_unserved(turn, 0)


def list_unserved(turn: Turn, page: int) -> None:
    office = turn.office
    lists = refusals.list_waiting(office), refusals.list_refused_today(office)
    turn.show(unserved_view.listing(turn.t, *lists, refusals.list_lost(office, office.today, date.max), page))


def show_waitlisted(turn: Turn, number: int) -> None:
    turn.show(unserved_view.entry(turn.t, refusals.find_waitlisted(turn.office, number)))


def drop_from_waitlist(turn: Turn, number: int) -> None:
    refusals.take_off_the_list(turn.office, turn.person, number)
    list_unserved(turn, 0)


def ask_room_for_refusal(turn: Turn, number: int) -> None:
    unserved = refusals.find_unserved(turn.office, number)
    turn.leave_message()
    _ask_room(turn, unserved.asker or turn.person, unserved.request)


def ask_room_for_waitlisted(turn: Turn, number: int) -> None:
    unserved = refusals.find_waitlisted(turn.office, number)
    _ask_room(turn, unserved.asker or turn.person, unserved.request)


def ask_room_for_draft(turn: Turn, draft: RideDraft) -> None:
    answers = dialogue.read_answers(draft)
    if answers.step is not Step.OFFER:
        raise Denied(Denial.OUTDATED)
    _ask_room(turn, turn.person, answers.request())


def _ask_room(turn: Turn, asker: Person, request: TripRequest) -> None:
    _make_room(turn, Prompt(question=Question.ROOM_REASON, person=asker.id, wish=request), None)


def make_room(turn: Turn, draft: PromptDraft, seen: int) -> None:
    _make_room(turn, prompts.read_prompt(draft, Question.ROOM_REASON), seen)


def _make_room(turn: Turn, prompt: Prompt, seen: int | None) -> None:
    office, t, request = turn.office, turn.t, prompt.wish
    assert request
    asker = office.find(Person, prompt.person)
    if seen is not None:
        with suppress(StalePreview):
            booking, undo = refusals.make_room(office, turn.person, asker, request, prompt.text, seen)
            prompts.drop(turn)
            if booking.person_id == turn.person.id:
                turn.show(live.ride_card(office, t, turn.person, booking), f"ride:{booking.id}")
            else:
                show_booking(turn, booking.id)
            offer_undo(turn, view.made_room(t, booking), undo)
            return
    refusals.check_request(office, turn.person, request)
    previewing.ask_later(turn, prompt, seen)
