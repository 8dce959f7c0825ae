import asyncio
import csv
import sys

import pytest
from sqlalchemy import text

from benchmarks.crashes import Traffic, round_the_clock
from benchmarks.stage import staged, until
from bot.cli import main
from core.office.plans import load_plan
from core.planning.schedule.checker import broken_rules
from tests.bot.transport.stages import anyio_backend, stage  # noqa: F401
from tests.core.databases import empty_database, needs_postgres, sqlite_database
from tests.storage.contents import contents

# ruff: noqa: F811  (a test's parameter names an imported fixture)

pytestmark = pytest.mark.anyio


@pytest.fixture
def ridebot(tmp_path, monkeypatch, capsys):
    """Runs a command on the stage's config. Returns its exit status and all that it printed."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["ridebot", *arguments, "--config", "config-0.toml"])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


async def test_a_backup_taken_under_traffic_restores_to_a_sound_database(tmp_path, ridebot):
    async with staged(tmp_path, round_the_clock(empty_database(tmp_path))) as stage:
        traffic, bot = Traffic(stage, seed=1), await stage.start()
        async with traffic.flowing():
            await until(lambda: sum(len(rider.promises) for rider in traffic.riders) >= 3)
            promised = {number for rider in traffic.riders for number in rider.promises}
            assert (await asyncio.to_thread(ridebot, "backup", "copy"))[0] == 0
        status, said = ridebot("restore", "copy")
        assert status == 2 and "stop the bot first" in said
        assert (await traffic.outcome()).faults == []
        await bot.stop()

        status, said = ridebot("restore", "copy")
        assert status == 0 and "What it replaced is in" in said
        stored = contents(stage.site.database)
        assert promised <= {row["id"] for row in stored["booking"]}
        booked = {row["id"] for row in stored["booking"] if row["status"] == "booked"}
        assert booked == {row["booking_id"] for row in stored["ride"]}
        with stage.office() as office:
            assert broken_rules(load_plan(office)) == []

        assert ridebot("export", "out.csv")[0] == 0
        assert len(list(csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))) == len(
            [row for row in stored["event"] if row["kind"] in ("booked", "refused") and not row["follows"]]
        )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["backup", "no/such/folder"], "cannot write no/such/folder"),
        (["backup", "config-0.toml"], "exists already"),
        (["restore", "nothing"], "there is no file nothing"),
        (["restore", "config-0.toml"], "config-0.toml: database"),
        (["move", "nothing"], "there is no file nothing"),
        (["export", "config-0.toml"], "exists already"),
        (["export", "--from", "someday"], "--from someday"),
        (["export", "--from", "2027-01-02", "--to", "2027-01-01"], "Swap them"),
    ],
)
async def test_a_mistake_exits_2_and_says_what_is_wrong(stage, ridebot, arguments, words):
    status, said = ridebot(*arguments)
    assert status == 2 and words in said


async def test_a_backup_into_a_folder_gets_a_dated_name(stage, ridebot, tmp_path):
    (tmp_path / "kept").mkdir()
    assert ridebot("backup", "kept")[0] == 0
    assert len(list(tmp_path.glob("kept/*-backup-*"))) == 1


@pytest.mark.parametrize("command", ["check", "export"])
async def test_a_database_from_a_newer_release_is_refused(stage, ridebot, command):
    with stage.office() as office:
        office.session.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    status, said = ridebot(command)
    assert status == 2 and "newer ridebot" in said


@needs_postgres
async def test_a_site_that_has_moved_to_postgres_goes_on_booking(tmp_path):
    postgres = empty_database(tmp_path)
    async with staged(tmp_path, round_the_clock(sqlite_database(tmp_path))) as stage:
        traffic, bot = Traffic(stage, seed=1), await stage.start()
        async with traffic.flowing():
            await until(lambda: len(contents(stage.site.database)["booking"]) >= 3)
            await bot.stop()
            for database, status, words in (
                (stage.site.database, 2, "it is SQLite"),
                (postgres, 0, "Copied"),
            ):
                move = stage.launch("move", "ridebot.db", database=database)
                assert await move.ended() == status and words in move.output, move.output
            moved = len(contents(postgres)["booking"])
            stage.site = stage.site.model_copy(update={"database": postgres})
            await stage.start(database=postgres)
            await until(lambda: len(contents(postgres)["booking"]) >= moved + 3)
        assert (await traffic.outcome()).faults == []
