"""What has happened: to one ride, and by the admins' hand."""

from collections.abc import Mapping, Sequence

from bot.views.buttons import Action, button
from bot.views.office.causes import name_causes
from bot.views.office.site_fields import name_fields
from bot.views.screen import Screen, bold, dotted, page_of
from bot.views.voice import Voice
from core.office.audit import SERVER, Act
from core.office.history import Kind
from storage.tables import Event, Person

UNDATED = "undated"  # the subject of an ending from before the history was kept

People = Mapping[int | None, Person]


def _name_kinds(t: Voice) -> dict[str, str]:
    return {
        Kind.REFUSED: t("refused"),
        Kind.BOOKED: t("booked"),
        Kind.CHANGED: t("changed"),
        Kind.CANCELLED: t("cancelled"),
        Kind.LOST: t("lost its car"),
        Kind.NO_SHOW: t("did not come"),
        Kind.UNDONE: t("undone"),
        Kind.SEEN_AT_PICKUP: t("the car was at the pickup"),
        Kind.SEEN_LEAVING: t("left"),
        Kind.SEEN_ARRIVING: t("arrived"),
        Act.INVITE: t("made an invitation"),
        Act.REVOKE_INVITE: t("revoked an invitation"),
        Act.APPROVE: t("approved a request for access"),
        Act.DECLINE: t("declined a request for access"),
        Act.MAKE_ADMIN: t("appointed an admin"),
        Act.END_ADMIN: t("ended admin rights"),
        Act.SET_DRIVER: t("appointed a driver"),
        Act.END_DRIVER: t("relieved a driver"),
        Act.REMOVE: t("removed a person"),
        Act.BOOK_FOR_GUEST: t("booked for a guest"),
        Act.CANCEL_BOOKING: t("cancelled a booking"),
        Act.GIVE_JOB: t("moved a job"),
        Act.REPORT_FOR_DRIVER: t("reported for a driver"),
        Act.TAKE_OUT: t("took a vehicle out of service"),
        Act.PUT_BACK: t("put a vehicle back"),
        Act.RELOCATE: t("corrected a vehicle's position"),
        Act.CLOSE_DAY: t("closed a day"),
        Act.OPEN_DAY: t("opened a day"),
        Act.HIRE: t("added a hired car"),
        Act.RESERVE: t("reserved a vehicle"),
        Act.RELEASE: t("ended a reservation"),
        Act.MAKE_SECRETARY: t("appointed a secretary"),
        Act.END_SECRETARY: t("relieved a secretary"),
        Act.SET_DEPARTMENT: t("set a department"),
        Act.MAKE_ROOM: t("made room for a ride"),
        Act.MOVE_BOOKING: t("moved a booking"),
        Act.DROP_FROM_WAITLIST: t("took someone off the waiting list"),
        Act.SLOW_DOWN: t("said how slow the roads are"),
        Act.RENEW_TRACKER: t("made a new secret for a tracker"),
        Act.END_TRACKER: t("disconnected a tracker"),
        Act.ANSWER: t("answered a message"),
        Act.CORRECT_DEPARTURE: t("corrected a departure"),
        Act.CORRECT_ARRIVAL: t("corrected an arrival"),
        Act.UNDO: t("undid a tap"),
        Act.CHANGE_HIRE: t("changed a hired car's days"),
        Act.SET_RATE: t("set a hired car's rate"),
        Act.ENTER_RIDE: t("entered a ride afterwards"),
        Act.STRIKE_RIDE: t("struck out an entered ride"),
        Act.CHANGE_SITE: t("changed the set-up"),
        Act.IMPORT_STAFF: t("changed the staff list"),
        Act.ADD_PERSON: t("added a person"),
        Act.RENAME_PERSON: t("corrected a name"),
        Act.MATCH_PERSON: t("matched a person to the staff list"),
        Act.SIGN_IN_LINK: t("made a sign-in link"),
        Act.SIGN_OUT: t("signed a person out"),
        Act.ANNOUNCE: t("sent an announcement"),
    }


def log(t: Voice, acts: Sequence[Event], people: People, page: int) -> Screen:
    shown, turn = page_of(t, acts, page, 12, Action.HISTORY)
    words = _name_kinds(t)
    lines: list[str | None] = [bold(t("What admins have done")), None if acts else t("Nothing so far.")]
    for act in shown:
        admin, person = people.get(act.actor_id), people.get(act.person_id)
        what = dotted(words[act.kind], _name_subject(t, act), t.name(person.name) if person else None)
        who = (
            t("the config or the command line")
            if act.actor_id == SERVER.id
            else t.name(admin.name if admin else str(act.actor_id))
        )
        lines += ["", dotted(t.moment(act.at), who), what]
    return Screen(lines, [turn])


def _name_subject(t: Voice, act: Event) -> str:
    if act.kind == Act.IMPORT_STAFF:
        return t.people(int(act.subject or 0))
    if act.kind == Act.CHANGE_SITE:
        labels = name_fields(t)
        return t.listed(labels.get(subject, subject) for subject in act.subject.splitlines())
    return t.name(act.subject)


def of_a_ride(t: Voice, number: int, events: Sequence[Event], people: People, back: Action) -> Screen:
    kinds, causes = _name_kinds(t), name_causes(t)
    lines: list[str | None] = [bold(t("The history of ride #{number}", number=number))]
    for event in events[-40:]:
        actor = people.get(event.actor_id)
        when = t("time not recorded") if event.subject == UNDATED else t.moment(event.at)
        what = dotted(
            bold(kinds[event.kind]),
            t("the way back") if event.part else None,
            t.moment(event.time) if event.time else None,
            t.people(event.passengers) if event.passengers else None,
            t.name(event.vehicle) if event.vehicle else None,
            causes.get(event.cause),
        )
        lines += ["", dotted(when, t.name(actor.name) if actor else None), what]
    return Screen(lines, [[button(t("‹ Back"), back, number)]])
