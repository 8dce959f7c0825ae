"""The database fails under a running bot."""

import resource
import shutil
import subprocess
from contextlib import contextmanager, suppress

import pytest
from sqlalchemy import make_url

from benchmarks.riders import buttons
from benchmarks.stage import staged, until
from bot.views.buttons import Action
from tests.bot.transport.stages import SMALL
from tests.core.databases import needs_postgres, on_server, sqlite_database
from tests.storage.contents import contents


@pytest.fixture
def disk(tmp_path):
    """A folder for the database: a tiny disk of its own, where mounting is allowed."""
    folder = tmp_path / "disk"
    folder.mkdir()
    if shutil.which("mount"):
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4m", "tmpfs", folder], capture_output=True)
    yield folder
    if folder.is_mount():
        subprocess.run(["umount", "--lazy", folder], check=True)


@contextmanager
def full(disk, bot):
    if disk.is_mount():
        with suppress(OSError):
            (disk / "ballast").write_bytes(bytes(4 << 20))
        yield
        (disk / "ballast").unlink()
    else:
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.prlimit(bot.pid, resource.RLIMIT_FSIZE, ((disk / "ridebot.db-wal").stat().st_size, usual[1]))
        yield
        resource.prlimit(bot.pid, resource.RLIMIT_FSIZE, usual)


async def hears(chat, words):
    await until(lambda: any(words in message.text for message in chat.log))


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux")
@pytest.mark.anyio
async def test_a_full_disk_confirms_nothing_until_there_is_room_again(tmp_path, disk):
    async with staged(tmp_path, SMALL | {"database": sqlite_database(disk)}) as stage:
        (ali,) = stage.hire(1)
        bot = await stage.start()
        ali.send("/book Depot Plant today 09:00 3")
        await hears(ali, "Shall I book")
        await stage.settled()
        with full(disk, bot):
            ali.tap(ali.log[-1], *buttons(ali.log[-1], Action.CONFIRM))
            await hears(ali, "cannot save")
            assert not any("Booked" in message.text for message in ali.log)
            assert contents(stage.site.database)["booking"] == []
        await hears(ali, "Booked")
        assert len(contents(stage.site.database)["booking"]) == 1
        assert "disk" in bot.output and "Traceback" not in bot.output


@needs_postgres
def test_the_bot_outlasts_a_server_that_drops_and_refuses_its_connections(open_world):
    world = open_world(errors_expected=True)
    ali, name = world.member("Ali"), make_url(world.database).database
    ali.send("/book Depot Plant 09:00 1")
    on_server(f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
    on_server(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '{name}'")
    ali.chat.tap(*ali.button("Confirm"))
    world.until(lambda: "cannot save" in ali.text)
    on_server(f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
    world.settle()
    assert "Booked" in ali.text
