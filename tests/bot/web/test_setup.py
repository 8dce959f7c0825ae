"""The set-up pages."""

import re

import pytest
from aiohttp import FormData
from markupsafe import Markup
from playwright.async_api import expect

from benchmarks.stage import TOKEN, Process, until
from bot.sandbox.server import find_free_address, serve
from bot.sandbox.telegram import Telegram
from core.office.company import real_time
from tests.bot.handlers.test_setup import STAFF
from tests.bot.rig import seen
from tests.bot.web.rig import needs_chromium, sign_in
from tests.core.spreadsheets import PLACES


class Page:
    """A page, whose form is sent as a browser would send it."""

    def __init__(self, browser, path, method="GET", **options):
        self.status, self.html, headers = browser.fetch(path, method, **options)
        while self.status == 303:
            path = "/" + headers["Location"].replace("../", "")
            self.status, self.html, headers = browser.fetch(path)
        self.browser, self.path, self.text = (
            browser,
            path,
            seen(Markup(self.html.replace("</td>", " ")).striptags()),
        )

    def follow(self, label):
        (href,) = re.findall(rf'href="([^"]+)"[^>]*>(?:<bdi>)?{label}<', self.html)
        return Page(self.browser, f"/setup/{href}")

    def send(self, **changes):
        """A key's __ stands for a slash."""
        form = self.html.rpartition('<form method="post"')[2]
        inputs = re.findall(r'<input([^>]*) name="([^"]+)"[^>]*? value="([^"]*)"([^>]*)>', form)
        values = [
            (name, value) for kind, name, value, rest in inputs if "checkbox" not in kind or "checked" in rest
        ]
        values += re.findall(r'(?s)<textarea[^>]* name="([^"]+)"[^>]*>(.*?)</textarea>', form)
        for name, options in re.findall(r'(?s)<select[^>]* name="([^"]+)"[^>]*>(.*?)</select>', form):
            values.append(
                (
                    name,
                    (re.search('value="([^"]*)" selected', options) or re.search('value="([^"]*)"', options))[
                        1
                    ],
                )
            )
        changes = {key.replace("__", "/"): value for key, value in changes.items()}
        data = [(name, Markup(value).unescape()) for name, value in values if name not in changes]
        page = Page(self.browser, self.path, "POST", data=[*data, *changes.items()])
        self.browser.world.settle()
        return page


def upload(browser, **files):
    form = FormData()
    for name, content in files.items():
        form.add_field("files", content.encode(), filename=f"{name}.csv")
    return Page(browser, "/setup/spreadsheets", "POST", data=form)


@pytest.fixture
def admin(office):
    return sign_in(office.admin)


TABS = (
    "general",
    "hours",
    "spreadsheets",
    "places",
    "places/new",
    "roads",
    "cars",
    "people",
    "rules",
    "finish",
    "workbook",
)


def test_the_pages_are_for_admins_only(office, admin):
    ali = sign_in(office.member("Ali"))
    for tab in (*TABS, "changes/1"):
        assert ali.fetch(f"/setup/{tab}")[0] == 403 and ali.fetch(f"/setup/{tab}", "POST")[0] in (403, 405)
    assert {admin.fetch(f"/setup/{tab}")[0] for tab in TABS} == {200}


@pytest.mark.parametrize("language", ["en", "fa"])
def test_a_form_that_is_sent_as_it_came_changes_nothing(open_office, language):
    week = {"sat-wed": "22:00-06:00", "2027-03-01": "off"}
    cars = [
        {"name": "<V1>", "seats": 4, "home": "Depot", "shift": week, "breaks": ["12:00-12:30", "15:00-15:10"]}
    ]
    world = open_office(
        vehicles=cars, days="sat-thu", hours=week, closed_dates=["2027-05-01"], traffic={"07:00-09:00": 1.25}
    )
    world.admin.chat.language = language
    admin = sign_in(world.admin)
    pages = [Page(admin, f"/setup/{tab}") for tab in ("general", "hours", "rules", "roads")]
    pages += [
        Page(admin, "/setup/cars").follow("&lt;V1&gt;"),
        Page(admin, "/setup/places").follow("Head office"),
    ]
    assert all(page.send().path.endswith("?saved") for page in pages)
    assert "set-up" not in world.admin.send("/log") and "راه‌اندازی" not in world.admin.text


def test_a_holiday_shows_the_ride_that_it_costs_before_it_applies(office, admin):
    ali = office.member("Ali")
    ali.book("HQ Plant tomorrow 9:00")
    preview = Page(admin, "/setup/hours").send(service__closed_dates="۱۴۰۵/۱۰/۱۵")
    assert (
        "Rides that would be cancelled (1) #1" in preview.text and "Holidays: — → 2027-01-05" in preview.text
    )
    assert "09:00" in ali.send("/rides")
    assert "Saved." in preview.send().text
    assert "no rides" in ali.send("/rides") and "changed the set-up · Holidays" in office.admin.send("/log")


def test_a_mistake_is_shown_at_its_field_and_nothing_typed_is_lost(admin):
    page = Page(admin, "/setup/cars/new").send(vehicles__name="Bus", vehicles__seats="many")
    assert page.status == 400 and '"many" does not fit' in page.text and 'value="Bus"' in page.html
    assert '"v1" already stands for' in page.send(vehicles__name="v1", vehicles__seats="30").text
    assert "Bus" in page.send(vehicles__seats="30").send().text


