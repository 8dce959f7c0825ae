"""The dispatcher's desk and people's phones, in Chromium."""

import asyncio
import re

from aiohttp import web
from playwright.async_api import expect

from bot.sandbox.server import serve
from bot.views.pictures.qr import draw_qr
from tests.bot.rig import car
from tests.bot.web.rig import LAPTOP, PHONE, find_link, needs_chromium, say, sign_in, tap
from tests.bot.web.test_conversation import PLACED


def lane(page, name):
    return page.locator(".lane", has=page.locator(".car b", has_text=re.compile(f"^{name}$")))


@needs_chromium
def test_a_morning_is_run_with_telegram_stopped(open_office, launch):
    office = open_office(vehicles=[car("V1"), car("V2"), car("V3"), car("V4", seats=1)], stations=PLACED)
    sara, reza = office.member("Sara Ahmadi"), office.member("Reza", "V1")
    hamid, _ = office.member("Hamid", "V2"), office.member("Kaveh", "V3")
    links = [find_link(user.send("/web")) for user in (office.admin, sara, reza)]
    chromium = launch(office)
    office.run(office.server.close())

    async def work():
        desk = await chromium.open(links[0], viewport=LAPTOP)
        rider = await chromium.open(links[1], viewport=PHONE)
        place = {"permissions": ["geolocation"], "geolocation": {"latitude": 35.7, "longitude": 51.4}}
        driver = await chromium.open(links[2], viewport=PHONE, **place)
        for page in (desk, rider, driver):
            await expect(page.locator("#down")).to_be_visible()

        await say(desk, "Sara Ahmadi: HQ to Plant 8:10 2 people")
        await tap(desk, "Confirm")
        await expect(lane(desk, "V1").locator(".label")).to_contain_text("Sara Ahmadi")
        await expect(rider.locator(".message", has_text="08:10")).to_contain_text("V1")
        await tap(driver, "Got it")

        await lane(desk, "V1").locator(".loaded").hover()
        await desk.mouse.down()
        await lane(desk, "V3").locator(".car").hover()
        await expect(lane(desk, "V3")).to_have_class(re.compile(r"\bcan\b"))
        await expect(lane(desk, "V4")).to_have_class(re.compile("cannot"))
        await desk.mouse.up()
        await tap(desk, "Confirm")
        await expect(lane(desk, "V3").locator(".job")).to_have_count(1)
        await expect(rider.locator(".message", has_text="08:10")).to_contain_text("V3")
        await expect(driver.locator(".history")).to_contain_text("You need not drive it")

        await tap(desk, "Undo")
        await expect(lane(desk, "V1").locator(".job")).to_have_count(1)
        await expect(rider.locator(".message", has_text="08:10")).to_contain_text("V1")

        await driver.click("#sharing button")
        await expect(lane(desk, "V1").locator(".source")).to_have_text("📡")
        await tap(driver, "Breakdown")
        await expect(desk).to_have_title(re.compile(r"^\(\d\) "))
        await expect(desk.locator("#needs")).to_contain_text("V1")
        await expect(rider.locator(".message", has_text="08:10")).to_contain_text("V2")
        await expect(desk.locator("#unreached")).to_contain_text(hamid.chat.name)
        assert await rider.evaluate("document.documentElement.scrollWidth") == PHONE["width"]

    office.run(work())


