"""The one road for a change to the site: show what it does, and then do exactly that."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlmodel import col, delete, select

from core.dispatch import hires, staff
from core.dispatch.reconcile import Reconciliation, adopt_site
from core.errors import InputError
from core.importing.change import Change
from core.importing.osrm import ask_for_routes
from core.importing.template import write_workbook
from core.office.messages import bring_up_to_date
from core.office.office import Office
from core.office.previews import Preview, confirm_preview
from core.office.roles import is_admin, require
from core.office.versions import read_version
from core.phrases import Phrase
from core.site.description import KINDS, Description, apply_edits, check_description, find_edits, list_names
from core.site.questions import list_guesses, list_questions
from core.site.values import shown
from core.text import fold
from storage.tables import Booking, Person, SiteVersion, Upload

UPLOADS_KEPT = timedelta(days=1)
SENT_TOGETHER = timedelta(minutes=15)


class TouchedRide(NamedTuple):
    number: int
    departs_at: datetime
    origin: str
    destination: str
    passengers: int


@dataclass(frozen=True)
class Effect:
    """`overwritten` are the keys that somebody else has changed since the editor saw them.

    `absent` are the names of the stations and vehicles that whole lists leave out, and that stay.
    """

    before: Description
    after: Description
    staff: staff.StaffEffect
    overwritten: Sequence[str]
    absent: Sequence[str]
    questions: Sequence[str]
    guesses: Sequence[str]
    replanned: Sequence[TouchedRide]
    lost: Sequence[TouchedRide]
    without_vehicle: Sequence[str]

    def __bool__(self) -> bool:
        return self.before != self.after or bool(self.staff)


def read_site(office: Office, admin: Person, version: int | None = None) -> SiteVersion:
    """Read the site as it stands, or as a form showed it."""
    require(is_admin(office, admin))
    return read_version(office.session, office.staffing.config, version)


def add_routes(osrm_url: str | None, site: Description, change: Change) -> None:
    """Add the routing server's times to a change. It may be slow, so call it outside any transaction."""
    if osrm_url:
        edits, notes = ask_for_routes(osrm_url, apply_edits(site, change.edits))
        change.edits |= edits
        change.account += notes


def export(office: Office, persian: bool) -> bytes:
    """Return the site and its staff list as a workbook."""
    site = read_version(office.session, office.staffing.config).site
    return write_workbook(site, staff.read_lines(office, site), persian)


def keep(office: Office, admin: Person, change: Change, number: int | None = None) -> int:
    """Keep a change while its preview is looked at, in place of that `number` if any. Return its number."""
    require(is_admin(office, admin))
    upload = (
        _find_upload(office, admin, number)
        if number
        else Upload(person_id=admin.id, at=office.now, content={})
    )
    upload.content = change.dump()
    return office.add(upload).id


def find_kept(office: Office, admin: Person, number: int) -> Change:
    return Change.load(_find_upload(office, admin, number).content)


def _find_upload(office: Office, admin: Person, number: int) -> Upload:
    require(is_admin(office, admin))
    upload = office.find(Upload, number)
    require(upload.person_id == admin.id)
    return upload


def set_removes(office: Office, admin: Person, number: int, removes: bool) -> None:
    keep(office, admin, replace(find_kept(office, admin, number), removes=removes), number)


def add_file(office: Office, admin: Person, name: str, file_id: str) -> int:
    """Note a file from the chat, with those just before it that are not applied. Return the new number."""
    recent = select(Upload).where(Upload.person_id == admin.id, Upload.at > office.now - SENT_TOGETHER)
    files: dict[str, str] = {}
    for upload in office.session.exec(recent).all():
        if upload.content["files"]:
            files |= upload.content["files"]
            office.session.delete(upload)
    return keep(office, admin, Change(files=files | {name: file_id}))


def forget(office: Office, admin: Person, number: int) -> None:
    require(is_admin(office, admin))
    office.session.exec(delete(Upload).where(col(Upload.id) == number, col(Upload.person_id) == admin.id))


def forget_old_uploads(office: Office) -> None:
    office.session.exec(delete(Upload).where(col(Upload.at) < office.now - UPLOADS_KEPT))


