"""A ride's purpose, and a note and a phone number for the driver."""

import re

from bot.handlers import prompts
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider.rides import show_ride
from bot.handlers.turn import Turn
from bot.views.general import access_declined
from bot.views.office import staff as staff_view
from bot.views.rider import contact as view
from core.booking import bookings
from core.dispatch import members, staff
from core.dispatch.staff import Admission
from core.office import drafts
from core.office.rides import find_booked_ride
from core.office.roles import Role, require


def ask_note(turn: Turn, number: int) -> None:
    booking = find_booked_ride(turn.office, turn.person, number)
    drafts.begin(turn.office, turn.person, prompts.KIND, Prompt(question=Question.NOTE, booking=number))
    rides_too = booking.person_id == turn.person.id and not booking.guest
    turn.show(view.ask_note(turn.t, booking, rides_too), f"ride:{number}")


def ask_purpose(turn: Turn, number: int) -> None:
    booking = find_booked_ride(turn.office, turn.person, number)
    drafts.begin(turn.office, turn.person, prompts.KIND, Prompt(question=Question.PURPOSE, booking=number))
    turn.show(view.ask_purpose(turn.t, booking), f"ride:{number}")


def remark_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    """Store a typed note or purpose. The prompt's question says which of the two it is."""
    if prompts.check_length(turn, text, prompts.LONGEST_REMARK):
        prompts.drop(turn)
        _set_remark(turn, prompt.booking, prompt.question, " ".join(text.split()))


def drop_note(turn: Turn, number: int) -> None:
    _set_remark(turn, number, Question.NOTE, None)


def drop_purpose(turn: Turn, number: int) -> None:
    _set_remark(turn, number, Question.PURPOSE, None)


def _set_remark(turn: Turn, number: int, question: Question, text: str | None) -> None:
    bookings.set_remark(turn.office, turn.person, number, question.value, text)
    show_ride(turn, number)


def phone_command(turn: Turn, _: str) -> None:
    show_phone(turn)


def show_phone(turn: Turn) -> None:
    if not turn.person.phone:
        ask_phone(turn)
        return
    turn.leave_message()
    turn.show(view.your_phone(turn.t, turn.person.phone, Role.DRIVER in turn.roles))


def ask_phone(turn: Turn) -> None:
    turn.leave_message()
    turn.show(view.ask_phone(turn.t, Role.DRIVER in turn.roles), "phone")


def drop_phone(turn: Turn) -> None:
    members.set_phone(turn.office, turn.person, None)
    turn.show(view.phone_forgotten(turn.t))


def take_contact(turn: Turn, owner: int | None, phone: str) -> None:
    """Take the phone number from a contact card, if the card is the sender's own."""
    t, number = turn.t, "+" + re.sub(r"\D", "", phone)[:15]
    # A stranger's card is of use only where there is a list to look it up in.
    require(
        Role.EMPLOYEE in turn.roles
        or (owner == turn.person.id and (turn.site.staff_only or staff.has_list(turn.office)))
    )
    if owner != turn.person.id:
        turn.show(view.not_your_phone(t))
        return
    match staff.share_phone(turn.office, turn.person, number):
        case Admission.KEPT:
            turn.show(view.phone_kept(t, number), "phone")
        case Admission.ADMITTED:
            turn.show(staff_view.found(t, turn.person), "phone")
        case Admission.SENT_TO_THE_OFFICE:
            turn.show(staff_view.sent_to_the_office(t), "phone")
        case Admission.DECLINED:
            turn.show(access_declined(t))
        case Admission.NOT_LISTED:
            turn.show(staff_view.not_listed(t))
