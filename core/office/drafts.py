"""Dialogues in progress. A person has one at a time, and it is a row, so a restart resumes it."""

from pydantic import BaseModel
from sqlalchemy import bindparam
from sqlmodel import select

from core.errors import Denial, Denied
from core.office.office import Office
from storage.tables import Draft, Person

_CURRENT = select(Draft).where(Draft.person_id == bindparam("person"))


def find_current(office: Office, person: Person) -> Draft | None:
    return office.session.exec(_CURRENT, params={"person": person.id}).first()


def begin(office: Office, person: Person, kind: str, data: BaseModel) -> Draft:
    if old := find_current(office, person):
        end(office, old)
    return office.add(
        Draft(person_id=person.id, kind=kind, data=data.model_dump(mode="json"), updated_at=office.now)
    )


def find_tapped(office: Office, person: Person, number: int, version: int) -> Draft:
    """Return the draft that a button belongs to. Deny a button that is not from its latest screen."""
    draft = find_current(office, person)
    if draft is None or (draft.id, draft.version) != (number, version):
        raise Denied(Denial.OUTDATED)
    return draft


def advance(office: Office, draft: Draft, data: BaseModel) -> None:
    """Store the new answers. The version goes up, so the buttons of earlier screens stop working."""
    draft.data, draft.version, draft.updated_at = data.model_dump(mode="json"), draft.version + 1, office.now


def end(office: Office, draft: Draft) -> None:
    office.session.delete(draft)
    office.session.flush()
