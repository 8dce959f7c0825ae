"""One history in place of the demand and the admins' record; standing rides as rules; rates."""

from datetime import date, datetime, timedelta
from typing import Any

import sqlalchemy as sa
import sqlmodel.sql.sqltypes
from alembic import op

revision = "0005"
down_revision = "0004"

_TEXT, _INSTANT = sqlmodel.sql.sqltypes.AutoString, sqlmodel.sql.sqltypes.UTCDateTime
_TERMS = 'origin, destination, passengers, dwell, "final"'
_OWN_TERMS = ("passengers",), ("note",), ("dwell", "until")
_NEAR = 15  # minutes by which a day's departure may differ from its rule's, and not be its own


def upgrade() -> None:
    _create_tables()
    for name, kind in (("standing_day", sa.Date()), ("purpose", _TEXT())):
        op.add_column("booking", sa.Column(name, kind))
    op.add_column("booking", sa.Column("entered_times", sa.JSON(), nullable=False, server_default="[]"))
    op.add_column("inbox", sa.Column("message_id", sa.BigInteger()))
    op.add_column("inbox", sa.Column("digest", _TEXT()))
    _write_history()
    _link_undos()
    _convert_standing_rides()
    op.drop_table("demand")
    op.drop_table("admin_action")


def _create_tables() -> None:
    op.create_table(
        "event",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("at", _INSTANT(), nullable=False),
        sa.Column("kind", _TEXT(), nullable=False),
        sa.Column("actor_id", sa.BigInteger()),
        sa.Column("person_id", sa.BigInteger(), sa.ForeignKey("person.id", ondelete="SET NULL")),
        sa.Column("booking_id", sa.Integer(), sa.ForeignKey("booking.id"), index=True),
        sa.Column("follows", sa.Integer(), index=True),
        sa.Column("subject", _TEXT(), nullable=False),
        sa.Column("day", sa.Date(), index=True),
        sa.Column("time", _INSTANT()),
        sa.Column("wish", sa.JSON(none_as_null=True)),
        *(sa.Column(name, sa.Integer()) for name in ("part", "passengers", "dwell")),
        *(
            sa.Column(name, _TEXT())
            for name in ("guest", "department", "cause", "vehicle", "origin", "destination", "final")
        ),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "excepted_day",
        sa.Column(
            "standing_id", sa.Integer(), sa.ForeignKey("standing.id", ondelete="CASCADE"), primary_key=True
        ),
        sa.Column("day", sa.Date(), primary_key=True),
        sa.Column("skipped", _TEXT()),
        sa.Column("changes", sa.JSON(), nullable=False),
    )
    op.create_table(
        "rate",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column("vehicle", _TEXT(), nullable=False),
        sa.Column("since", sa.Date(), nullable=False),
        *(sa.Column(name, sa.Float(), nullable=False) for name in ("per_km", "per_hour", "per_day")),
        sqlite_autoincrement=True,
    )


def _write_history() -> None:
    """A request keeps its id, since buttons, drafts and the waiting list name it."""
    is_postgres = op.get_bind().dialect.name == "postgresql"
    op.execute(
        f"""INSERT INTO event (id, at, kind, subject, actor_id, person_id, guest, department, booking_id,
            cause, wish, day, time, {_TERMS})
        SELECT d.id, asked_at, CASE WHEN cause IS NULL THEN 'booked' ELSE 'refused' END, '', d.person_id,
            COALESCE(b.person_id, d.person_id), b.guest, d.department, CASE WHEN cause IS NULL THEN b.id END,
            cause, CASE WHEN CAST(wish AS TEXT) = 'null' THEN NULL ELSE wish END,
            d.day, wanted_at, d.origin, d.destination, d.passengers, d.dwell, d."final"
        FROM demand d LEFT JOIN booking b ON b.id = d.booking_id"""
    )
    if is_postgres:
        op.execute("SELECT setval('event_id_seq', nextval(pg_get_serial_sequence('demand', 'id')))")
    _name_refused_guests()
    whose = "b.person_id, b.guest, b.department, b.id, b.day, b.departs_at"
    terms = 'b.origin, b.destination, b.passengers, b.dwell, b."final"'
    columns = f"at, kind, subject, follows, person_id, guest, department, booking_id, day, time, {_TERMS}"
    op.execute(
        f"""INSERT INTO event ({columns}) SELECT asked_at, 'booked', '', d.id, {whose}, {terms}
        FROM demand d JOIN booking b ON b.id = d.booking_id WHERE cause IS NOT NULL ORDER BY d.id"""
    )
    # When a ride ended, by whom and why was not recorded. Its request's time keeps the order of its history.
    op.execute(
        f"""INSERT INTO event ({columns}, part)
        SELECT COALESCE((SELECT MAX(asked_at) FROM demand WHERE booking_id = b.id), b.departs_at), b.status,
            'undated', NULL, {whose}, {terms}, 0
        FROM booking b WHERE status IN ('cancelled', 'lost', 'no_show') ORDER BY b.id"""
    )
    op.execute(
        """INSERT INTO event (at, kind, subject, actor_id, person_id)
        SELECT at, action, subject, admin_id, person_id FROM admin_action ORDER BY id"""
    )


