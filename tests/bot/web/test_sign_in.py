"""Links, cookies, and what other sites and other people cannot do."""

import sys
from datetime import timedelta

import pytest

from benchmarks.stage import write_toml
from bot.cli import main
from bot.web import visitors
from tests.bot.web.rig import Browser, fetch, find_link, sign_in
from tests.storage.contents import contents

HELLO = {"nonce": "1", "text": "/rides"}


def test_without_listen_the_command_says_how_to_turn_the_pages_on(world):
    assert 'listen = "127.0.0.1:8080"' in world.admin.send("/web")


def test_a_link_outlasts_a_mail_scanner_and_then_works_once(office):
    link = find_link(office.member("<b>Ali").send("/web"))
    for method in ("HEAD", "GET", "GET"):
        status, html, headers = fetch(office, link, method)
        assert status == 200 and "Set-Cookie" not in headers
    assert "Hello, &lt;b&gt;Ali" in html
    ali = Browser(office, link)
    assert {"HttpOnly", "SameSite=Lax"} <= set(ali.set_cookie.split("; "))
    assert [fetch(office, link, method)[0] for method in ("GET", "POST")] == [403, 403]
    stored = str(contents(office.database))
    assert ali.cookie.partition("=")[2] not in stored and link.rpartition("/")[2] not in stored


def test_a_link_expires_soon_and_a_cookie_weeks_after_its_last_use(office):
    user = office.member("Ali")
    ali, link = sign_in(user), find_link(user.send("/web"))
    office.now += timedelta(minutes=15)
    assert fetch(office, link, "POST")[0] == 403
    for weeks, status in ((5, 200), (5, 200), (6, 403)):
        office.now += timedelta(weeks=weeks)
        assert ali.fetch("/chat")[0] == status


def test_a_link_and_a_cookie_cannot_stand_in_for_each_other(office):
    user = office.member("Ali")
    ali, secret = sign_in(user), find_link(user.send("/web")).rpartition("/")[2]
    assert ali.fetch(f"/login/{ali.cookie.partition('=')[2]}", "POST")[0] == 403
    ali.cookie = f"ridebot={secret}"
    assert ali.fetch("/chat")[0] == 403


def test_behind_tls_the_link_and_the_cookie_follow_the_public_address(open_office):
    office = open_office(telegram={"web_url": "https://rides.example.com/cars"})
    link = find_link(office.admin.send("/web"))
    assert link.startswith("https://rides.example.com/cars/login/")
    desk = Browser(office, link)
    assert {"Secure", "Path=/cars"} <= set(desk.set_cookie.split("; "))
    assert desk.fetch("/chat/act", "POST", {"Origin": "https://rides.example.com"}, json=HELLO)[0] == 200
    assert 'href="/' not in desk.fetch("/desk")[1]


def test_the_root_leads_each_to_their_page(office):
    for user, page in ((office.admin, "desk"), (office.member("Ali"), "chat")):
        assert sign_in(user).fetch("/", headers={"Accept": "text/html"})[2]["Location"] == page


def test_signing_out_ends_one_browser_and_the_office_can_end_all(office):
    user = office.member("Ali")
    phone, laptop, tablet = (sign_in(user) for _ in range(3))
    assert "signed out" in phone.fetch("/logout", "POST")[1]
    assert [one.fetch("/chat")[0] for one in (phone, laptop, tablet)] == [403, 200, 200]
    unused = find_link(user.send("/web"))
    office.admin.send("/people Ali")
    office.admin.tap("Ali", "Sign them out")
    assert [one.fetch("/chat/messages")[0] for one in (laptop, tablet)] == [403, 403]
    assert fetch(office, unused, "POST")[0] == 403
    assert contents(office.database)["page_message"] == []
    assert "signed a person out" in office.admin.send("/log")


