"""The page as a second way into the same conversation."""

from datetime import timedelta

from core.dispatch import members
from tests.bot.rig import STATIONS, car
from tests.bot.web.rig import Browser, find_link, sign_in
from tests.storage.contents import contents

PLACED = [one | {"position": [35.7 + n / 20, 51.4]} for n, one in enumerate(STATIONS)]


def add_person(office, line, *taps):
    """Add somebody with no Telegram, and leave their screen open."""
    office.admin.send("/people")
    office.admin.tap("Add a person")
    office.admin.send(line)
    return office.admin.tap(*taps)


def add_and_sign_in(office, line, *taps):
    add_person(office, line, *taps, "Sign-in link")
    assert office.admin.chat.log[-1].photo.startswith(b"\x89PNG")
    return Browser(office, find_link(office.admin.text))


def book(browser, line):
    browser.send(f"/book {line}")
    browser.tap("Confirm")
    assert "Booked" in browser.screen


def test_somebody_who_uses_both_sees_the_same_rides_in_both(office):
    user = office.member("Ali")
    user.book("HQ Plant 9:00")
    ali = sign_in(user)
    assert "09:00" in ali.text
    user.news()
    book(ali, "Depot Plant 11:00")
    assert [(message.silent, "11:00" in message.text) for message in user.news()] == [(True, True)]
    user.book("HQ Depot 15:00")
    assert "15:00" in ali.text
    ali.tap("Cancel", "Yes")
    assert "ancelled" in user.text and "15:00" in user.text
    office.at("08:50")
    assert ali.text == user.text and ali.messages[-1]["sounds"]


def test_a_dialogue_begun_in_telegram_goes_on_in_the_browser(office):
    user = office.member("Ali")
    ali = sign_in(user)
    user.send("/book HQ Plant")
    ali.send("10:00")
    assert "Shall I book" in ali.screen or "How many" in ali.screen
    user.press(user.chat.log[-1], user.chat.log[-1].buttons[0][0].data)
    assert user.toast


def test_an_action_that_is_sent_twice_counts_once(office):
    ali = sign_in(office.member("Ali"))
    before = len(ali.messages)
    for _ in range(2):
        ali.act(text="/rides", nonce="same")
    assert len(ali.messages) == before + 2


def test_a_page_holds_nothing_of_another_rider_and_cannot_reach_it(office):
    sara, ali = sign_in(office.member("Sara")), sign_in(office.member("Ali"))
    book(sara, "HQ Plant 9:00")
    book(ali, "HQ Plant 9:00")
    message, cancel = sara.button("Cancel")
    sara.act(tap="ics:1", message=message)
    hers, calendar = sara.messages, f"/{sara.messages[-1]['document']['url']}"
    assert "BEGIN:VCALENDAR" in sara.fetch(calendar)[1] and ali.fetch(calendar)[0] == 403
    ali.act(tap=cancel, message=message)
    assert ali.toast
    ali.act(tap="rides:0", message=message)
    assert sara.messages == hers
    assert "Sara" not in ali.fetch("/chat/messages")[1] + ali.fetch("/chat")[1]


def test_text_stays_text(office):
    ali = sign_in(office.member("Ali"))
    book(ali, "HQ Plant 9:00")
    ali.act(tap="note?:1", message=None)
    assert "<img src=x> &amp; </b>" in ali.send("<img src=x> &amp; </b>")


def test_a_driver_with_no_telegram_gets_jobs_and_one_answered_on_the_page_raises_no_alarm(open_office):
    office = open_office(vehicles=[car("V1")])
    reza = add_and_sign_in(office, "Reza ۰۹۱۲ ۱۲۳ ۴۵۶۷", "Make driver", "V1")
    ali = office.member("Ali")
    ali.book("HQ Plant 9:00")
    office.catch_up()
    office.at("08:50")
    assert "Reza" in ali.text and "09121234567" in ali.text
    reza.tap("Got it")
    office.at("08:59")
    assert office.admin.news() == []


def test_the_office_sees_who_would_not_notice_a_message(open_office):
    office = open_office(vehicles=[car("V1")])
    reza, desk = add_and_sign_in(office, "Reza 09121234567", "Make driver", "V1"), sign_in(office.admin)
    office.member("Ali").book("HQ Plant 9:00")

    def read_unreached():
        return desk.fetch("/desk")[1].partition('id="unreached"')[2].partition("</details>")[0]

    assert "Reza" not in read_unreached()
    office.at("08:05")
    assert "09121234567" in read_unreached() and "Ali" not in read_unreached()
    reza.fetch("/chat")
    office.set_clock("08:06")
    assert "Reza" not in read_unreached()
    office.app.health.telegram_is_down = True
    assert "Ali" in read_unreached()


