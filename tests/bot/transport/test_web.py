from contextlib import closing, contextmanager
from datetime import timedelta

import pytest
from aiohttp import request

from benchmarks.stage import SECRET
from bot.sandbox.server import find_free_address
from bot.sandbox.updates import Webhook
from bot.transport import receiver
from bot.transport.web import SECRET_HEADER
from core.dispatch import reminders
from core.errors import InputError
from storage import database, inbox
from tests.core.databases import database_at

ALL = ["receiving", "handling", "sending", "sweeps"]


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.1)
    monkeypatch.setattr(receiver, "WEBHOOK_CHECK_SECONDS", 0.1)
    database_at.cache_clear()  # an engine keeps the wait that it was made with
    yield
    database_at.cache_clear()


@pytest.fixture
def polling(open_world):
    return open_world(errors_expected=True, telegram={"listen": find_free_address()})


@pytest.fixture
def hooked(open_world):
    address = find_free_address()
    return open_world(SECRET, True, telegram={"listen": address, "webhook_url": f"http://{address}/hook"})


def call(world, method, path, **options):
    async def ask():
        async with request(method, f"http://{world.config['telegram']['listen']}{path}", **options) as answer:
            return answer.status, await answer.json() if answer.content_type == "application/json" else None

    return world.run(ask())


def post(world, secret=SECRET, **body):
    return call(world, "POST", "/hook", headers={SECRET_HEADER: secret} if secret else {}, **body)[0]


def health_after_two_minutes(world, *expected):
    """Whatever still works has its turn first."""
    world.now += timedelta(minutes=2)
    world.telegram.updates.end_poll()
    world.run(world.app.sweep())
    world.until(lambda: set(world.app.health.stalled()) <= set(expected))
    return call(world, "GET", "/health")


def failing(*parts):
    return 503, {"ok": False, "stalled": list(parts)}


@contextmanager
def locked(world):
    with closing(database.Database(world.database)) as other, other.transaction() as session:
        session.connection()  # which takes the lock
        yield


def test_health_fails_while_polling_fails(polling):
    polling.telegram.offline = True
    assert health_after_two_minutes(polling, "receiving") == failing("receiving")
    polling.telegram.offline = False
    assert health_after_two_minutes(polling) == (200, {"ok": True, "stalled": []})


def test_health_fails_while_sweeps_fail(polling, monkeypatch):
    monkeypatch.setattr(reminders, "sweep", lambda office: 1 / 0)
    assert health_after_two_minutes(polling, "sweeps") == failing("sweeps")
    polling.settle()
    assert "hit an error" in polling.admin.text


def test_a_locked_database_fails_health_confirms_nothing_and_loses_no_tap(polling):
    ali = polling.member("Ali")
    ali.send("/book Depot Plant 09:00 1")
    with locked(polling):
        ali.chat.tap(*ali.button("Confirm"))
        polling.until(lambda: "cannot save" in ali.text)
        assert health_after_two_minutes(polling, *ALL) == failing(*ALL)
        assert "Booked" not in ali.screen and polling.telegram.pending
    polling.settle()
    assert "Booked" in ali.text


def test_the_webhook_carries_a_booking(hooked):
    hooked.member("Ali").book("Depot Plant 09:00 1")
    assert "getUpdates" not in {call.method for call in hooked.telegram.calls}


def test_the_webhook_takes_only_updates_that_come_with_the_secret(hooked):
    with hooked.company.office() as office:
        before = inbox.latest(office.session)
    assert [post(hooked, secret, json={"update_id": 99}) for secret in ("", "wrong", "رمز")] == [403] * 3
    assert [post(hooked, data=body) for body in ("{", "[]", '{"update_id": "99"}')] == [400] * 3
    with hooked.company.office() as office:
        assert inbox.latest(office.session) == before


def test_the_webhook_says_yes_only_to_an_update_that_is_stored(hooked):
    with locked(hooked):
        assert post(hooked, json={"update_id": 99}) == 503
    assert post(hooked, json={"update_id": 99}) == 200


def test_a_quiet_webhook_is_healthy_but_one_that_was_taken_away_is_not(hooked, caplog):
    assert health_after_two_minutes(hooked)[0] == 200
    hooked.telegram.updates.set_webhook(None)
    hooked.until(lambda: "taken the webhook" in caplog.text)
    assert health_after_two_minutes(hooked, "receiving") == failing("receiving")


def test_health_fails_when_telegram_cannot_get_through_to_the_webhook(hooked, caplog):
    updates = hooked.telegram.updates
    updates.set_webhook(Webhook(updates.webhook.url, "another-secret"))
    hooked.member("Ali").chat.send("/book")
    hooked.until(lambda: "Updates wait at Telegram" in caplog.text)
    assert health_after_two_minutes(hooked, "receiving") == failing("receiving")


def test_a_revoked_token_stops_a_bot_with_a_webhook(hooked):
    hooked.telegram.token = "1000:another"
    hooked.until(hooked.task.done)
    assert isinstance(hooked.task.exception(), InputError)


def test_health_fails_when_the_clock_is_set_back_and_the_sweeps_sleep(polling):
    polling.now -= timedelta(hours=1)
    assert "sweeps" in polling.app.health.stalled()