def test_losing_a_role_or_access_counts_at_the_next_request(office):
    sara = sign_in(office.member("Sara"))
    pages = "/desk", "/desk/board", "/desk/sheets", "/desk/account?first=2027-01-01&last=2027-01-02"
    office.admin.send("/people Sara")
    office.admin.tap("Sara", "Make admin")
    assert {sara.fetch(path)[0] for path in pages} == {200}
    sara.send("/timeline")
    picture = f"/{sara.messages[-1]['photo']}"
    office.admin.tap("End admin rights")
    assert {sara.fetch(path)[0] for path in (*pages, "/desk/takers/1")} == {403}
    assert "PNG" not in sara.fetch(picture)[1]
    old = office.admin.button("Sign them out")
    office.admin.tap("Remove", "Yes, remove")
    office.admin.press(*old)
    assert "That button is old" in office.admin.toast
    assert sara.fetch("/chat/act", "POST", json=HELLO)[0] == 403


@pytest.mark.parametrize(
    "headers",
    [{"Origin": "http://other.invalid"}, {"Origin": "null"}, {"Sec-Fetch-Site": "same-site"}],
    ids=str,
)
def test_no_other_site_can_act_or_sign_anybody_in_or_out(office, headers):
    user = office.member("Ali")
    ali, secret = sign_in(user), find_link(user.send("/web")).rpartition("/")[2]
    before = ali.messages
    for path in ("/chat/act", "/logout", f"/login/{secret}"):
        assert ali.fetch(path, "POST", headers, json=HELLO)[0] == 403
    assert ali.messages == before


def test_requests_are_limited_in_size_and_rate_and_strangers_lock_nobody_out(open_office, monkeypatch):
    monkeypatch.setattr(visitors, "STRANGERS_A_MINUTE", 2)
    monkeypatch.setattr("bot.web.rates.SECONDS", 3600)
    office = open_office(limits={"messages_per_minute": 3})
    ali = sign_in(office.member("Ali"))
    assert ali.fetch("/chat/act", "POST", json=HELLO | {"text": "x" * 70_000})[0] == 413
    assert [fetch(office, f"{ali.root}/chat")[0] for _ in range(3)] == [403, 403, 429]
    assert [ali.fetch("/chat/act", "POST", json=HELLO)[0] for _ in range(4)] == [200, 200, 200, 429]
    assert ali.fetch("/chat")[0] == 200


def test_bad_requests_are_refused_and_change_nothing(office):
    reza = sign_in(office.member("Reza", "V1"))
    before = reza.messages
    taps = ({"nonce": "1", "tap": "rides:0", "message": message} for message in (2**70, -1, "1", 1.5))
    for body in ([], {}, {"text": "hi"}, HELLO | {"text": " \x00"}, HELLO | {"text": "x" * 4097}, *taps):
        assert reza.fetch("/chat/act", "POST", json=body)[0] == 400
    assert reza.fetch("/chat/act", "POST", data=b"\xff{")[0] == 400
    for body in ([1], [], {"latitude": 91, "longitude": 0}, {"latitude": 1, "longitude": 1, "age": "nan"}):
        assert reza.fetch("/chat/position", "POST", json=body)[0] == 400
    assert reza.messages == before


def test_the_command_signs_in_the_first_admin_or_whoever_is_named(office, tmp_path, monkeypatch, capsys):
    for name in ("Ali", "Alireza", "Sara One", "Sara Two"):
        office.member(name)
    (tmp_path / "config.toml").write_text(write_toml(office.config | {"database": office.database}))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("bot.cli.company.Company", lambda site: office.company)

    def log_in(*name):
        monkeypatch.setattr(sys, "argv", ["ridebot", "login", *name])
        with pytest.raises(SystemExit):
            main()
        return "".join(capsys.readouterr())

    assert "Hello, Maryam" in Browser(office, log_in().strip()).screen
    assert "Hello, Ali." in Browser(office, log_in("ali").strip()).screen
    assert "Sara Two" in log_in("Sara") and "No member" in log_in("Omid")
