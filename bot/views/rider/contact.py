"""Finding each other: whom a ride is for, a note for the driver, and a phone number."""

from collections.abc import Sequence

from bot.views.buttons import Action, button
from bot.views.choosing import name_apart
from bot.views.rider.card import headline
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, marked
from bot.views.voice import Voice
from storage.tables import Booking, Draft, Person


def ask_guest(t: Voice, draft: Draft) -> Screen:
    lines = [
        bold(t("Who is the ride for?")),
        t("Type a colleague's name. For a guest, type their name and a phone number for the driver."),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def ask_who(t: Voice, draft: Draft, name: str, colleagues: Sequence[Person]) -> Screen:
    names = name_apart(t, colleagues)
    rows = [[button(names[person.id], Action.FOR_RIDER, draft, person.id)] for person in colleagues[:10]]
    guest = [button(t("A guest called {name}", name=name), Action.FOR_RIDER, draft, None)]
    lines = [
        bold(t("Which do you mean?")),
        t("A colleague gets the ride's card and reminders in their own chat."),
    ]
    return Screen(lines, [*rows, guest, navigation(t, draft, None)])


def ask_note(t: Voice, booking: Booking, rides_too: bool) -> Screen:
    lines = [
        bold(t("What should the driver know?")),
        headline(t, booking),
        marked("📝", t.name(booking.note)) if booking.note else None,
        t("Type a note, such as “two boxes”. Only the driver and the office see it."),
    ]
    rows = [
        [button(t("Remove the note"), Action.DROP_NOTE, booking.id)] if booking.note else [],
        [button(t("☎️ My phone number"), Action.PHONE)] if rides_too else [],
        [button(t("‹ Back"), Action.RIDE, booking.id)],
    ]
    return Screen(lines, rows)


def ask_purpose(t: Voice, booking: Booking) -> Screen:
    lines = [
        bold(t("What is the ride for?")),
        headline(t, booking),
        marked("🏷", t.name(booking.purpose)) if booking.purpose else None,
        t("Type its purpose or a project's code. It goes into the office's account."),
    ]
    may_drop = booking.purpose and not t.site.service.require_purpose
    drop = [button(t("Remove the purpose"), Action.DROP_PURPOSE, booking.id)] if may_drop else []
    return Screen(lines, [drop, [button(t("‹ Back"), Action.RIDE, booking.id)]])


def _who_sees(t: Voice, is_driver: bool) -> str:
    if is_driver:
        return t("Only your riders, your own drivers and the office see it.")
    return t("Only the drivers of your rides and the office see it.")


def ask_phone(t: Voice, is_driver: bool) -> Screen:
    lines = [t("To share your number, tap the button below the text field."), _who_sees(t, is_driver)]
    return Screen(lines, contact=t("☎️ Share my phone number"))


def your_phone(t: Voice, phone: str, is_driver: bool) -> Screen:
    rows = [[button(t("Forget my number"), Action.DROP_PHONE), button(t("Share it again"), Action.ASK_PHONE)]]
    return Screen([t("Your number is {phone}.", phone=phone), _who_sees(t, is_driver)], rows)


def phone_kept(t: Voice, phone: str) -> Screen:
    return Screen([t("Thank you. I have your number, {phone}. /phone removes it.", phone=phone)], contact="")


def phone_forgotten(t: Voice) -> Screen:
    return Screen([t("I have forgotten your number.")])


def not_your_phone(t: Voice) -> Screen:
    return Screen(
        [t("That is not your own contact, so I have not kept it. /phone gives you the button for yours.")]
    )
