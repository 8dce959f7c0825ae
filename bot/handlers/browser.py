"""Signing in to a browser and out of it, and connecting Telegram afterwards."""

from bot.handlers.arguments import UserId
from bot.handlers.office.people import show_person
from bot.handlers.turn import Turn
from bot.parsing.phones import split_phone
from bot.views import browser as view
from bot.views import general
from bot.views.rider import contact
from core.dispatch import members, signing_in
from core.errors import Denial, Denied
from core.office.roles import Role, find_member


def web_command(turn: Turn, _: str) -> None:
    if turn.site.telegram.listen:
        make_link(turn, turn.person.id)
    else:
        turn.show(view.switched_off(turn.t))


def make_link(turn: Turn, user: UserId) -> None:
    turn.leave_message()
    if not turn.site.telegram.listen:
        raise Denied(Denial.OUTDATED)
    issued = signing_in.issue_link(turn.office, turn.person, user)
    screen = view.own_link if user == turn.person.id else view.link_for
    turn.show(screen(turn.t, find_member(turn.office, user), issued), f"secret:sign_in:{user}")


def sign_out(turn: Turn, user: UserId) -> None:
    signing_in.sign_out_everywhere(turn.office, turn.person, user)
    if user == turn.person.id:
        turn.leave_message()
        turn.take_back(f"secret:sign_in:{user}")
        turn.show(view.signed_out(turn.t))
    else:
        show_person(turn, user)


def offer_telegram(turn: Turn, user: UserId) -> None:
    turn.leave_message()
    issued = signing_in.issue_telegram_link(turn.office, turn.person, user)
    if turn.bot_name:
        screen = view.telegram_link(turn.t, find_member(turn.office, user), issued, turn.bot_name)
        turn.show(screen, f"secret:telegram:{user}")
    else:
        turn.show(view.telegram_is_down(turn.t))


def connect_telegram(turn: Turn, secret: str) -> None:
    if Role.EMPLOYEE in turn.roles:
        is_open = signing_in.find_holder(turn.office, secret, signing_in.Purpose.TELEGRAM)
        turn.show(view.cannot_connect(turn.t) if is_open else general.plain(general.invite_spent(turn.t)))
        return
    try:
        signing_in.connect_telegram(turn.office, turn.person, secret)
    except Denied:
        turn.show(general.stranger(turn.t, turn.person.id, bad_invite=True))


def phone_typed(turn: Turn, text: str) -> None:
    """Keep a typed phone number. A browser has no button that shares it."""
    rest, phone = split_phone(text)
    if rest or not phone:
        turn.show(view.not_a_phone(turn.t))
    else:
        members.set_phone(turn.office, turn.person, phone)
        turn.show(contact.phone_kept(turn.t, phone), "phone")
