"""Every command and button, through every role, with forged and other people's ids."""

from datetime import date, datetime
from typing import get_args, get_type_hints

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from sqlalchemy import select
from sqlmodel import SQLModel

from bot.handlers import routes
from bot.views.buttons import Action, encoded
from core.dispatch.announcements import Audience
from storage.tables import Draft, Person

# Written out here, apart from the routes, so that opening something up by mistake fails a test.
ADMIN_COMMANDS = {"fleet", "bookings", "guest", "timeline", "report", "people", "invite", "log", "traffic"}
ADMIN_COMMANDS |= {"board", "account", "find", "requests", "announce", "setup"}
EMPLOYEE_COMMANDS = {"help", "language", "cancel", "book", "rides", "phone", "web"}
# These name nothing that belongs to anybody.
FOR_ANY_EMPLOYEE = {Action.ASK_ACCESS, Action.LANGUAGE, Action.BOOK, Action.RIDES}
FOR_ANY_EMPLOYEE |= {Action.PHONE, Action.ASK_PHONE, Action.DROP_PHONE}
# A driver's or a rider's own, which an admin may not use in their place.
PERSONAL = {action for action, handler in routes.BUTTONS["employee"].items()} - FOR_ANY_EMPLOYEE
PERSONAL -= {Action.SIGN_IN_LINK, Action.SIGN_OUT}
HANDLERS = {action: handler for buttons in routes.BUTTONS.values() for action, handler in buttons.items()}


def stored(world):
    """All but the plumbing."""
    with world.company.office() as office:
        tables = [
            table
            for table in SQLModel.metadata.sorted_tables
            if table.name not in ("inbox", "outbox", "card")
        ]
        return {table.name: sorted(map(str, office.session.execute(select(table)))) for table in tables}


@pytest.fixture
def busy(world):
    """Booking, job, invitation and waiting-list entry number 1 exist, and Ali is at an offer."""
    world.ali, world.reza = world.member("Ali"), world.member("Reza", "V1")
    world.ali.book("HQ Plant 9:00 4")
    world.ali.send("/book HQ Plant 9:00 8")
    world.ali.tap("Join the waiting list")
    world.ali.send("/book Depot Plant 15:00")
    world.admin.send("/invite")
    with world.company.office() as office:
        office.find(Person, world.ali.id).department = "Sales"
    world.sweep()
    world.draft = world.ali.button("Confirm")[1].partition(":")[2]
    return world


def forged(world, action):
    """The button with arguments that name what Ali, Reza and the admin really have."""
    names = {
        "vehicle": encoded("V1"),
        "station": encoded("Depot"),
        "language": encoded("en"),
        "department": encoded("Sales"),
        "user": str(world.ali.id),
    }
    kinds = {
        date: encoded(world.now.date()),
        datetime: encoded(world.now),
        Draft: world.draft,
        int: "1",
        bool: "1",
        Audience: "1",
    }

    def argument(kind):
        inner, *notes = get_args(kind) or (kind,)
        return (
            next((names[note] for note in notes if note in names), None)
            or kinds.get(inner)
            or argument(inner)
        )

    hints = get_type_hints(HANDLERS[action], include_extras=True)
    return ":".join(
        [action, *(argument(kind) for name, kind in hints.items() if name not in ("turn", "return"))]
    )


def test_every_button_and_command_has_a_route():
    assert set(HANDLERS) == set(Action)
    commands = {name for names in routes.COMMANDS.values() for name in names}
    assert commands == ADMIN_COMMANDS | EMPLOYEE_COMMANDS | {"start", "today"}


@pytest.mark.parametrize(
    ("role", "open_to_them"),
    [
        ("stranger", set()),
        ("employee", EMPLOYEE_COMMANDS),
        ("driver", EMPLOYEE_COMMANDS | {"today"}),
        ("admin", EMPLOYEE_COMMANDS | ADMIN_COMMANDS),
    ],
)
def test_a_command_answers_only_its_roles(world, role, open_to_them):
    user = someone(world, role)
    for command in sorted(ADMIN_COMMANDS | EMPLOYEE_COMMANDS | {"today"}):
        answer = user.send(f"/{command}")
        assert ("is private" in answer or "not open to you" in answer) == (command not in open_to_them), (
            command
        )


