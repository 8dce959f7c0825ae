"""The board that only reads, over HTTP and in Chromium."""

import re
from datetime import timedelta

from playwright.async_api import expect

from bot.web.board import cache
from tests.bot.rig import car
from tests.bot.web.rig import fetch, find_link, needs_chromium


def link_of(admin):
    return find_link(admin.send("/board"))


def test_without_listen_the_command_says_how_to_turn_it_on(world):
    assert 'listen = "127.0.0.1:8080"' in world.admin.send("/board")


def test_the_page_arrives_whole_with_what_needs_a_person_and_users_text_as_text(open_office):
    world = open_office(vehicles=[car("V1")])
    ali, sara, reza = world.member("<script>Ali"), world.member("Sara"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    sara.send("/book HQ Depot 9:00")
    sara.tap("Join the waiting list")
    world.at("08:55")
    reza.tap("Running late", "30 min")
    status, html, headers = fetch(world, link_of(world.admin))
    assert status == 200 and "&lt;script&gt;Ali" in html and "<script>Ali" not in html
    assert "V1 is 30 min late" in html and "Sara" in html.partition('id="waiting"')[2]
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    assert headers["Referrer-Policy"] == "no-referrer"


def test_a_link_stops_with_its_time_or_its_admin_and_stays_out_of_the_log(open_office, caplog):
    caplog.set_level("INFO")
    world = open_office()
    sara = world.member("Sara")
    world.admin.send("/people Sara")
    world.admin.tap("Sara", "Make admin")
    hers, mine = link_of(sara), link_of(world.admin)
    assert [fetch(world, url)[0] for url in (hers, mine, mine[:-1], mine.rpartition("/")[0])] == [
        200,
        200,
        403,
        403,
    ]
    world.admin.tap("End admin rights")
    assert fetch(world, hers)[0] == 403
    world.now += timedelta(hours=24)
    assert fetch(world, mine)[0] == 403
    assert mine.rpartition("/")[2] not in caplog.text


def test_a_ride_and_a_car_open_in_the_chat_for_admins_only(open_office):
    world = open_office()
    ali = world.member("Ali")
    ali.book("HQ Plant tomorrow 9:00")
    html = fetch(world, link_of(world.admin) + "?day=2027-01-05")[1]
    ride, vehicle = (re.search(rf"start=({kind}-\d+)", html)[1] for kind in ("booking", "vehicle"))
    assert "ride #1" in world.admin.send(f"/start {ride}")
    assert "4 seats" in world.admin.send(f"/start {vehicle}")
    assert "4 seats" not in ali.send(f"/start {vehicle}")


def test_a_link_gives_no_way_to_act(office):
    link = link_of(office.admin)
    html, headers = fetch(office, link)[1:]
    assert "Set-Cookie" not in headers and 'id="chat"' not in html
    assert fetch(office, link.replace("/board/", "/login/"), "POST")[0] == 403


def test_a_poll_that_finds_nothing_new_does_not_read_the_board(office, monkeypatch):
    readings, read = [], cache.read_board
    monkeypatch.setattr(cache, "read_board", lambda *given: readings.append(1) or read(*given))
    monkeypatch.setattr(cache, "REST", 0)
    monkeypatch.setattr(cache, "LONGEST_TRUST", 3600)
    ali, link = office.member("Ali"), link_of(office.admin) + "?update"
    seen = {"If-None-Match": fetch(office, link)[2]["ETag"]}
    office.sweep()
    assert [fetch(office, link, headers=seen)[0] for _ in range(3)] == [304] * 3 and len(readings) == 1
    ali.book("HQ Plant 9:00")
    assert "Ali" in fetch(office, link, headers=seen)[1]


@needs_chromium
def test_it_updates_itself_without_losing_the_reader_s_place(open_office, launch):
    world = open_office(vehicles=[car(f"V{n}") for n in range(350)])
    page = world.run(launch(world).open(link_of(world.admin)))
    scrolled = "document.querySelector('main').scrollTop"
    world.run(page.evaluate(f"{scrolled} = 3000"))
    world.member("Ali").book("HQ Plant 9:00")
    world.run(expect(page.locator(".job")).to_have_count(1, timeout=20_000))
    assert world.run(page.evaluate(scrolled)) == 3000
    world.run(page.fill("#search", "ali"))
    world.run(expect(page.locator(".lane:visible")).to_have_count(1))


@needs_chromium
def test_in_persian_on_a_phone_the_day_runs_from_the_right(open_office, launch):
    world = open_office(vehicles=[car("V1")])
    ali = world.member("Ali")
    for time in ("9:00", "10:00"):
        ali.book(f"HQ Plant {time}")
    world.admin.send("/language")
    world.admin.tap("فارسی")
    page = world.run(launch(world).open(link_of(world.admin), viewport={"width": 390, "height": 800}))
    early, late = (world.run(page.locator(".bar.loaded").nth(n).bounding_box())["x"] for n in (0, 1))
    assert early > late
    assert world.run(page.evaluate("document.documentElement.scrollWidth")) == 390
