from collections import Counter
from contextlib import closing

import pytest
from alembic import command
from sqlmodel import SQLModel

from bot.answers import Answers
from core.booking.bookings import cancel, confirm
from core.booking.quotes import quote
from core.dispatch.reconcile import reconcile
from core.office import drafts
from core.office.company import Company
from storage.backup import restore
from storage.database import StorageError
from storage.schema import is_current, migrate, migrating
from tests.core.databases import empty_database, sqlite_database
from tests.core.invariants import check_plan
from tests.core.offices import ALI, BEA, CEM, at, person, request, sweep
from tests.core.sites import car, tiny_site
from tests.storage import dump
from tests.storage.contents import contents

RECODED = {"job": {"told"}, "undo": {"before"}, "position": {"revision"}}
REPLACED = {"leg", "seat", "demand", "admin_action"}  # tests/bot/upgrade follows these through


def test_the_migrations_make_the_tables_that_the_code_declares(tmp_path):
    url = empty_database(tmp_path)
    assert migrate(url) is None, "an empty database needs no backup"
    with migrating(url) as config:
        command.check(config)


@pytest.mark.parametrize("schema", dump.schemas())
def test_a_database_of_every_schema_comes_through_whole_and_usable(schema, tmp_path):
    url = sqlite_database(tmp_path)
    dump.load(schema, tmp_path / "ridebot.db")
    before = contents(url)
    assert all(before.values()), "the dump must have rows in every table"

    migrate(url)

    after = contents(url)
    for table in before.keys() - {"alembic_version"} - REPLACED:
        kept = sorted(before[table][0].keys() & after[table][0].keys() - RECODED.get(table, set()))
        old, new = (
            Counter(repr([row[column] for column in kept]) for row in rows[table]) for rows in (before, after)
        )
        assert old <= new if table == "position" else old == new, table
    company = Company(tiny_site(car(), car("B")).model_copy(update={"database": url}), lambda: at("08:55"))
    with closing(company.database), company.office() as office:
        for table in SQLModel.metadata.tables.values():
            office.session.execute(table.select()).all()
        found = reconcile(office)
        assert not found.lost and not found.replanned
        assert (
            Answers.model_validate(drafts.find_current(office, person(office, CEM)).data).destination == "C"
        )
        sweep(office)
        cancel(office, person(office, BEA), 2)
        ali, joining = person(office, ALI), request("AC", "13:00")
        assert confirm(office, ali, joining, quote(office, ali, joining).terms).id == 3
        check_plan(office)


def test_a_migration_keeps_every_row_and_its_backup_leads_back(firm, next_release):
    firm.book(ALI, request("AB", "09:00"))
    firm.do(drafts.begin, ALI, "ride", Answers())  # deleting its person would take it along
    firm.close()
    before = contents(firm.url)

    backup = migrate(firm.url, next_release())

    assert contents(firm.url) == before | {"badge": [], "alembic_version": [{"version_num": "next"}]}
    restore(firm.url, backup, firm.now)
    assert contents(firm.url) == before


@pytest.mark.parametrize(
    "ending", ['op.execute("SELECT * FROM nowhere")', 'op.execute("INSERT INTO badge VALUES (404)")']
)
def test_a_migration_that_fails_leaves_nothing_behind(firm, next_release, ending, tmp_path):
    before = contents(firm.url)
    with pytest.raises(StorageError):
        migrate(firm.url, next_release(ending))
    assert contents(firm.url) == before
    assert not list(tmp_path.glob("*-schema-*"))


@pytest.mark.parametrize("use", [migrate, is_current])
def test_a_database_from_a_newer_release_is_refused(firm, next_release, use):
    migrate(firm.url, next_release())
    with pytest.raises(StorageError, match="newer ridebot"):
        use(firm.url)


REBUILD = """with op.batch_alter_table("draft", table_kwargs={}) as draft:
        draft.alter_column("kind", nullable=True)"""


def test_a_rebuilt_table_never_gives_out_an_id_again(firm, next_release):
    old = firm.do(drafts.begin, ALI, "ride", Answers())
    with firm.office() as office:
        drafts.end(office, drafts.find_current(office, person(office, ALI)))
    migrate(firm.url, next_release(REBUILD.format({"sqlite_autoincrement": True})))
    assert firm.do(drafts.begin, ALI, "ride", Answers()).id > old.id


def test_a_migration_that_would_let_sqlite_reuse_ids_is_undone(next_release, tmp_path):
    migrate(url := sqlite_database(tmp_path))
    with pytest.raises(StorageError, match="sqlite_autoincrement"):
        migrate(url, next_release(REBUILD.format({})))
    assert is_current(url)
