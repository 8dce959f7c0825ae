import shutil

import pytest

from storage.schema import MIGRATIONS
from tests.core.offices import firm_of  # noqa: F401
from tests.core.sites import car, tiny_site

NEXT_MIGRATION = """
import sqlalchemy as sa
from alembic import op

revision, down_revision = "next", "{head}"


def upgrade():
    with op.batch_alter_table("person") as person:  # SQLite rebuilds the table for this
        person.alter_column("name", nullable=True)
    op.create_table("badge", sa.Column("person_id", sa.BigInteger, sa.ForeignKey("person.id")))
    {ending}
"""


@pytest.fixture
def firm(firm_of):  # noqa: F811
    return firm_of(tiny_site(car(), car("B")))


@pytest.fixture
def next_release(tmp_path, monkeypatch):
    """Makes the migrations of a release that has one more."""
    monkeypatch.chdir(tmp_path)  # where PostgreSQL's backups go

    def make(ending=""):
        folder = shutil.copytree(MIGRATIONS, tmp_path / "migrations")
        head = max(MIGRATIONS.glob("versions/*.py")).name[:4]
        (folder / "versions/made_up.py").write_text(NEXT_MIGRATION.format(head=head, ending=ending))
        return folder

    return make
