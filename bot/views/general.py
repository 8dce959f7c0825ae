"""Greetings, help, menus and apologies."""

from collections.abc import Iterable, Set

from markupsafe import Markup, escape

from bot.parsing import Reason
from bot.views.buttons import Action, Button, button
from bot.views.screen import Screen, bold, marked
from bot.views.voice import LANGUAGES, Voice
from core.errors import Denial
from core.people.roles import Role


def commands(t: Voice) -> dict[Role, dict[str, str]]:
    return {
        Role.DRIVER: {"today": t("Your jobs today")},
        Role.EMPLOYEE: {
            "book": t("Book a ride"),
            "rides": t("See, change or cancel your rides"),
            "cancel": t("Stop what you are in the middle of"),
            "language": t("Choose your language"),
        },
        Role.ADMIN: {
            "fleet": t("Where each vehicle is; outages"),
            "bookings": t("A day's bookings; close a day"),
            "timeline": t("A day as a picture"),
            "guest": t("Book for someone who phoned"),
            "report": t("A period's figures"),
            "people": t("People, roles and requests for access"),
            "invite": t("A link that lets employees or a driver in"),
            "log": t("What admins have done"),
        },
        Role.ANYONE: {"help": t("How this works")},
    }


def menu(t: Voice, roles: Set[Role]) -> list[tuple[str, str]]:
    return [
        (name, str(text))
        for role, listed in commands(t).items()
        if role in roles
        for name, text in listed.items()
    ]


def help_screen(t: Voice, roles: Set[Role], greeting: str | None = None) -> Screen:
    listed = [
        marked(f"/{name}", text)
        for role, its in commands(t).items()
        if role in roles
        for name, text in its.items()
    ]
    origin, destination = t.site.roads.stations[:2]
    # The names go in without direction marks, so that the line can be copied as it stands.
    example = t(
        "/book {origin} to {destination} tomorrow 9:00",
        origin=escape(origin),
        destination=escape(destination),
    )
    lines = [
        greeting or t("I book the company's cars between its sites."),
        "",
        *listed,
        "",
        t("Tap the buttons or type your answers. One line works too:"),
        Markup("<code>{}</code>").format(example),
    ]
    return Screen(lines, [[book_button(t)]])


def welcome(t: Voice, roles: Set[Role], name: str) -> Screen:
    return help_screen(t, roles, t("Hello, {name}. I book the company's cars between its sites.", name=name))


def book_button(t: Voice) -> Button:
    return button(t("🚗 Book a ride"), Action.BOOK)


def role_notice(t: Voice, roles: Set[Role], vehicle: str | None) -> Screen:
    lines = [bold(t("You can book the company's cars here, with /book."))]
    if vehicle:
        lines = [
            bold(t("You are the driver of {vehicle}.", vehicle=vehicle)),
            t("Your jobs will arrive here, with a reminder before each. /today lists them."),
        ]
    if Role.ADMIN in roles:
        lines.append(t("You are an admin. /fleet shows the vehicles."))
    return Screen([*lines, t("/help lists all that you can do.")], [[] if vehicle else [book_button(t)]])


def stranger(t: Voice, user_id: int, bad_invite: bool = False) -> Screen:
    lines = [
        invite_spent(t) if bad_invite else None,
        t("This bot is private. Ask your transport office for an invitation link, or ask for access below."),
        t("Your Telegram id is <code>{id}</code>.", id=Markup(user_id)),
    ]
    return Screen(lines, [[button(t("Ask for access"), Action.ASK_ACCESS)]])


def invite_spent(t: Voice) -> str:
    return t("That invitation has expired or has been used.")


def access_asked(t: Voice) -> Screen:
    return Screen([t("The transport office has been asked. You will hear from me when they answer.")])


def access_ended(t: Voice, was_member: bool) -> Screen:
    if not was_member:
        return Screen([t("The transport office did not grant you access.")])
    return Screen(
        [t("The transport office has ended your access. Your rides are cancelled and your data is erased.")]
    )


def languages(t: Voice) -> Screen:
    choices = [button(name, Action.LANGUAGE, code) for code, name in LANGUAGES.items()]
    return Screen([t("Which language?")], [choices, [button(t("Same as Telegram"), Action.LANGUAGE, None)]])


