"""Browsers for the rig's world: a plain one that speaks HTTP, and Chromium."""

import json
import re
import shutil
from itertools import count

import pytest
from aiohttp import request
from playwright.async_api import async_playwright

from tests.bot.rig import seen

CHROMIUM = shutil.which("chromium")
PHONE, LAPTOP = {"width": 390, "height": 760}, {"width": 1366, "height": 660}

needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
_nonces = count()


def find_link(text):
    return re.search(r"https?://\S+", text)[0]


def fetch(world, url, method="GET", **options):
    """Return the answer's status, text and headers."""

    async def ask():
        async with request(method, url, allow_redirects=False, **options) as answer:
            return answer.status, (await answer.read()).decode(errors="replace"), answer.headers

    return world.run(ask())


class Browser:
    """Reads like the rig's `User`: `send`, `tap`, `text`. Each action returns once the bot is done."""

    def __init__(self, world, link):
        self.world, self.root = world, f"http://{world.config['telegram']['listen']}"
        status, _, headers = fetch(world, f"{self.root}/login/{link.rpartition('/')[2]}", "POST")
        assert status == 303
        self.set_cookie = headers["Set-Cookie"]
        self.cookie, self.toast = self.set_cookie.partition(";")[0], ""
        world.settle()

    def fetch(self, path, method="GET", headers=(), **options):
        return fetch(
            self.world, self.root + path, method, headers={"Cookie": self.cookie, **dict(headers)}, **options
        )

    def read(self, path, method="GET", **options):
        status, text, _ = self.fetch(path, method, **options)
        assert status == 200, text
        return json.loads(text)

    def act(self, **action):
        self.toast = seen(
            self.read("/chat/act", "POST", json={"nonce": str(next(_nonces)), **action})["toast"] or ""
        )
        self.world.settle()
        return self.text

    def send(self, text):
        return self.act(text=text)

    def tap(self, *labels):
        for label in labels:
            message, data = self.button(label)
            self.act(tap=data, message=message)
        return self.text

    def button(self, label):
        for message in reversed(self.messages):
            for button in (button for row in message["buttons"] for button in row):
                if label in seen(button["label"]):
                    return message["id"], button["data"]
        raise AssertionError(f"No button {label!r} under:\n{self.screen}")

    @property
    def messages(self):
        return self.read("/chat/messages")["messages"]

    @property
    def texts(self):
        return [
            seen("".join(span["text"] for span in one["spans"])) for one in self.messages if one["fromBot"]
        ]

    @property
    def text(self):
        return "".join(self.texts[-1:])

    @property
    def buttons(self):
        return [seen(button["label"]) for row in self.messages[-1]["buttons"] for button in row]

    @property
    def screen(self):
        return "\n---\n".join(self.texts)


def sign_in(user):
    return Browser(user.world, find_link(user.send("/web")))


class Chromium:
    """Its pages may report no error, and may ask no other host for anything."""

    def __init__(self, world):
        self.world, self.faults, self.hosts = world, [], [f"http://{world.config['telegram']['listen']}/"]
        self._playwright = world.run(async_playwright().start())
        self._browser = world.run(self._playwright.chromium.launch(executable_path=CHROMIUM))

    async def open(self, url, **options):
        """Open the address in a window with cookies of its own. A sign-in link is used."""
        page = await self._browser.new_page(**options)
        page.on("pageerror", self.faults.append)
        page.on("console", lambda message: "403" in message.text or self.faults.append(message.text))
        page.on("request", lambda asked: asked.url.startswith(tuple(self.hosts)) or self.faults.append(asked))
        await page.goto(url)
        if "/login/" in url:
            await page.click("button")
            await page.wait_for_selector(".message")
        return page

    def close(self):
        self.world.run(self._browser.close())
        self.world.run(self._playwright.stop())
        assert self.faults == [], self.faults


async def say(page, text):
    await page.fill("#chat input", text)
    await page.press("#chat input", "Enter")


async def tap(page, label):
    await page.locator(".keyboard button", has_text=label).last.click()