def test_two_forms_of_one_car_lose_nothing(office, admin):
    first, second, third = (Page(admin, "/setup/cars").follow("V1") for _ in range(3))
    first.send(vehicles__name="Van", vehicles__plate="12").send()
    second.send(vehicles__seats="8").send()
    van = office.company.site.fleet["Van"]
    assert (van.seats, van.plate) == (8, "12")
    assert "Yours would replace theirs (1) Van · Plate: 12 → 34" in third.send(vehicles__plate="34").text


def test_an_estimate_is_shown_as_one_until_a_time_is_typed(office, admin):
    Page(admin, "/setup/places").follow("Head office").send(stations__position="35.7575, 51.41").send()
    Page(admin, "/setup/places/new").send(stations__name="Lab", stations__position="geo:35.7,51.2").send()
    roads = Page(admin, "/setup/roads")
    assert "<small>an estimate" in roads.html
    key = re.search(r'name="(minutes/[^"]+)" value="" placeholder="≈ 43"', roads.html)[1]
    assert "Is that right?" in roads.send(**{key: "480"}).text
    assert "<small>an estimate" not in roads.send(**{key: "25"}).send().html
    assert office.company.site.travel_minutes["Lab", "Head office"] == 25


def test_the_staff_list_is_uploaded_searched_corrected_and_thinned(admin):
    assert "row 3" in upload(admin, staff=STAFF.replace("9120000002", "12")).text
    upload(admin, staff=STAFF).send()
    first, second = (Page(admin, "/setup/people?find=0912000000").follow("Nima Rad") for _ in range(2))
    first.send(staff__name="Nima Raad").send()
    assert "Nima Raad 1 Export" in second.send(staff__department="Export").send().text
    assert "Pari" not in Page(admin, "/setup/people").follow("Pari Sam").send(remove="").send().text
    upload(admin, staff="Name,Staff no.\nOmid Kia,2").send(removes="yes").send()
    assert "Listed: 1." in Page(admin, "/setup/people").text


def test_the_form_adds_a_namesake_once_and_refuses_a_staff_number_that_is_taken(admin):
    upload(admin, staff=STAFF).send()
    namesake = {"staff__name": "Nima Rad", "staff__phone": "+989120000009"}
    for preview in [Page(admin, "/setup/people/new").send(**namesake) for _ in range(2)]:
        preview.send()
    listed = Page(admin, "/setup/people").text
    assert listed.count("Nima Rad") == 2 and "Nima Rad 1 Sales" in listed
    for form in (Page(admin, "/setup/people/new"), Page(admin, "/setup/people").follow("Pari Sam")):
        assert "already the staff number of Nima Rad" in form.send(staff__name="X", staff__number="01").text


@needs_chromium
def test_from_a_token_and_three_spreadsheets_to_a_ride(office, launch, tmp_path):
    """`ridebot run` with a config that only names the stand-in and a free port."""
    telegram, listen = Telegram(TOKEN, real_time), find_free_address()
    server, chromium = office.run(serve(telegram)), launch(office)
    chromium.hosts.append(f"http://{listen}/")
    files = {"places.csv": PLACES, "cars.csv": "Car,Seats\nV2,4", "staff.csv": STAFF}
    files["config.toml"] = (
        f'[telegram]\napi_url = "{server.url}"\nlisten = "{listen}"\nchat_messages_per_second = 100'
    )
    for name, content in files.items():
        (tmp_path / name).write_text(content, "utf-8")
    bot = Process(["run", "--config", str(tmp_path / "config.toml")], tmp_path / "log")

    async def set_up():
        await bot.says("is running")
        page = await chromium.open("about:blank", locale="fa-IR", timezone_id="Asia/Tehran")
        await page.goto(re.search(r"http://\S+/login/\w+", bot.output)[0])
        await page.click("button")
        await page.click("text=ادامه")
        await expect(page.get_by_label("جمعه")).not_to_be_checked()
        await page.get_by_label("جمعه").check()  # tomorrow may be one
        await page.click("text=ادامه")
        await page.set_input_files("[type=file]", [tmp_path / name for name in files if name.endswith("csv")])
        await page.click("text=خواندن فایل‌ها")
        await page.click("text=اعمال")
        return await page.get_attribute("a:has-text('باز کردن تلگرام')", "href")

    async def wait_for(chat, words):
        await until(lambda: any(words in seen(message.text) for message in chat.log))
        return chat.log[-1]

    async def ride():
        boss, nima = telegram.user(7, "Boss"), telegram.user(8, "🌸")
        boss.send(f"/start {(await set_up()).partition('start=')[2]}")
        await wait_for(boss, "/setup")
        nima.share_contact("+989120000001")
        nima.send("/book Office Plant tomorrow 9:00")
        offer = await wait_for(nima, "Shall I book this?")
        nima.tap(offer, offer.buttons[0][0].data)
        await wait_for(nima, "Booked")
        boss.send("/find Nima")
        await wait_for(boss, "Nima Rad")

    try:
        office.run(ride())
    finally:
        bot.kill()
        office.run(server.close())
