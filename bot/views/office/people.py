"""People, invitations, and the record of what admins did."""

from collections.abc import Sequence, Set

from markupsafe import Markup

from bot.views.buttons import Action, button
from bot.views.choosing import name_apart
from bot.views.driver.postings import when
from bot.views.office.disruptions import listed
from bot.views.office.staff import describe_row
from bot.views.rider.questions import navigation
from bot.views.screen import Row, Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.office.roles import Role
from storage.tables import Booking, Draft, Invite, Person, Posting, StaffRow


def _describe_status(t: Voice, person: Person, roles: Set[Role], vehicles: Sequence[str]) -> str:
    if Role.EMPLOYEE not in roles:
        return t("asks for access")
    return dotted(
        t("admin") if Role.ADMIN in roles else None,
        t("secretary") if person.secretary else None,
        t("driver of {vehicle}", vehicle=t.listed(vehicles)) if vehicles else None,
        t.name(person.department) if person.department else None,
        None if person.reachable else t("has blocked the bot") if person.telegram_id else t("no Telegram"),
        t("signed in to a browser") if person.signed_in else None,
    ) or t("employee")


def listing(t: Voice, people: Sequence[tuple[Person, Set[Role], Sequence[str]]], page: int) -> Screen:
    shown, turn = page_of(t, people, page, 16, Action.PEOPLE)
    lines = [
        bold(t.people(len(people))),
        *(
            dotted(t.name(person.name), _describe_status(t, person, roles, vehicles))
            for person, roles, vehicles in shown
        ),
        *(["", t("To find someone, send /people and part of their name.")] if turn else []),
    ]
    names = name_apart(t, [person for person, *_ in people])
    choices = (button(names[person.id], Action.PERSON, person.id) for person, *_ in shown)
    joining = [button(t("Invitation links"), Action.INVITES, 0), button(t("Add a person"), Action.ADD_PERSON)]
    return Screen(lines, [*grid(choices, 2), turn, joining])


def _answer_row(t: Voice, person: Person) -> Row:
    return [
        button(t("✅ Approve"), Action.ANSWER_REQUEST, person.id, True),
        button(t("Decline"), Action.ANSWER_REQUEST, person.id, False),
    ]


def _match_row(t: Voice, person: Person, has_list: bool) -> Row:
    return [button(t("Match to the staff list"), Action.ASK_MATCH, person.id)] if has_list else []


def _describe_identity(t: Voice, person: Person) -> str:
    """Give their id, with a link to the account itself, since anybody can take any name."""
    if not person.telegram_id:
        return bold(t.name(person.name))
    return t(
        '<a href="tg://user?id={id}">{name}</a>, Telegram id {id}',
        id=Markup(person.telegram_id),
        name=person.name,
    )


def person_screen(
    t: Voice,
    person: Person,
    roles: Set[Role],
    postings: Sequence[Posting],
    row: StaffRow | None,
    has_list: bool,
) -> Screen:
    vehicles = list(dict.fromkeys(posting.vehicle for posting in postings))
    turns = [
        (posting, dotted(t.name(posting.vehicle), when(t, posting)))
        for posting in postings
        if when(t, posting)
    ]
    lines = [
        _describe_identity(t, person),
        _describe_status(t, person, roles, vehicles),
        *(marked("🔑", turn) for _, turn in turns),
        marked("☎️", t.name(person.phone)) if person.phone else None,
        t("On the staff list: {row}", row=describe_row(t, row)) if row else None,
    ]
    back = [button(t("‹ People"), Action.PEOPLE, 0)]
    if Role.EMPLOYEE not in roles:
        return Screen(lines, [_answer_row(t, person), _match_row(t, person, has_list), back])
    who, admin = person.id, Role.ADMIN in roles
    secretary = t("No longer a secretary") if person.secretary else t("Make secretary")
    rows = [
        [
            button(t("End admin rights") if admin else t("Make admin"), Action.SET_ADMIN, who, not admin),
            button(secretary, Action.SET_SECRETARY, who, not person.secretary),
        ],
        [
            button(t("Change vehicle") if vehicles else t("Make driver"), Action.PICK_DRIVEN, who, 0),
            button(t("Shift or stand-in"), Action.PICK_POSTED, who, 0),
        ],
        *([button(t("End: {turn}", turn=turn), Action.END_POSTING, p.id)] for p, turn in turns[:20]),
        [button(t("No longer a driver"), Action.SET_DRIVEN, who, None)] if vehicles else [],
        [button(t("Name"), Action.ASK_NAME, who), button(t("Department"), Action.ASK_DEPARTMENT, who)],
        [
            *([button(t("Sign-in link"), Action.SIGN_IN_LINK, who)] if t.site.telegram.listen else []),
            *([button(t("Sign them out"), Action.SIGN_OUT, who)] if person.signed_in else []),
        ],
        [
            *([] if person.telegram_id else [button(t("Connect Telegram"), Action.CONNECT_TELEGRAM, who)]),
            button(t("Remove"), Action.ASK_REMOVE, who),
        ],
    ]
    return Screen(lines, [*rows, _match_row(t, person, has_list), back])