def test_what_happened_before_their_first_sign_in_waits_on_the_page(office):
    add_person(office, "Omid Farahani")
    office.admin.send("Omid Farahani: HQ Plant 9:00")
    office.admin.tap("Confirm")
    office.admin.send("/people Omid")
    office.admin.tap("Omid", "Sign-in link")
    assert "09:00" in Browser(office, find_link(office.admin.text)).text


def test_telegram_can_be_connected_later_and_once(open_office):
    office = open_office(vehicles=[car("V1")], stations=PLACED)
    page = add_and_sign_in(office, "Reza Hosseini", "Make driver", "V1")
    book(page, "HQ Plant 9:00")
    page.send("/web")
    start = "/start " + find_link(page.tap("Connect my Telegram")).partition("=")[2]
    assert "already belongs to a member" in office.member("Ali").send(start)
    reza = office.stranger("🌸")
    reza.send("/start")
    reza.tap("Ask for access")
    reza.send(start)
    assert (
        "Hello, Reza Hosseini" in reza.screen
        and "09:00" in reza.screen
        and "today" in dict(reza.chat.commands)
    )
    assert "expired" in office.stranger("Other").send(start)
    assert "🌸" not in office.admin.send("/people")
    office.at("08:50")
    reza.chat.share_location((35.7, 51.4), live_period=3600)
    office.settle()
    assert "driver's phone" in office.admin.send("/fleet") or "📡" in office.admin.text
    office.admin.send("/people Reza")
    office.admin.tap("Reza", "Remove", "Yes, remove")
    assert "ended your access" in reza.text


def test_the_config_can_name_an_account_that_was_connected_later_as_an_admin(office):
    page, reza = add_and_sign_in(office, "Reza Hosseini"), office.stranger("🌸")
    page.send("/web")
    reza.send("/start " + find_link(page.tap("Connect my Telegram")).partition("=")[2])
    office.stop()
    office.config["telegram"]["admins"] = [reza.id, office.admin.id]
    office.start()
    assert "V1" in reza.send("/fleet") and "fleet" in dict(reza.chat.commands)
    with office.company.office() as rows:
        assert members.find_first_admin(rows).name == "Reza Hosseini"
    office.stranger("Omid").send("/start")
    office.users[-1].tap("Ask for access")
    assert "Omid" in page.text and reza.screen.count("Omid") == 1
    office.admin.send("/people Reza")
    office.admin.tap("Reza", "Remove", "Yes, remove")
    assert "config" in office.admin.toast


def test_a_driver_s_page_sends_the_position_and_nobody_else_s_may(open_office):
    office = open_office(vehicles=[car("V1")], stations=PLACED)
    reza, ali = sign_in(office.member("Reza", "V1")), sign_in(office.member("Ali"))
    book(ali, "Depot Plant 8:20")
    office.at("08:08")
    fix = {"latitude": 35.72, "longitude": 51.4, "accuracy": 10}
    assert ali.fetch("/chat/position", "POST", json=fix)[0] == 403
    reza.read("/chat/position", "POST", json=fix)
    office.settle()
    assert [one["location"] for one in ali.messages if one["live"]] == [[35.72, 51.4]]
    reza.read("/chat/position", "POST", json={})
    office.settle()
    assert not any(one["live"] for one in ali.messages)


def test_a_phone_number_is_typed(office):
    ali = sign_in(office.member("Ali"))
    ali.send("/phone")
    assert ali.read("/chat/messages")["contactButton"]
    assert "not a phone number" in ali.act(phone="soon")
    assert "+989121234567" in ali.act(phone="+98 912 123-4567")


def test_a_page_forgets_the_secrets_that_it_showed(office):
    desk = sign_in(office.admin)
    secret = find_link(desk.send("/board")).rpartition("/")[2]
    office.now += timedelta(minutes=16)
    office.run(office.app.sweeper.prune())
    assert secret not in str(contents(office.database))


def test_with_telegram_down_an_announcement_names_those_whom_it_does_not_reach(office):
    office.member("Sara")
    desk, ali = sign_in(office.admin), sign_in(office.member("Ali"))
    office.stop()
    office.telegram.offline = True
    office.start()
    office.until(lambda: office.app.health.telegram_is_down)
    desk.send("/announce The road is closed")
    assert desk.tap("Everybody").endswith("call them: Sara")
    assert desk.tap("Send it").endswith("call them: Sara")
    assert "The road is closed" in ali.text


def test_with_telegram_down_from_the_start_the_pages_work_and_its_messages_wait(office):
    user = office.member("Ali")
    ali = sign_in(user)
    office.stop()
    office.telegram.offline = True
    office.start()
    office.until(lambda: office.app.health.telegram_is_down)
    assert ali.read("/chat/messages")["telegramIsDown"]
    book(ali, "HQ Plant 9:00")
    office.telegram.offline = False
    office.until(lambda: "09:00" in user.text)
    assert not ali.read("/chat/messages")["telegramIsDown"]
