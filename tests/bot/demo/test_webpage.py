"""The server's side of the demo page."""

from datetime import timedelta
from functools import partial

from telegram import KeyboardButton, ReplyKeyboardMarkup

from bot.demo.demo import SAMPLE
from bot.demo.webpage import DemoControls, Pane, WebPage
from core.site.reading import load_site
from tests.bot.sandbox.rig import Rig, with_rig


class PageRig(Rig):
    def mount(self, app):
        controls = DemoControls([Pane("Employee", [1])], load_site(SAMPLE), self.advance)
        WebPage(self.telegram, controls).add_to(app)

    async def advance(self, minutes):
        self.now += timedelta(minutes=minutes)


with_page = partial(with_rig, kind=PageRig)


@with_page
async def test_the_page_fetches_a_file_that_the_bot_sent(rig):
    sent = await rig.bot.send_document(1, b"a,b", filename="سفرها.csv")
    assert await (await rig.http.get(f"/files/1/{sent.id}")).read() == b"a,b"


@with_page
async def test_the_page_acts_for_its_people_and_moves_the_clock(rig):
    assert "data-advance" in await (await rig.http.get("/")).text()
    await rig.http.post("/send", json={"chat": 1, "text": "<b>hi</b>"}, headers={"Origin": rig.server.url})
    await rig.http.post("/advance", json={"minutes": 15})
    state = await (await rig.http.get("/state")).json()
    assert state["clock"]["time"] == "08:45"
    [span] = state["panes"][0]["chats"][0]["messages"][-1]["spans"]
    assert (span["text"], span["styles"]) == ("<b>hi</b>", [])


@with_page
async def test_the_page_shows_the_contact_button_and_shares_its_person_s_own_number(rig):
    keyboard = ReplyKeyboardMarkup([[KeyboardButton("Share", request_contact=True)]])
    await rig.bot.send_message(1, "Your number?", reply_markup=keyboard)
    state = await (await rig.http.get("/state")).json()
    assert state["panes"][0]["chats"][0]["contactButton"] == "Share"
    await rig.http.post("/contact", json={"chat": 1})
    assert (await rig.bot.get_updates())[-1].message.contact.user_id == 1


@with_page
async def test_the_page_refuses_other_sites_and_bad_input(rig):
    hello = {"chat": 1, "text": "hello"}
    for request, status in [
        ({"json": hello, "headers": {"Origin": "http://other.invalid"}}, 403),
        ({"json": hello, "headers": {"Host": "other.invalid"}}, 403),
        ({"data": hello}, 415),
        ({"json": {"chat": 1, "text": " "}}, 400),
        ({"json": {"chat": 9, "text": "hello"}}, 404),
    ]:
        assert (await rig.http.post("/send", **request)).status == status
    assert len(rig.ali.messages) == 1


@with_page
async def test_the_page_tells_attachments_pins_and_live_locations_apart(rig):
    await rig.http.post("/contact", json={"chat": 1})
    await rig.http.post("/voice", json={"chat": 1})
    rig.ali.share_location((35.7, 51.4))
    await (await rig.bot.send_location(1, 35.7, 51.4, live_period=600)).stop_live_location()
    rig.ali.share_location((35.7, 51.4), live_period=600)
    state = await (await rig.http.get("/state")).json()
    shown = [(one["attachment"], one["live"]) for one in state["panes"][0]["chats"][0]["messages"][1:]]
    assert shown == [
        ("☎️ My phone number", None),
        ("🎤 Voice note, 0:03", None),
        (None, None),
        (None, False),
        (None, True),
    ]


@with_page
async def test_only_a_driver_has_a_car(rig):
    for path in ("/share", "/jam"):
        assert (await rig.http.post(path, json={"chat": 1, "on": True})).status == 400
