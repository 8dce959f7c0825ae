import os
import shutil
import stat
from contextlib import closing

import pytest

from storage.backup import back_up, restore, shown, sqlite_file
from storage.database import Database, StorageError
from storage.schema import migrate
from storage.tables import Person
from tests.core.databases import SERVER, empty_database, needs_postgres
from tests.core.offices import ALI, BEA, at, request
from tests.storage.contents import contents


@pytest.fixture
def backup(firm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    firm.book(ALI, request("AB", "09:00"))
    back_up(firm.url, tmp_path / "backup")
    return tmp_path / "backup"


def test_restoring_brings_the_backup_back_and_can_be_undone(firm, backup):
    earlier = contents(firm.url)
    firm.book(BEA, request("BC", "11:00"))
    later = contents(firm.url)
    firm.close()

    replaced = restore(firm.url, backup, at("07:00"))
    assert contents(firm.url) == earlier
    restore(firm.url, replaced, at("07:01"))
    assert contents(firm.url) == later
    assert firm.book(BEA, request("AC", "15:00")).id == 3


@needs_postgres
def test_a_url_with_a_space_in_an_option_is_backed_up(firm, tmp_path):
    back_up(f"{firm.url}?options=-c%20search_path%3Dpublic", tmp_path / "backup")
    assert (tmp_path / "backup").stat().st_size


def test_a_backup_is_private_and_never_overwritten(firm, backup):
    assert stat.S_IMODE(backup.stat().st_mode) == 0o600
    with pytest.raises(StorageError, match="exists already"):
        back_up(firm.url, backup)


def test_nothing_is_restored_under_a_running_bot(firm, backup):
    firm.book(BEA, request("BC", "11:00"))
    with pytest.raises(StorageError, match="stop the bot first"):
        restore(firm.url, backup, firm.now)
    assert len(contents(firm.url)["booking"]) == 2


@pytest.mark.parametrize("share", [0, 0.5, 0.99])
def test_a_backup_that_was_cut_short_replaces_nothing(firm, backup, share):
    firm.book(BEA, request("BC", "11:00"))
    firm.close()
    backup.write_bytes(backup.read_bytes()[: int(share * backup.stat().st_size)])
    with pytest.raises(StorageError):
        restore(firm.url, backup, firm.now)
    assert len(contents(firm.url)["booking"]) == 2


@pytest.mark.skipif(bool(SERVER), reason="damages an SQLite file")
def test_a_database_too_damaged_to_open_can_be_replaced(firm, backup):
    firm.close()
    sqlite_file(firm.url).write_bytes(b"scribble" * 1000)
    with pytest.raises(StorageError, match="not a database"), firm.office():
        pass
    assert restore(firm.url, backup, firm.now).read_bytes() == b"scribble" * 1000
    assert len(contents(firm.url)["booking"]) == 1


@pytest.mark.parametrize("rest", ["me:hunter2@db/cars", "me@db/cars?password=hunter2"])
def test_messages_name_a_database_without_its_password(rest):
    name = shown(f"postgresql+psycopg://{rest}")
    assert "db/cars" in name and "hunter2" not in name


@pytest.fixture
def after(tmp_path, monkeypatch):
    """Has a shell command follow one of PostgreSQL's programs, with the file that it wrote as $file."""

    def wrap(tool, command):
        (wrapper := tmp_path / tool).write_text(
            f'#!/bin/sh\n"{shutil.which(tool)}" "$@" || exit\n'
            f"for given; do case $given in --file=*) file=${{given#*=}}; {command};; esac; done\n"
        )
        wrapper.chmod(0o700)
        monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)

    return wrap


@needs_postgres
def test_a_client_newer_than_the_server_restores(firm, backup, after):
    earlier = contents(firm.url)
    firm.book(BEA, request("BC", "11:00"))
    firm.close()
    after(
        "pg_restore", """sed -i '/^SET lock_timeout/a SET transaction_timeout = 0;' "$file" """
    )  # as 17 does
    restore(firm.url, backup, firm.now)
    assert contents(firm.url) == earlier


@needs_postgres
def test_a_dump_that_cannot_be_read_back_is_no_backup(firm, after, tmp_path):
    after("pg_dump", 'truncate --size=-40 "$file"')
    with pytest.raises(StorageError, match="pg_restore"):
        back_up(firm.url, tmp_path / "backup")
    assert not list(tmp_path.glob("*backup*"))


@needs_postgres
def test_a_database_in_sql_ascii_holds_persian_and_its_backup_fills_a_new_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    migrate(url := empty_database(tmp_path, "SQL_ASCII"))
    with closing(Database(url)) as database, database.transaction() as session:
        session.add(Person(id=7, name="نرگس"))
    back_up(url, tmp_path / "backup")
    restore(new := empty_database(tmp_path), tmp_path / "backup", at("07:00"))
    assert contents(new) == contents(url)
    assert contents(new)["person"][0]["name"] == "نرگس"


@needs_postgres
def test_a_new_database_that_cannot_hold_persian_is_refused_with_the_mend(tmp_path):
    with pytest.raises(StorageError, match=r"LATIN1.*--encoding=UTF8"):
        migrate(empty_database(tmp_path, "LATIN1"))


@pytest.mark.skipif(bool(SERVER), reason="is about SQLite")
def test_sqlite_flushes_the_drive_s_cache_too(firm):
    with firm.office() as office:
        assert office.session.connection().exec_driver_sql("PRAGMA fullfsync").scalar() == 1
