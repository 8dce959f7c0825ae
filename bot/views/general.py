"""Greetings, help, menus and access."""

from collections.abc import Set

from markupsafe import Markup, escape

from bot.views.buttons import Action, Button, button
from bot.views.screen import Screen, marked
from bot.views.voice import LANGUAGES, Voice
from core.office.roles import Role


def commands(t: Voice) -> dict[Role, dict[str, str]]:
    return {
        Role.DRIVER: {"today": t("Your jobs today")},
        Role.EMPLOYEE: {
            "book": t("Book a ride"),
            "rides": t("See, change or cancel your rides"),
            "cancel": t("Stop what you are in the middle of"),
            "phone": t("Share a number at which you can be called"),
            "web": t("Use me in a browser"),
            "language": t("Choose your language"),
        },
        Role.SECRETARY: {"guest": t("Book for a colleague or a guest")},
        Role.ADMIN: {
            "fleet": t("Where each vehicle is; outages"),
            "bookings": t("A day's bookings; close a day"),
            "board": t("The live board, in your browser"),
            "timeline": t("A day as a picture"),
            "requests": t("Today's refusals and the waiting list"),
            "find": t("Find a booking"),
            "report": t("A period's figures"),
            "traffic": t("What the roads are like; a slow day"),
            "account": t("A month's rides as a workbook"),
            "announce": t("A message to riders, drivers or everybody"),
            "people": t("People, roles and requests for access"),
            "invite": t("A link that lets employees or a driver in"),
            "setup": t("Places, cars, hours and the staff list"),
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
    if not t.site.is_set_up:
        return not_set_up(t, roles)
    listed = [
        marked(f"/{name}", text)
        for role, its in commands(t).items()
        if role in roles
        for name, text in its.items()
    ]
    origin, destination = (t.called(name) for name in t.site.station_names[:2])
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


def not_set_up(t: Voice, roles: Set[Role]) -> Screen:
    if Role.ADMIN in roles:
        return Screen(
            [t("Nobody can ride until there are two places and a car."), t("Add them with /setup.")]
        )
    return Screen([t("The transport office is still setting me up. Try again later.")])


def welcome(t: Voice, roles: Set[Role], name: str) -> Screen:
    return help_screen(t, roles, t("Hello, {name}. I book the company's cars between its sites.", name=name))


def book_button(t: Voice) -> Button:
    return button(t("🚗 Book a ride"), Action.BOOK)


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


def access_declined(t: Voice) -> Screen:
    return Screen([t("Your request was declined today. You can ask again tomorrow, or call {office}.")])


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


def plain(text: str) -> Screen:
    return Screen([text])
