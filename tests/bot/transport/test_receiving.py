import pytest
from sqlmodel import select

from bot.handlers import routes
from bot.sandbox.updates import Webhook
from bot.transport import sender, updates
from core.errors import InputError
from storage.database import StorageError
from storage.tables import Booking, Draft
from tests.bot.rig import car


def bookings(world):
    with world.company.office() as office:
        return office.session.exec(select(Booking)).all()


def test_a_confirmation_books_once_however_it_is_repeated(world):
    ali = world.member("Ali")
    ali.send("/book Depot Plant 09:00 1")
    confirm = ali.button("Confirm")
    update = ali.chat.tap(*confirm)
    world.telegram.push(update)  # the same tap under another update id
    ali.chat.tap(*confirm)  # a second tap
    world.settle()
    assert len(bookings(world)) == 1 and "Booked" in ali.text


def test_an_update_that_telegram_sends_again_is_answered_once(world):
    ali = world.member("Ali")
    update = ali.chat.send("/help")
    world.settle()
    world.stop()
    world.telegram.updates.unconfirmed[update["update_id"]] = update
    world.start()
    assert len(ali.news()) == 1


def test_a_stale_offer_books_nothing_unseen(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, bea = world.member("Ali"), world.member("Bea")
    ali.send("/book HQ Depot 09:00 4")
    stale = ali.button("Confirm")
    bea.book("HQ Plant 09:00 4")
    for _ in range(2):
        ali.press(*stale)
    assert "nothing is booked yet" in ali.text
    assert [booking.person_id for booking in bookings(world)] == [bea.id]


def test_an_update_that_cannot_be_parsed_holds_up_no_other(world):
    ali = world.member("Ali")
    for update in (
        {"message": {"from": {"id": 2**70}}},
        {"message": "?"},
        {"callback_query": {"id": []}},
        {"new_kind": {}},
    ):
        world.telegram.push(update)
    assert "Where from?" in ali.send("/book")


@pytest.mark.parametrize("status", [429, 500])
def test_polling_goes_on_after_a_failure(world, status):
    world.telegram.fail("getUpdates", status)
    ali = world.member("Ali")
    assert "Where from?" in ali.send("/book")


def test_the_bot_starts_although_telegram_fails_at_first(world):
    world.stop()
    world.telegram.fail("getMe", 502)
    world.telegram.fail("setMyCommands", 429, retry_after=900)
    world.set_clock("08:00", days=1)
    world.start()
    assert "Where from?" in world.member("Ali").send("/book")


def test_a_bot_that_keeps_restarting_sets_the_strangers_menu_once_a_day(world):
    world.stop()
    world.telegram.menus.clear()
    world.start()
    assert [scope for scope, _ in world.telegram.menus] == [world.admin.id]


def test_a_second_poller_is_reported_to_the_admins_once(world):
    for _ in range(2):
        world.run(world.telegram.updates.poll(0, 100, 0))
        assert "Where from?" in world.member("Ali").send("/book")
    (alert,) = world.admin.headlines()
    assert "Another program" in alert


def test_a_token_that_is_revoked_stops_the_bot(world):
    world.telegram.token = "1000:another"
    world.until(world.task.done)
    assert isinstance(world.task.exception(), InputError) and "@BotFather" in str(world.task.exception())


def test_polling_never_takes_a_webhook_away(world):
    world.telegram.updates.set_webhook(Webhook(f"{world.server.url}/elsewhere", ""))
    world.until(world.task.done)
    assert isinstance(world.task.exception(), InputError) and "--drop-webhook" in str(world.task.exception())
    assert world.telegram.updates.webhook


def test_after_a_day_offline_nothing_stale_is_sent_or_booked(world):
    ali, bea = world.member("Ali"), world.member("Bea")
    ali.book("Depot Plant 09:00 1")
    ali.book("Depot Plant tomorrow 08:05 1")
    world.stop()
    bea.chat.send("/book Depot Plant in 20 min 1")
    world.catch_up()
    world.set_clock("07:55", days=1)
    world.start()
    assert ali.headlines() == ["⏰ Your ride leaves Depot at 08:05"]
    assert bea.text and not any("Confirm" in label for label in bea.buttons)


def test_an_unexpected_error_gives_each_a_reference_and_the_admins_one_alert(open_world, caplog):
    world = open_world(errors_expected=True)
    ali = world.member("Ali")
    ali.send("/book")
    with world.company.office() as office:
        office.session.exec(select(Draft)).one().data = {"passengers": "many"}
    references = [ali.tap("Depot").rpartition("Reference: ")[2] for _ in range(2)]
    assert len(set(references)) == 2 and all(f"[{reference}]" in caplog.text for reference in references)
    (alert,) = world.admin.news()
    assert references[0] in alert.text
    assert "Where from?" in ali.send("/book")


def test_a_message_to_an_idle_bot_is_stored_handled_and_answered_in_one_transaction(world, monkeypatch):
    ali, offices = world.member("Ali"), []

    def watch(module, name):
        work = getattr(module, name)

        def note(office, *arguments, **named):
            if arguments != ([],):
                offices.append(office)
            return work(office, *arguments, **named)

        monkeypatch.setattr(module, name, note)

    watch(updates, "store")
    watch(updates, "handle")
    watch(sender, "pack_or_drop")

    def try_once():
        offices.clear()
        ali.send("/help")
        return len(offices) == 3 and len(set(map(id, offices))) == 1

    assert try_once() or try_once()  # the first may meet the dispatcher's look for another process's work


def test_a_tap_that_is_denied_is_tried_once_however_many_updates_come_with_it(world, monkeypatch):
    ali, others, taps = world.member("Ali"), [world.member(f"P{n}") for n in range(4)], []
    ali.send("/book")
    old = ali.button("Depot")
    ali.tap("Depot")
    on_tap = routes.on_tap
    monkeypatch.setattr(routes, "on_tap", lambda turn, data: taps.append(data) or on_tap(turn, data))
    ali.chat.tap(*old)
    for other in others:
        other.chat.send("/book")
    world.settle()
    assert taps == [old[1]] and ali.toast
    assert all("Where from?" in other.text for other in others)


def test_updates_are_still_stored_while_one_cannot_be_handled(open_world, monkeypatch):
    world = open_world(errors_expected=True)
    ali, sara = world.member("Ali"), world.member("Sara")

    def fail(*_):
        raise StorageError("no room for this")

    with monkeypatch.context() as broken:
        broken.setattr(routes, "on_text", fail)
        for user in (ali, sara):
            user.chat.send("/book")
            world.until(lambda: not world.telegram.pending)
    world.settle()
    assert "Where from?" in ali.text and "Where from?" in sara.text