def ask_new_person(t: Voice, draft: Draft) -> Screen:
    lines = [
        bold(t("Who joins, without Telegram?")),
        t("Type their name, and then their phone number if you have it."),
        t("You can book for them, or give them a link to the page in their browser."),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def ask_name(t: Voice, draft: Draft, person: Person) -> Screen:
    lines = [
        bold(t("What is the right name of {name}?", name=person.name)),
        t("Type their name, and then their phone number if you have it."),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def ask_department(t: Voice, person: Person, known: Sequence[str]) -> Screen:
    choices = (button(t.name(name), Action.SET_DEPARTMENT, person.id, name) for name in known[:40])
    last = [
        button(t("None"), Action.SET_DEPARTMENT, person.id, None),
        button(t("‹ Back"), Action.PERSON, person.id),
    ]
    lines = [bold(t("Which department is {name} in?", name=person.name)), t("Tap one, or type a new one.")]
    return Screen(lines, [*grid(choices, 2), last])


def access_request(t: Voice, person: Person | None, pending: bool) -> Screen:
    if person is None:
        return Screen([t("That request for access is closed.")])
    if not pending:
        return Screen([t("{name} has been let in.", name=person.name)])
    shared = person.shared_phone and t(
        "Their number, {phone}, is on the staff list, but it is shared or taken.", phone=person.shared_phone
    )
    return Screen(
        [bold(t("🔑 Someone asks for access")), _describe_identity(t, person), shared],
        [_answer_row(t, person), _match_row(t, person, bool(shared))],
    )


def ask_remove(t: Voice, person: Person, rides: Sequence[Booking], kept_for_others: int, seen: int) -> Screen:
    lines = [
        bold(t("Remove {name}?", name=person.name)),
        t.plural(
            "{n} ride will be cancelled, and their personal data erased.",
            "{n} rides will be cancelled, and their personal data erased.",
            len(rides),
        ),
        *listed(t, "✖", [(booking, None) for booking in rides]),
        t(
            "The standing rides that they keep for others go on: a colleague's with that colleague, a "
            "guest's with you."
        )
        if kept_for_others
        else None,
        t("Revoke any invitation link that they know, or they can use it to come back."),
    ]
    return Screen(
        lines,
        [
            [button(t("Yes, remove"), Action.REMOVE_AS_SEEN, person.id, seen)],
            [button(t("‹ Back"), Action.PERSON, person.id)],
        ],
    )


def invitation(t: Voice, invite: Invite, bot_name: str) -> Screen:
    values = {"vehicle": invite.vehicle or "", "moment": t.moment(invite.expires_at)}
    if invite.vehicle:
        text = t("Send this link to the driver of {vehicle}. It works once, until {moment}.", **values)
    else:
        text = t("Anyone who opens this link can book rides. It works until {moment}.", **values)
    lines: list[str | None] = [text, "", f"https://t.me/{bot_name}?start={invite.token}"]
    if not invite.vehicle:
        department = t("They join {department}.", department=invite.department) if invite.department else None
        lines += [department, "", *_other_invitations(t)]
    return Screen(
        lines,
        [[button(t("Revoke"), Action.REVOKE, invite.id), button(t("Invitation links"), Action.INVITES, 0)]],
    )


def invite_usage(t: Voice) -> Screen:
    return Screen([t("For employees, send /invite."), *_other_invitations(t)])


def _other_invitations(t: Voice) -> list[str]:
    driver, department = (
        Markup("<code>{}</code>").format(t.name(f"/invite {words}"))
        for words in (f"driver {t.site.vehicles[0].name}", "department Sales")
    )
    return [t("For a driver, send:"), driver, t("For the people of one department:"), department]


def invitations(t: Voice, invites: Sequence[Invite], page: int) -> Screen:
    shown, turn = page_of(t, invites, page, 12, Action.INVITES)
    lines = [bold(t("Invitation links")) if invites else t("No invitation link is open. /invite makes one.")]
    for invite in shown:
        whom = (
            t("driver of {vehicle}", vehicle=invite.vehicle)
            if invite.vehicle
            else t.name(invite.department or t("employees"))
        )
        lines.append(
            dotted(
                t("#{number}", number=invite.id),
                whom,
                t("until {moment}", moment=t.moment(invite.expires_at)),
            )
        )
    revoke = (button(t("Revoke #{number}", number=invite.id), Action.REVOKE, invite.id) for invite in shown)
    return Screen(lines, [*grid(revoke, 3), turn])
