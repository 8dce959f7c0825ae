"""Start links. One for employees serves many people; one for a driver serves once."""

import secrets
from datetime import timedelta

from sqlmodel import col, select

from core.dispatch.departments import join_department
from core.dispatch.members import admit
from core.office.audit import Act, act_as_admin
from core.office.office import Office
from core.office.plans import require_vehicle
from core.office.roles import Role, find_roles
from storage.tables import Invite, Person


def create(office: Office, admin: Person, vehicle: str | None, department: str | None = None) -> Invite:
    act_as_admin(office, admin, Act.INVITE, vehicle or department or "")
    require_vehicle(office, vehicle)
    expires_at = office.now + timedelta(days=office.site.limits.invite_days)
    token = secrets.token_urlsafe(18)
    return office.add(Invite(token=token, vehicle=vehicle, department=department, expires_at=expires_at))


def valid(office: Office) -> list[Invite]:
    return list(
        office.session.exec(select(Invite).where(Invite.expires_at > office.now).order_by(col(Invite.id)))
    )


def accept(office: Office, person: Person, token: str) -> bool:
    invite = next(
        (i for i in valid(office) if secrets.compare_digest(i.token.encode(), token.encode())), None
    )
    if invite is None or (office.site.staff_only and Role.EMPLOYEE not in find_roles(office, person)):
        return False
    admit(office, person, invite.vehicle)
    if invite.department:
        join_department(office, person, invite.department)
    if invite.vehicle:
        office.session.delete(invite)
    return True


def revoke(office: Office, admin: Person, number: int) -> None:
    invite = office.find(Invite, number)
    act_as_admin(office, admin, Act.REVOKE_INVITE, invite.vehicle or "")
    office.session.delete(invite)
