"""An admin's dealings with people."""

from bot.handlers import prompts
from bot.handlers.arguments import Department, UserId, VehicleName
from bot.handlers.office.fleet import read_vehicle_name
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.parsing.phones import split_phone
from bot.views.browser import telegram_is_down
from bot.views.office import history as history_view
from bot.views.office import people as view
from bot.views.problems import rechecked
from core.booking.quotes import list_standing
from core.dispatch import crews, departments, invites, leaving, members, staff
from core.office import audit
from core.office.previews import NO_RIDE_TOUCHED, StalePreview
from core.office.roles import find_member, find_roles, list_driven_vehicles, read_people
from core.text import fold
from storage.tables import Person


def people_command(turn: Turn, name: str) -> None:
    _list(turn, members.search_by_name(turn.office, name), 0)


def list_people(turn: Turn, page: int) -> None:
    _list(turn, members.list_everyone(turn.office), page)


def _list(turn: Turn, listed: list[Person], page: int) -> None:
    office = turn.office
    turn.show(
        view.listing(
            turn.t, [(p, find_roles(office, p), list_driven_vehicles(office, p)) for p in listed], page
        )
    )


def show_person(turn: Turn, user: UserId) -> None:
    office, person = turn.office, turn.office.find(Person, user)
    listed = staff.find_row(office, user), staff.has_list(office)
    turn.show(
        view.person_screen(
            turn.t, person, find_roles(office, person), crews.list_postings_of(office, person), *listed
        )
    )


def ask_new_person(turn: Turn) -> None:
    prompts.ask(turn, Prompt(question=Question.NAME), lambda draft: view.ask_new_person(turn.t, draft))


def ask_name(turn: Turn, user: UserId) -> None:
    person, prompt = find_member(turn.office, user), Prompt(question=Question.NAME, person=user)
    prompts.ask(turn, prompt, lambda draft: view.ask_name(turn.t, draft, person))


def name_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    """Correct the name of the prompt's person. If it has none, add one."""
    name, phone = split_phone(text)
    if prompts.check_length(turn, name, prompts.LONGEST_NAME):
        prompts.drop(turn)
        if prompt.person:
            members.rename_person(turn.office, turn.person, prompt.person, name, phone)
        show_person(turn, prompt.person or members.add_person(turn.office, turn.person, name, phone).id)


def answer_request(turn: Turn, user: UserId, approve: bool) -> None:
    members.answer_request(turn.office, turn.person, user, approve)
    turn.show(view.access_request(turn.t, members.find(turn.office, user), pending=False))


def set_admin(turn: Turn, user: UserId, admin: bool) -> None:
    members.set_admin(turn.office, turn.person, user, admin)
    show_person(turn, user)


def set_secretary(turn: Turn, user: UserId, secretary: bool) -> None:
    members.set_secretary(turn.office, turn.person, user, secretary)
    show_person(turn, user)


def ask_department(turn: Turn, user: UserId) -> None:
    person, known = turn.office.find(Person, user), departments.list_departments(turn.office)
    prompt = Prompt(question=Question.DEPARTMENT, person=user)
    prompts.ask(turn, prompt, lambda _: view.ask_department(turn.t, person, known))


def department_typed(turn: Turn, prompt: Prompt, name: str) -> None:
    if prompt.person and prompts.check_length(turn, name, prompts.LONGEST_NAME):
        prompts.drop(turn)
        set_department(turn, prompt.person, " ".join(name.split()))


def set_department(turn: Turn, user: UserId, department: Department | None) -> None:
    departments.set_department(turn.office, turn.person, user, department)
    show_person(turn, user)


def set_vehicle(turn: Turn, user: UserId, vehicle: VehicleName | None) -> None:
    members.set_vehicle(turn.office, turn.person, user, vehicle)
    show_person(turn, user)


def ask_remove(turn: Turn, user: UserId) -> None:
    _show_removal(turn, user, None)


def remove(turn: Turn, user: UserId) -> None:
    """Handle an older button, which does not say which rides its admin saw."""
    remove_as_seen(turn, user, NO_RIDE_TOUCHED)


def remove_as_seen(turn: Turn, user: UserId, seen: int) -> None:
    try:
        leaving.remove(turn.office, turn.person, user, seen)
    except StalePreview:
        _show_removal(turn, user, seen)
    else:
        if user != turn.person.id:
            list_people(turn, 0)


def _show_removal(turn: Turn, user: int, seen: int | None) -> None:
    preview, person = leaving.preview_removal(turn.office, turn.person, user), turn.office.find(Person, user)
    for_others = sum(bool(rule.wish.get("guest")) for rule in list_standing(turn.office, person))
    screen = view.ask_remove(turn.t, person, preview.effect, for_others, preview.digest)
    turn.show(rechecked(turn.t, seen, screen))


def invite_command(turn: Turn, text: str) -> None:
    whom, *rest = text.split(maxsplit=1) or [""]
    if not whom:
        _invite(turn, None, None)
    elif not rest or fold(whom) not in ("driver", "راننده", "department", "بخش", "واحد"):
        turn.show(view.invite_usage(turn.t))
    elif fold(whom) not in ("driver", "راننده"):
        if prompts.check_length(turn, rest[0], prompts.LONGEST_NAME):
            _invite(turn, None, " ".join(rest[0].split()))
    elif vehicle := read_vehicle_name(turn, rest[0]):
        _invite(turn, vehicle, None)


def _invite(turn: Turn, vehicle: str | None, department: str | None) -> None:
    turn.leave_message()
    if turn.bot_name:
        invite = invites.create(turn.office, turn.person, vehicle, department)
        turn.show(view.invitation(turn.t, invite, turn.bot_name))
    else:
        turn.show(telegram_is_down(turn.t))


def invite_driver(turn: Turn, vehicle: VehicleName) -> None:
    _invite(turn, vehicle, None)


def list_invites(turn: Turn, page: int) -> None:
    turn.leave_message()
    turn.show(view.invitations(turn.t, invites.valid(turn.office), page))


def revoke(turn: Turn, invite: int) -> None:
    invites.revoke(turn.office, turn.person, invite)
    turn.show(view.invitations(turn.t, invites.valid(turn.office), 0))


def log_command(turn: Turn, _: str) -> None:
    show_history(turn, 0)


def show_history(turn: Turn, page: int) -> None:
    acts = audit.list_acts(turn.office)
    named = read_people(turn.office, {person for act in acts for person in (act.actor_id, act.person_id)})
    turn.show(history_view.log(turn.t, acts, named, page))