def preview(office: Office, admin: Person, change: Change) -> Preview[Effect]:
    """Make the change and take it back. Raise InputError if the site would not hold together."""
    with _attempt(office, is_kept=False):
        return _change_site(office, admin, change)


def apply(office: Office, admin: Person, change: Change, seen: int) -> Effect:
    """Make the change. Raise StalePreview if it would not do what the preview with that digest showed."""
    with _attempt(office, is_kept=True):
        effect = confirm_preview(seen, _change_site(office, admin, change))
    if effect.staff:
        staff.carry_out(office, admin, effect.after, effect.staff)
    return effect


@contextmanager
def _attempt(office: Office, is_kept: bool) -> Iterator[None]:
    """Take back all that the block does, if it fails or is not to be kept. The transaction goes on."""
    bring_up_to_date(office)
    staffing, cached, letters = office.staffing, office.cached, list(office.letters)
    savepoint = office.session.begin_nested()
    succeeded = False
    try:
        yield
        succeeded = True
    finally:
        if succeeded and is_kept:
            savepoint.commit()
        else:
            savepoint.rollback()
            office.session.info.clear()
            office.staffing, office.cached, office.letters, office.plan = staffing, cached, letters, None


def _change_site(office: Office, admin: Person, change: Change) -> Preview[Effect]:
    """Change the site, and work out what would change on the staff list. `apply` stores that."""
    version, was = read_site(office, admin), office.staffing.configured
    before, edits = version.site, dict(change.edits)
    absent = [key for key in change.absent if key in before]
    edits |= {key: (before[key], None) for key in absent if change.removes}
    _require_present(before, change)
    after = apply_edits(before, edits)
    check_description(after, before)
    _require_no_hired_name(office, after)
    _require_homes_for_hires(office, before, after)
    found = Reconciliation([], [], [])
    if after != before:
        found = adopt_site(office, admin, after, version.from_config)
    now = office.staffing.configured
    effect = Effect(
        before,
        after,
        staff.find_effect(office, after, change),
        [
            key
            for key, values in edits.items()
            if before.get(key) not in values and not key.endswith("/order")
        ],
        [] if change.removes else [before[key] for key in absent],
        _list_new(list_questions(was), list_questions(now)) if after != before else [],
        _list_new(list_guesses(was), list_guesses(now)),
        list(map(_note_ride, found.replanned)),
        list(map(_note_ride, found.lost)),
        found.without_vehicle,
    )
    people = effect.staff
    noticed = [find_edits(before, after), [ride.number for ride in effect.lost]]
    return Preview(
        effect, [*noticed, people.added, people.changed, people.removed, people.leaving, people.rides]
    )


def _require_present(site: Description, change: Change) -> None:
    """Refuse to edit what somebody else has removed meanwhile."""
    for key, (_, new) in change.edits.items():
        kind, id, *_ = key.split("/")
        was_named, is_named = change.edits.get(name := f"{kind}/{id}/name", (True, True))
        if kind in KINDS and new and name not in site and was_named and is_named:
            raise InputError(
                Phrase("Somebody has removed this in the meantime. Add it again if it is needed.")
            )


def _require_no_hired_name(office: Office, site: Description) -> None:
    hired = set(map(fold, office.site.fleet.keys() - office.staffing.configured.fleet.keys()))
    for name in list_names(site, "vehicles").values():
        if fold(name) in hired:
            raise InputError(
                Phrase("{value} is the name of a hired car. Choose another name.", value=shown(name))
            )


def _require_homes_for_hires(office: Office, before: Description, after: Description) -> None:
    """Refuse to remove the home of a car that is still hired, which would leave the fleet with it."""
    gone = {name for id, name in list_names(before, "stations").items() if f"stations/{id}/name" not in after}
    for car in office.site.vehicles:
        if car.home in gone and hires.find_hire(office, car.name) and hires.list_days_ahead(office, car.name):
            raise InputError(
                Phrase(
                    "The hired car {car} starts at {place}. End its hire before you remove that place.",
                    car=shown(car.name),
                    place=shown(car.home),
                )
            )


def _list_new(old: list[str], new: list[str]) -> list[str]:
    known = set(old)
    return [line for line in new if line not in known]


def _note_ride(booking: Booking) -> TouchedRide:
    return TouchedRide(
        booking.id, booking.departs_at, booking.origin, booking.destination, booking.passengers
    )
