"""What admins did, as events in the history."""

from enum import StrEnum
from typing import Any

from sqlmodel import col, select

from core.office.office import Office
from core.office.roles import Role, find_roles, require
from storage.tables import Event, Person

# Stands for the config file and the command line: whoever can use those may do what an admin may.
SERVER = Person(id=0, name="", member=True, admin=True)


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
    DROP_FROM_WAITLIST = "drop_waiter"
    SLOW_DOWN = "slow_down"
    RENEW_TRACKER = "renew_tracker"
    END_TRACKER = "end_tracker"
    ANSWER = "answer"
    CORRECT_DEPARTURE = "correct_departure"
    CORRECT_ARRIVAL = "correct_arrival"
    CHANGE_HIRE = "change_hire"
    SET_RATE = "set_rate"
    ENTER_RIDE = "enter_ride"
    STRIKE_RIDE = "strike_ride"
    CHANGE_SITE = "change_site"
    IMPORT_STAFF = "import_staff"
    ADD_PERSON = "add_person"
    RENAME_PERSON = "rename_person"
    MATCH_PERSON = "match_person"
    SIGN_IN_LINK = "sign_in_link"
    SIGN_OUT = "sign_out"
    ANNOUNCE = "announce"
    UNDO = "undo"


def act_as_admin(
    office: Office,
    admin: Person,
    act: Act,
    subject: str = "",
    person: int | None = None,
    role: Role = Role.ADMIN,
    **facts: Any,
) -> None:
    """Check the right and record the act, in the transaction that carries it out."""
    require(role in find_roles(office, admin))
    office.add(Event(at=office.now, kind=act, actor_id=admin.id, subject=subject, person_id=person, **facts))


def list_acts(office: Office) -> list[Event]:
    """List the latest acts, newest first."""
    acts = select(Event).where(col(Event.kind).in_(Act)).order_by(col(Event.id).desc())
    return list(office.session.exec(acts.limit(500)))
