"""The record of what admins did."""

from enum import StrEnum

from sqlmodel import col, select

from core.office.office import Office
from core.office.roles import Role, require, roles
from storage.tables import AdminAction, Person


class Act(StrEnum):
    INVITE = "invite"
    REVOKE_INVITE = "revoke_invite"
    APPROVE = "approve"
    DECLINE = "decline"
    MAKE_ADMIN = "make_admin"
    END_ADMIN = "end_admin"
    SET_DRIVER = "set_driver"
    END_DRIVER = "end_driver"
    REMOVE = "remove"
    BOOK_FOR_GUEST = "book_for_guest"
    CANCEL_BOOKING = "cancel_booking"
    GIVE_JOB = "give_job"
    REPORT_FOR_DRIVER = "report_for_driver"
    TAKE_OUT = "take_out"
    PUT_BACK = "put_back"
    RELOCATE = "relocate"
    CLOSE_DAY = "close_day"
    OPEN_DAY = "open_day"
    HIRE = "hire"
    RESERVE = "reserve"
    RELEASE = "release"
    MAKE_SECRETARY = "make_secretary"
    END_SECRETARY = "end_secretary"
    SET_DEPARTMENT = "set_department"
    MAKE_ROOM = "make_room"
    MOVE_BOOKING = "move_booking"
    DROP_WAITER = "drop_waiter"
    SLOW_DOWN = "slow_down"
    RENEW_TRACKER = "renew_tracker"
    END_TRACKER = "end_tracker"
    ANSWER = "answer"
    CORRECT_DEPARTURE = "correct_departure"
    CORRECT_ARRIVAL = "correct_arrival"
    UNDO = "undo"


def act_as_admin(
    office: Office,
    admin: Person,
    act: Act,
    subject: str = "",
    person: int | None = None,
    role: Role = Role.ADMIN,
) -> None:
    """Check the right and record the act, in the transaction that carries it out."""
    require(role in roles(office, admin))
    office.add(AdminAction(at=office.now, admin_id=admin.id, action=act, subject=subject, person_id=person))


def history(office: Office) -> list[tuple[AdminAction, str | None, str | None]]:
    """The latest acts, newest first, each with the names of its admin and of the person concerned."""
    names: dict[int | None, str] = dict(office.session.exec(select(Person.id, Person.name)).all())
    acts = office.session.exec(select(AdminAction).order_by(col(AdminAction.id).desc()).limit(500))
    return [(act, names.get(act.admin_id), names.get(act.person_id)) for act in acts]