def someone(world, role):
    if role == "admin":
        return world.admin
    if role in ("stranger", "applicant"):
        user = world.stranger("Omid")
        user.send("/start")
        user.tap(*["Ask for access"] * (role == "applicant"))
        return user
    user = world.member("Omid", "V2" if role == "driver" else None)
    user.send("/start")
    return user


@pytest.mark.parametrize("role", ["stranger", "applicant", "employee", "driver", "admin"])
def test_other_people_s_buttons_change_nothing_and_show_nothing(busy, role):
    user = someone(busy, role)
    busy.sweep()  # or one may come in between, and note a driver's sheet
    closed = {"stranger": set(Action) - {Action.ASK_ACCESS}, "applicant": set(Action), "admin": PERSONAL}
    before, message = stored(busy), user.chat.messages[-1]
    busy.catch_up()
    for action in sorted(closed.get(role, set(Action) - FOR_ANY_EMPLOYEE)):
        shown, toasts = len(user.chat.log), len(user.chat.toasts)
        user.press(message, forged(busy, action))
        if role in ("stranger", "applicant"):
            assert "is private" in user.text or "office has been asked" in user.text, action
        else:
            assert (len(user.chat.log), len(user.chat.toasts)) == (shown, toasts + 1), action
    assert stored(busy) == before
    assert set(busy.told()) <= {user.chat.name}


def test_the_same_forged_buttons_work_for_their_owners(busy):
    """Otherwise the test above could pass on arguments that name nothing."""
    tries = [
        (busy.ali, Action.REVIEW),
        (busy.ali, Action.RIDE),
        (busy.ali, Action.LEAVE_WAITING),
        (busy.reza, Action.GOT_IT),
    ]
    for user, action in (
        *tries,
        (busy.admin, Action.PERSON),
        (busy.admin, Action.VEHICLE),
        (busy.admin, Action.REVOKE),
    ):
        user.press(user.chat.messages[-1], forged(busy, action))
        assert user.chat.toasts == [], action


def test_no_button_data_causes_an_error(busy):
    """The fixture fails the test on any error in the log, or any message that Telegram refuses."""
    numbers = st.sampled_from([0, 1, 2, 5, 127, 2**31 - 1, 2**31, 2**63, -1]).map(str)
    real = [
        encoded(x)
        for x in ("V1", "V2", "Depot", "Plant", busy.now, busy.now.date(), date.max, busy.ali.id, None)
    ]
    junk = st.sampled_from([*real, busy.draft]) | numbers | st.text(max_size=4)

    @settings(max_examples=250, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
    @given(st.sampled_from([busy.ali, busy.admin]), st.sampled_from(list(Action)), st.data())
    def tap(user, action, data):
        parts = forged(busy, action).split(":")
        if user is busy.ali and busy.draft in parts:
            user.send("/book Depot Plant 15:00")
            parts[1] = user.chat.log[-1].buttons[-1][-1].data.partition(":")[2]
        position = data.draw(st.integers(1, len(parts)))
        parts[position : position + 1] = data.draw(st.lists(junk, max_size=1))
        user.press(next(one for one in reversed(user.chat.messages) if not one.is_file), ":".join(parts))
        assert "went wrong" not in user.text

    tap()


def test_limits_bring_a_clear_refusal(open_world):
    world = open_world(limits={"party": 6, "open_bookings": 2, "messages_per_minute": 8})
    ali = world.member("Ali")
    assert "1 to 6 people" in ali.send("/book HQ Depot 9:00 7")
    ali.book("HQ Depot 9:00")
    ali.book("HQ Depot 11:00")
    assert "2 bookings at a time" in ali.send("/book")
    ali.news()
    for _ in range(6):
        ali.send("/help")
    assert [headline[:20] for headline in ali.headlines()] == ["I book the company's"] * 2 + [
        "That is too many mes"
    ]
    assert "The fleet" in world.admin.send("/fleet")
