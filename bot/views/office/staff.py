"""Joining by the staff list, and matching somebody to it."""

from collections.abc import Sequence

from bot.views.buttons import Action, button
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted
from bot.views.voice import Voice
from storage.tables import Draft, Person, StaffRow


def ask_for_contact(t: Voice) -> Screen:
    text = t(
        "If you work here, tap the button below the text field to share your phone number."
        " If it is on the staff list, I will let you in."
    )
    return Screen([text], contact=t("☎️ Share my phone number"))


def found(t: Voice, person: Person) -> Screen:
    lines = [
        t("Hello, {name}. You are on the staff list.", name=person.name),
        t("Your driver, or your riders if you drive, can see your number. /phone removes it."),
    ]
    return Screen(lines, contact="")


def not_listed(t: Voice) -> Screen:
    return Screen(
        [t("That number is not on the staff list, and I have not kept it. Ask {office} to add it.")]
    )


def sent_to_the_office(t: Voice) -> Screen:
    return Screen(
        [t("That number does not tell me who you are, so I have asked {office} to let you in.")], contact=""
    )


def describe_row(t: Voice, row: StaffRow) -> str:
    return dotted(*(text and t.name(text) for text in (row.name, row.number, row.department)))


def ask_row(t: Voice, draft: Draft, person: Person, rows: Sequence[StaffRow]) -> Screen:
    lines = [
        bold(t("Who on the staff list is {name}?", name=person.name)),
        t("Choose, or type a name or a staff number.")
        if rows
        else t("I found nobody free like that. Type a name or a staff number."),
    ]
    choices = ([button(describe_row(t, row), Action.MATCH, person.id, row.id)] for row in rows)
    return Screen(lines, [*choices, navigation(t, draft, back=None)])
