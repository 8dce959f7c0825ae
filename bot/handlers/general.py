"""Starting, help, language and stopping."""

from bot.handlers.arguments import Language
from bot.handlers.turn import Turn, topic
from bot.views import general as view
from bot.views.office.staff import ask_for_contact
from core.dispatch import invites, members, staff
from core.office import drafts
from core.office.roles import Role
from storage.tables import Draft


def start(turn: Turn, token: str) -> None:
    if token and invites.accept(turn.office, turn.person, token):
        return  # joining brings its own welcome
    if Role.EMPLOYEE not in turn.roles:
        show_ways_in(turn, bad_invite=bool(token))
    elif token:
        turn.show(view.plain(view.invite_spent(turn.t)))
    else:
        turn.show(view.welcome(turn.t, turn.roles, turn.person.name))


def show_ways_in(turn: Turn, bad_invite: bool = False) -> None:
    """Tell a stranger how to join. Telegram's button for a contact needs a message of its own."""
    if not turn.site.staff_only:
        turn.show(view.stranger(turn.t, turn.person.id, bad_invite))
    if turn.site.staff_only or staff.has_list(turn.office):
        turn.show(ask_for_contact(turn.t), "phone")


def show_help(turn: Turn, _: str) -> None:
    turn.show(view.help_screen(turn.t, turn.roles))


def ask_for_access(turn: Turn) -> None:
    if Role.EMPLOYEE in turn.roles:
        show_help(turn, "")
    else:
        is_pending = members.ask_for_access(turn.office, turn.person)
        turn.show(view.access_asked(turn.t) if is_pending else view.access_declined(turn.t))


def ask_language(turn: Turn, _: str) -> None:
    turn.show(view.languages(turn.t))


def choose_language(turn: Turn, language: Language | None) -> None:
    members.choose_language(turn.office, turn.person, language)
    turn.show(view.language_chosen(turn.t))


def stop_command(turn: Turn, _: str) -> None:
    if draft := drafts.find_current(turn.office, turn.person):
        stop(turn, draft)
    else:
        turn.show(view.stopped(turn.t, was_busy=False))


def stop(turn: Turn, draft: Draft) -> None:
    turn.show(view.stopped(turn.t, was_busy=True), topic(draft))
    drafts.end(turn.office, draft)