@needs_chromium
def test_the_desk_works_from_the_keyboard_and_stands_still_meanwhile(open_office, launch):
    office = open_office(vehicles=[car("V1"), car("V2", seats=1), car("V3")])
    ali = office.member("<i>Ali")
    ali.book("HQ Plant 8:30 2")
    desk = office.run(launch(office).open(find_link(office.admin.send("/web")), viewport=LAPTOP))

    async def click_before_the_script_has_come():
        held = asyncio.Queue()
        await desk.context.route(re.compile("^https:"), lambda route: route.abort())  # never Telegram itself
        await desk.route("**/desk.js", lambda route: held.put_nowait(route), times=1)
        await desk.reload(wait_until="commit")
        await desk.locator(".bar.loaded").click(force=True)
        await (await held.get()).continue_()
        await desk.wait_for_selector(".ready .message")
        assert desk.context.pages == [desk], "it leads to Telegram"

    office.run(click_before_the_script_has_come())

    async def pick_up():
        for words, rows in (("8:30", 1), ("hq", 1), ("۸.۳۰ دفتر", 1), ("انبار", 0), ("", 3)):
            await desk.fill("#search", words)
            await expect(desk.locator(".lane:visible")).to_have_count(rows)
        await desk.locator(".bar.loaded").press("Enter")
        await expect(desk.locator(".message").last).to_contain_text("<i>Ali")
        await desk.locator(".bar.loaded").press(" ")
        await desk.keyboard.press("ArrowDown")
        await expect(lane(desk, "V3")).to_have_class(re.compile("target"))

    async def drop():
        async with desk.expect_response(re.compile("messages")):
            pass
        await expect(desk.locator(".job")).to_have_count(1)
        await desk.keyboard.press("Enter")
        await expect(desk.locator(".message").last).to_contain_text("V3")
        await expect(desk.locator(".job")).to_have_count(2)
        await say(desk, "/language")
        await tap(desk, "فارسی")
        await expect(desk.locator("html")).to_have_attribute("dir", "rtl")
        await expect(desk.locator("#needs summary")).not_to_contain_text("Needs")

    office.run(pick_up())
    ali.book("Plant HQ 11:00")
    office.run(drop())


@needs_chromium
def test_35_cars_fit_a_laptop_and_the_map_loads_tiles_only_from_the_named_server(open_office, launch):
    asked = []

    async def send_tile(request):
        asked.append(request.path)
        return web.Response(body=draw_qr("tile"), content_type="image/png")

    office = open_office(vehicles=[car(f"V{n}") for n in range(35)], stations=PLACED)
    tiles = office.run(
        serve(office.telegram, mount=lambda app: app.router.add_get("/t/{z}/{x}/{y}", send_tile))
    )
    chromium = launch(office)
    desk = office.run(chromium.open(find_link(office.admin.send("/web")), viewport=LAPTOP))

    async def look():
        await expect(desk.locator(".lane").last).to_be_in_viewport(ratio=0.01)
        assert await desk.locator("main").evaluate("main => main.scrollHeight <= main.clientHeight")
        await desk.click("#show-map")
        await desk.locator(".marker", has_text="V34").click()
        await expect(desk.locator(".message").last).to_contain_text("V34")

    office.run(look())
    assert asked == []
    office.run(desk.goto("about:blank"))
    office.stop()
    office.start(
        office.config | {"telegram": office.config["telegram"] | {"tiles_url": tiles.url + "/t/{z}/{x}/{y}"}}
    )
    chromium.hosts.append(tiles.url)
    office.run(desk.goto(chromium.hosts[0]))
    office.until(lambda: asked)
    office.run(desk.close())
    office.run(tiles.close())


def test_each_driver_has_a_sheet_to_print(office):
    office.member("Reza <b>", "V1")
    ali = office.member("Ali")
    ali.book("HQ Plant tomorrow 9:00 4")
    ali.book("Depot Plant tomorrow 9:00 4")
    html = sign_in(office.admin).fetch("/desk/sheets?day=2027-01-05")[1]
    assert re.findall("<h1>(.*)</h1>", html) == ["Reza &lt;b&gt;", "no driver"]
    assert html.count("On: Ali (4 people)") == 2


def test_every_entry_beside_the_board_opens_a_screen(open_office):
    office = open_office(vehicles=[car("V1"), car("V2", seats=1)])
    ali, sara, bea = (office.member(name) for name in ("Ali", "Sara", "Bea"))
    ali.book("HQ Plant 9:00 4")
    sara.send("/book HQ Depot 9:00 4")
    sara.tap("Join the waiting list")
    bea.send("/book HQ Depot 9:00 3")
    ali.send("I left my bag in the car yesterday")
    ali.tap("Pass it")
    office.stranger("Omid").send("/start")
    office.users[-1].tap("Ask for access")
    desk = sign_in(office.admin)
    taps = re.findall('data-tap="(.*?)"', desk.fetch("/desk")[1].partition("</aside>")[0])
    assert [tap.partition(":")[0] for tap in taps] == ["answer?", "room?r", "vehicle", "person", "waiter"]
    for data, words in zip(taps, ("Ali", "Bea", "V1", "Omid", "Sara"), strict=True):
        assert words in desk.act(tap=data, message=None) and not desk.toast