def language_chosen(t: Voice) -> Screen:
    return Screen([t("I will write to you in English.")])


def stopped(t: Voice, was_busy: bool) -> Screen:
    if was_busy:
        return Screen([t("Stopped. Nothing was booked or changed.")], [[book_button(t)]])
    return Screen([t("There is nothing to stop. To cancel a ride, use /rides.")])


def not_understood(t: Voice) -> Screen:
    return Screen(
        [t("I did not understand that. /book starts a booking, and /help lists the rest.")],
        [[book_button(t)]],
    )


def text_only(t: Voice) -> Screen:
    return Screen([t("I can only read text and buttons. Please type your answer or tap a button.")])


def too_fast(t: Voice) -> str:
    return t("That is too many messages in a minute. Please wait a little and try again.")


def apology(t: Voice, reference: str) -> Screen:
    return Screen(
        [
            t(
                "Sorry, something went wrong, and nothing was changed. Please try again. "
                "Reference: {reference}",
                reference=reference,
            )
        ]
    )


def cannot_save(t: Voice) -> Screen:
    return Screen(
        [
            t(
                "Sorry, I cannot save anything right now, so nothing new is confirmed. "
                "I will answer as soon as I can."
            )
        ]
    )


def trouble(t: Voice, reference: str | None) -> Screen:
    if reference is None:
        return Screen(
            [
                t(
                    "⚠️ Another program is using this bot's token and taking its messages. "
                    "Stop it, or change the token."
                )
            ]
        )
    return Screen(
        [
            t(
                "⚠️ The bot hit an error. Its log has the details under {reference}. "
                "I report one error an hour at most.",
                reference=reference,
            )
        ]
    )


def denial(t: Voice, why: Denial) -> str:
    limits = t.site.limits
    return {
        Denial.NOT_ALLOWED: t("That is not open to you. /help lists what is."),
        Denial.OUTDATED: t(
            "That button is old: things have moved on since. Use the latest message, or /help."
        ),
        Denial.UNDER_WAY: t("That ride has already begun."),
        Denial.TOO_EARLY: t("It is too early for that. Try again when the time comes."),
        Denial.NO_ROOM: t("That time is no longer possible. Please choose another."),
        Denial.TOO_MANY_BOOKINGS: t(
            "You can hold {most} bookings at a time. Cancel one in /rides first.", most=limits.open_bookings
        ),
        Denial.PARTY_TOO_LARGE: party_limit(t),
        Denial.ADMIN_BY_CONFIG: t("This admin is named in the config file, and can only be changed there."),
        Denial.ALREADY_OUT: t("That vehicle is already out of service then."),
        Denial.RIDERS_ON_BOARD: t(
            "It has riders on board. Correct it once they have arrived, or take it out of service."
        ),
    }[why]


def party_limit(t: Voice) -> str:
    return t("A booking is for 1 to {most} people.", most=t.site.limits.party)


def same_place(t: Voice) -> str:
    return t("A ride cannot end where it starts. Please choose another place.")


def ambiguous(t: Voice, readings: Iterable[str]) -> str:
    return t("That could be {readings}. Please write it more fully.", readings=Markup(" / ").join(readings))


def unreadable(t: Voice, reason: Reason | None, text: str) -> str:
    text = text if len(text) <= 60 else f"{text[:60]}…"
    match reason:
        case Reason.NO_SUCH_DATE:
            return t("There is no such date as “{text}”.", text=text)
        case Reason.NO_SUCH_TIME:
            return t("There is no such time as “{text}”.", text=text)
        case Reason.SKIPPED_BY_CLOCK_CHANGE:
            return t("The clocks skip “{text}” that night.", text=text)
        case Reason.CONTRADICTION:
            return t("The parts of “{text}” do not agree.", text=text)
        case Reason.NO_SUCH_STATION:
            return t("I know no place called “{text}”.", text=text)
        case Reason.MINUTES_OR_PARTY:
            return t("“{text}” could be minutes or people.", text=text)
        case _:
            return t("I did not understand “{text}”.", text=text)


def plain(text: str) -> Screen:
    return Screen([text])
