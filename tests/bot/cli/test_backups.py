"""The backups that the bot makes by itself."""

import asyncio
from contextlib import closing
from functools import partial

import pytest

from benchmarks.stage import until
from bot.app import App
from bot.backups import back_up_if_due
from bot.sandbox.message import BOT
from bot.sandbox.server import find_free_address
from core.office.company import Company
from storage import daily_backups
from storage.backup import back_up, restore
from storage.daily_backups import DailyBackups
from tests.bot import rig
from tests.bot.transport.stages import anyio_backend, stage  # noqa: F401
from tests.bot.transport.test_web import call, failing
from tests.core.databases import empty_database
from tests.storage.contents import contents

# ruff: noqa: F811  (a test's parameter names an imported fixture)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "backups"


@pytest.fixture
def world(open_world, folder, monkeypatch):
    """It has made the backup of 4 January, and keeps three."""
    monkeypatch.chdir(folder.parent)
    monkeypatch.setattr(rig, "App", partial(App, backup_folder=folder))
    world = open_world(errors_expected=True, telegram={"listen": find_free_address()})
    world.until(lambda: any(mark["key"].startswith("made:") for mark in contents(world.database)["mark"]))
    world.stop()
    world.start(world.config | {"backups": {"keep": 3}})
    return world


def days(folder):
    return sorted(file.stem[-2:] for file in folder.glob("[!.]*-daily-*"))


def look_at(world, clock, days=0):
    """As the scheduler does each minute."""
    world.set_clock(clock, days)
    world.sweep()  # or the bot's own sweep may change a booking just after its backup
    world.run(world.app.back_up())
    world.settle()


def another_process(world, folder):
    company = Company(world.company.site, lambda: world.now)
    with closing(company.database):
        return back_up_if_due(company, DailyBackups(world.database, folder, BOT["id"]))


def test_each_day_gets_one_and_the_newest_restores(world, folder, tmp_path):
    look_at(world, "23:59")
    assert days(folder) == ["04"]
    for _ in range(2):
        look_at(world, "00:00", days=1)
    world.member("Ali").book("Depot Plant 09:00 1")
    look_at(world, "00:00", days=1)
    assert days(folder) == ["05", "06", "07"]
    assert "backup" not in world.admin.screen

    (elsewhere := tmp_path / "elsewhere").mkdir()
    restore(new := empty_database(elsewhere), max(folder.iterdir()), world.now)
    assert contents(new)["booking"] == contents(world.database)["booking"] != []


def test_only_the_bot_s_own_are_deleted(world, folder):
    (own,) = folder.iterdir()
    others = [
        own.with_stem(own.stem + "-keep"),
        own.with_name(own.name + ".gz"),
        own.with_name(own.name.replace("-bot", "-bot1")),
        own.with_name(own.name.replace(f"-bot{BOT['id']}", "")),
    ]
    for file in others:
        back_up(world.database, file)
    (killed := folder / f".{own.name}-x1_z").mkdir()
    for _ in range(3):
        look_at(world, "00:00", days=1)
    assert all(file.exists() for file in others)
    assert not own.exists() and not killed.exists()


def test_files_from_a_clock_that_ran_ahead_do_not_push_today_s_out(world, folder):
    for step in (10, 1, 1, -11):
        look_at(world, "00:00", days=step)
    assert days(folder) == ["05", "14", "15", "16"]


def test_a_second_process_makes_none_during_the_first_s_or_after_it(world, folder, tmp_path, monkeypatch):
    def slowly(url, file):
        monkeypatch.setattr(daily_backups, "back_up", back_up)
        assert another_process(world, tmp_path / "second")
        back_up(url, file)

    monkeypatch.setattr(daily_backups, "back_up", slowly)
    look_at(world, "00:00", days=1)
    world.set_clock("12:00")
    assert another_process(world, tmp_path / "second")
    assert days(folder) == ["04", "05"] and not (tmp_path / "second").exists()


@pytest.mark.parametrize("written", [False, True])
def test_a_process_that_dies_as_it_backs_up_costs_no_day(world, folder, monkeypatch, written):
    def die(url, file):
        if written:
            back_up(url, file)
        raise SystemExit

    world.set_clock("00:00", days=1)
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(daily_backups, "back_up", die)
        another_process(world, folder)
    look_at(world, "00:10")
    assert days(folder) == ["04", "05"] and "backup failed" not in world.admin.screen


def test_a_failure_deletes_nothing_tells_the_admins_once_and_fails_health_until_it_is_fixed(world, folder):
    for _ in range(2):
        look_at(world, "00:00", days=1)
    newest = max(folder.iterdir())
    (broken := newest.with_name(newest.name.replace("0106", "0107"))).write_bytes(newest.read_bytes()[:-40])
    world.catch_up()

    look_at(world, "00:00", days=1)
    look_at(world, "00:10")
    (alert,) = world.admin.news()
    assert "backup failed" in alert.text and broken.name in alert.text
    assert days(folder) == ["04", "05", "06", "07"]
    world.stop()
    world.start()
    look_at(world, "00:11")
    assert call(world, "GET", "/health") == failing("backups")

    broken.unlink()
    look_at(world, "00:20")
    assert "backups" not in world.app.health.stalled()
    assert days(folder) == ["05", "06", "07"]


@pytest.mark.anyio
async def test_a_config_that_names_none_gets_them_and_zero_switches_them_off(stage, folder):
    await (await stage.start(backups={"keep": 0})).stop()
    assert not folder.exists()
    bots = await asyncio.gather(stage.start(), stage.start())
    await until(lambda: days(folder))
    assert [await bot.stop() for bot in bots] == [0, 0]
    assert len(list(folder.iterdir())) == 1 and folder.stat().st_mode & 0o077 == 0
