import logging
import sys

import pytest

from benchmarks.seeding import book_at_once
from benchmarks.stage import TOKEN, until
from bot.cli import main
from bot.sandbox.updates import Webhook
from bot.transport.trouble import Redacting
from core.booking.trip_request import TripRequest
from core.site.clock import instant_of
from tests.bot.rig import car
from tests.bot.transport.stages import anyio_backend, stage  # noqa: F401
from tests.storage.contents import contents

# ruff: noqa: F811  (a test's parameter names an imported fixture)

pytestmark = pytest.mark.anyio
HIDDEN = TOKEN.partition(":")[2]


async def test_sigterm_waits_for_a_message_on_its_way_so_that_it_comes_once(stage):
    (ali,) = stage.hire(1)
    stage.telegram.updates.set_webhook(Webhook(f"{stage.site.telegram.api_url}/elsewhere", ""))
    bot = await stage.start("--drop-webhook")
    stage.telegram.stall("sendMessage", 0.5)
    ali.send("/help")
    await until(lambda: ali.log)
    assert await bot.stop() == 0
    assert contents(stage.site.database)["outbox"] == []
    assert bot.output.splitlines()[-1].endswith("is running")


async def test_a_refused_token_ends_the_bot_with_the_fix_and_is_never_shown(stage):
    bot = stage.launch("run")
    stage.telegram.token = "1000:another"
    assert await bot.ended() == 2
    assert "Copy it again from @BotFather" in bot.output
    assert HIDDEN not in bot.output and "Traceback" not in bot.output


def test_the_log_hides_the_token_in_messages_and_tracebacks():
    url = f"http://127.0.0.1/bot{TOKEN}/getMe"
    failure = OSError, OSError(url), None
    logged = Redacting(TOKEN).format(
        logging.LogRecord("httpx", logging.ERROR, "", 0, "POST %s", (url,), failure)
    )
    assert logged.count("bot1000:<token>/getMe") == 2 and HIDDEN not in logged


async def test_a_config_that_leaves_no_room_for_a_booking_needs_the_flag(stage):
    (ali,) = stage.hire(1)
    with stage.office() as office:
        nine = instant_of(stage.site.calendar.at(office.today, 9 * 60))
        book_at_once(office, [TripRequest("Depot", "Plant", 3, nine)], [ali.id])
    smaller = [car("V1", seats=2)]

    refused = stage.launch("run", vehicles=smaller)
    assert await refused.ended() == 2
    assert "#1" in refused.output and "--cancel-unplaceable" in refused.output
    assert contents(stage.site.database)["booking"][0]["status"] == "booked"

    await stage.start("--cancel-unplaceable", vehicles=smaller)
    await stage.settled()
    assert contents(stage.site.database)["booking"][0]["status"] == "lost"
    assert len(ali.log) == 1


@pytest.mark.parametrize(("token", "fault"), [("", "not set"), ("1000:pasted with spaces", "malformed")])
async def test_a_missing_or_malformed_token_is_named_but_not_shown(stage, monkeypatch, capsys, token, fault):
    monkeypatch.setenv("RIDEBOT_TOKEN", token)
    monkeypatch.setattr(sys, "argv", ["ridebot", "run", "--config", str(stage.folder / "config-0.toml")])
    with pytest.raises(SystemExit, match="2"):
        main()
    error = capsys.readouterr().err
    assert f"RIDEBOT_TOKEN is {fault}" in error and "pasted" not in error
