"""A driver who shares their location in the demo, with the real bot behind the page."""

import asyncio
import re
from contextlib import asynccontextmanager
from datetime import timedelta

import aiohttp
import pytest

from bot.demo.demo import TOKEN, demo
from bot.demo.drivers import Drivers
from bot.sandbox.telegram import Telegram
from core.office.plans import load_plan
from tests.core import offices
from tests.core.dispatch.test_site_changes import apply, edit
from tests.core.offices import firm_of  # noqa: F401
from tests.core.sites import car, tiny_site

ALI, REZA = 101, 201
DEPOT, PLANT = [35.7, 51.4], [35.718, 51.4]
SITE = f"""
timezone = "Asia/Tehran"
service = {{ opens = "07:00", closes = "19:00" }}
vehicles = [{{ name = "Peugeot", seats = 4, home = "Depot", daily_trips = 20 }}]
stations = [
    {{ name = "Depot", position = {DEPOT}, minutes_to = {{ Plant = 4 }} }},
    {{ name = "Plant", position = {PLANT} }},
]
"""


class Page:
    """What the browser does. The demo's clock starts at 07:55."""

    def __init__(self, http):
        self.http = http

    async def post(self, path, **body):
        assert (await self.http.post(path, json=body)).status == 204

    async def read_state(self):
        return await (await self.http.get("/state")).json()

    async def read_messages(self, chat_id):
        panes = (await self.read_state())["panes"]
        return next(chat["messages"] for pane in panes for chat in pane["chats"] if chat["id"] == chat_id)

    async def find_share(self):
        return next(one for one in await self.read_messages(REZA) if one["location"] and not one["fromBot"])

    async def read_card(self):
        texts = ["".join(span["text"] for span in one["spans"]) for one in await self.read_messages(ALI)]
        return [text for text in texts if "ride #" in text][-1]

    async def book(self, line):
        """Book a ride for Ali, which takes a minute of the clock."""
        await self.post("/send", chat=ALI, text=f"/book {line}")
        await self.post("/advance", minutes=1)
        offer = (await self.read_messages(ALI))[-1]
        [data] = [
            button["data"] for row in offer["buttons"] for button in row if "Confirm" in button["label"]
        ]
        await self.post("/tap", chat=ALI, message=offer["id"], data=data)


@asynccontextmanager
async def open_demo(folder, site):
    (config := folder / "config.toml").write_text(site)
    async with asyncio.timeout(60), demo(config, 0) as server, aiohttp.ClientSession(server.url) as http:
        yield Page(http)


def test_a_sharing_driver_does_a_whole_ride_with_no_tap_and_a_jam_makes_it_late(tmp_path):
    async def play():
        async with open_demo(tmp_path, SITE) as page:
            await page.book("Plant to Depot 8:05")
            await page.post("/share", chat=REZA, on=True)
            await page.post("/advance", minutes=4)
            card = await page.read_card()
            assert "min away" in card and "min late" not in card
            [point] = [one["location"] for one in await page.read_messages(ALI) if one["live"]]
            assert DEPOT < point < PLANT

            await page.post("/jam", chat=REZA, on=True)
            await page.post("/advance", minutes=6)
            assert "min late" in await page.read_card()

            await page.post("/jam", chat=REZA, on=False)
            cards = []
            for _ in range(9):
                await page.post("/advance", minutes=1)
                cards.append(await page.read_card())
            assert re.search("Your car is here.*Under way.*✔ Done", "".join(cards), re.DOTALL)
            assert (await page.find_share())["location"] == DEPOT

    asyncio.run(play())


def test_a_sharing_driver_drives_and_stands_in_a_jam_on_a_site_with_no_positions(tmp_path):
    async def play():
        async with open_demo(tmp_path, re.sub(r", position = \[.*?\]", "", SITE)) as page:
            depot, plant = [station["point"] for station in (await page.read_state())["stations"]]
            await page.book("Depot to Plant 8:05")
            await page.post("/advance", minutes=8)
            await page.post("/share", chat=REZA, on=True)
            assert (await page.find_share())["location"] == depot
            await page.post("/advance", minutes=3)
            await page.post("/jam", chat=REZA, on=True)
            stuck = (await page.find_share())["location"]
            await page.post("/advance", minutes=3)
            assert (await page.find_share())["location"] == stuck not in (depot, plant)
            await page.post("/jam", chat=REZA, on=False)
            await page.post("/advance", minutes=3)
            await page.post("/share", chat=REZA, on=False)
            share = await page.find_share()
            assert (share["location"], share["live"]) == (plant, False)

    asyncio.run(play())


@pytest.mark.parametrize(
    "values",
    [
        {"stations/A/name": "Gate", "stations/B/name": "Yard", "vehicles/V1/name": "Van"},
        {"stations/B/name": None},
        {"vehicles/V1/name": None},
    ],
)
def test_a_sharing_driver_goes_on_when_the_site_is_edited_during_a_drive(firm_of, values):  # noqa: F811
    firm = firm_of(tiny_site(car("A"), car("C")))
    firm.book(offices.ALI, offices.request("AB", "09:00", dwell=5))

    def read_plan():
        with firm.office() as office:
            return load_plan(office)

    def drive_until(clock):
        while firm.now < offices.at(clock):
            firm.now += timedelta(minutes=1)
            drivers.send_fixes()
        return drivers.cars[chat].point

    firm.now = offices.at("08:58")
    chat = Telegram(TOKEN, lambda: firm.now).user(offices.DRIVER, "Reza", "en")
    drivers = Drivers({chat: "V1"}, firm.company.site, lambda: firm.now, read_plan)
    drivers.set_sharing(chat, True)
    assert drive_until("09:03") not in drivers.places.values()
    apply(firm, edit(firm, values))
    assert drive_until("10:30") in drivers.places.values()
    assert drivers.cars[chat].vehicle in firm.company.site.fleet