def _reflect(name: str) -> sa.Table:
    return sa.Table(name, sa.MetaData(), autoload_with=op.get_bind(), resolve_fks=False)


def _name_refused_guests() -> None:
    event, run = _reflect("event"), op.get_bind().execute
    for number, wish in run(sa.select(event.c.id, event.c.wish).where(event.c.wish.is_not(None))).all():
        if wish and wish.get("guest"):
            rider = {"person_id": wish["colleague"]} if wish.get("colleague") else {"guest": wish["guest"]}
            run(event.update().where(event.c.id == number).values(rider))


def _link_undos() -> None:
    """An Undo names the endings that it would take back."""
    event, undo, run = _reflect("event"), _reflect("undo"), op.get_bind().execute
    for number, tap in run(sa.select(undo.c.id, undo.c.before)).all():
        its = event.c.subject == "undated", event.c.booking_id.in_(tap.get("harmed", []))
        endings = list(run(sa.select(event.c.id).where(*its)).scalars())
        run(undo.update().where(undo.c.id == number).values(before=tap | {"endings": endings}))


def _convert_standing_rides() -> None:
    """A day that should have a ride and has none was skipped. One that differs has its own terms."""
    op.drop_index("ix_standing_booked_through", "standing")
    op.alter_column("standing", "booked_through", new_column_name="first_day")
    standing, booking, excepted, days = map(_reflect, ("standing", "booking", "excepted_day", "service_day"))
    run = op.get_bind().execute
    closed = set(run(sa.select(days.c.day).where(days.c.closed)).scalars())
    for rule in run(standing.select()).all():
        booked_through, booked = rule.first_day, dict[date, Any]()
        rides = run(booking.select().where(booking.c.standing_id == rule.id).order_by(booking.c.id)).all()
        for ride in rides:
            day = ride.first_day or ride.day
            is_its = rule.weekdays >> day.weekday() & 1
            link = {"standing_day": day} if is_its else {"standing_id": None}
            run(booking.update().where(booking.c.id == ride.id).values(link))
            booked |= {day: ride} if is_its and ride.status == "booked" else {}
        first = min([booked_through, *(ride.first_day or ride.day for ride in rides)])
        run(standing.update().where(standing.c.id == rule.id).values(first_day=first))
        for day in (first + timedelta(days=n) for n in range((booked_through - first).days + 1)):
            changes = _list_own_terms(rule.wish, booked[day]) if day in booked else {}
            is_skipped = bool(rule.weekdays >> day.weekday() & 1) and day not in {*booked, *closed}
            if changes or is_skipped:
                run(
                    excepted.insert().values(
                        standing_id=rule.id,
                        day=day,
                        skipped="chosen" if is_skipped else None,
                        changes=changes,
                    )
                )


def _list_own_terms(usual: dict[str, Any], ride: Any) -> dict[str, Any]:
    differing = (names for names in _OWN_TERMS if any(getattr(ride, n) != usual.get(n) for n in names))
    changes = {name: getattr(ride, name) for names in differing for name in names}
    time = ride.arrive_by or ride.departs_at
    time = time if time.tzinfo else datetime.fromisoformat(f"{time}Z")
    minutes = (time - datetime.fromisoformat(usual["time"])) // timedelta(minutes=1) % 1440
    if ride.first_day and (ride.first_day != ride.day or _NEAR < minutes < 1440 - _NEAR):
        changes |= {"time": time.isoformat(), "arrive_by": ride.arrive_by is not None}
    return changes
