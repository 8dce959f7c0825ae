"""Positions and enquiries: trackers, each vehicle's last sighting, and words passed on to the office."""

import sqlalchemy as sa
import sqlmodel.sql.sqltypes
from alembic import op

revision = "0004"
down_revision = "0003"

_TEXT = sqlmodel.sql.sqltypes.AutoString


def upgrade() -> None:
    op.create_table(
        "tracker",
        sa.Column("vehicle", _TEXT(), primary_key=True),
        sa.Column("digest", _TEXT(), nullable=False),
        sa.UniqueConstraint("digest", name=op.f("uq_tracker_digest")),
    )
    op.create_table(
        "sighting",
        sa.Column("vehicle", _TEXT(), primary_key=True),
        sa.Column("sighting", sa.JSON(none_as_null=True)),
        sa.Column("by_tracker", sa.Boolean(), nullable=False),
        sa.Column("driver_id", sa.BigInteger(), sa.ForeignKey("person.id", ondelete="SET NULL")),
        sa.Column("followed", sa.Integer(), nullable=False),
        sa.Column("delayed_until", sa.Integer(), nullable=False),
        sa.Column("warned_on", sa.Date()),
        sa.Column("watchers", sa.JSON(), nullable=False),
        sa.Column("mapped", sa.BigInteger(), nullable=False),
    )
    op.create_table(
        "enquiry",
        sa.Column("id", sa.Integer(), primary_key=True),
        sa.Column(
            "person_id", sa.BigInteger(), sa.ForeignKey("person.id", ondelete="CASCADE"), nullable=False
        ),
        sa.Column("at", sqlmodel.sql.sqltypes.UTCDateTime(), nullable=False),
        sa.Column("text", _TEXT(), nullable=False),
        sa.Column("message_id", sa.BigInteger()),
        sa.Column("booking_id", sa.Integer(), sa.ForeignKey("booking.id")),
        sa.Column("wish", sa.JSON(none_as_null=True)),
        sa.Column("vehicle", _TEXT()),
        sa.Column("passed", sa.Boolean(), nullable=False),
        sa.Column("answer", _TEXT()),
        sa.Column("answered_by", sa.BigInteger(), sa.ForeignKey("person.id", ondelete="SET NULL")),
        sqlite_autoincrement=True,
    )
    op.add_column("booking", sa.Column("not_come_at", sa.Integer()))
    op.add_column("stop", sa.Column("waited", sa.Integer()))
    op.add_column("ride", sa.Column("delayed", sa.Integer(), nullable=False, server_default="0"))
    op.add_column("drive", sa.Column("by_the_table", sa.Integer(), nullable=False, server_default="0"))
