"""`ridebot demo`, in a real browser."""

import shutil
import subprocess
import sys

import httpx
import pytest
from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect, sync_playwright

from bot.demo.demo import TOKEN

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
STEPS = [
    ("Hello", "🚗 Book a ride"),
    ("Where from?", "Head office"),
    ("Where to?", "Laboratory"),
    ("How many people?", "2"),
    ("When do you leave", "11:00"),
    ("One way, or back again?", "One way"),
    ("Shall I book this?", "✅ Confirm"),
]


@pytest.fixture
def demo_url(request):
    command = [sys.executable, "-m", "bot", "demo", "--port", "0", *getattr(request, "param", [])]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as demo:
        try:
            yield next(
                word for word in demo.stdout.readline().split() if word.startswith("http://127.0.0.1:")
            )
        finally:
            demo.terminate()
        assert "ERROR" not in demo.communicate()[1]
        assert demo.returncode == 0


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")
def test_a_ride_is_booked_driven_and_seen_on_the_page(demo_url):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=CHROMIUM).new_page()
        page.goto(demo_url)
        employee, driver, admin = (
            page.locator(f'[data-pane="{title}"]') for title in ("Employee", "Driver", "Admin")
        )

        for asked, label in STEPS:
            expect(employee).to_contain_text(asked)
            employee.locator(".keyboard").get_by_role("button", name=label, exact=True).click()
        expect(employee).to_contain_text("Booked")

        admin.locator("input").fill("/bookings")
        admin.locator("input").press("Enter")
        expect(admin).to_contain_text("Ali Rezaei (2 people)")

        employee.locator("input").fill("/phone")
        employee.locator("input").press("Enter")
        employee.get_by_role("button", name="Share my phone number").click()
        expect(employee).to_contain_text("I have your number")
        expect(employee.locator(".contact")).to_be_hidden()

        page.locator('[data-advance="60"]').click()
        expect(driver).to_contain_text("Earlier:")  # its reminder shows for only a moment of the jump
        employee.get_by_role("button", name="Sara").click()
        expect(employee.locator(".pin")).to_have_text("35.7575, 51.41")

        driver.get_by_role("button", name="Share live location").click()
        expect(driver.locator(".sketch.live")).to_contain_text("Laboratory")
        driver.get_by_role("button", name="Get into a jam").click()
        expect(driver.locator(".jam")).to_have_text("End the jam")
        employee.get_by_role("button", name="Send a voice note").click()
        expect(employee.locator(".from-user").last).to_contain_text("Voice note")

        with page.expect_popup() as board:
            page.get_by_role("link", name="The dispatcher's desk").click()
        board.value.get_by_role("button", name="Sign in").click()
        board.value.locator('.loaded[aria-label*="Ali Rezaei"]').click()
        expect(board.value.locator(".message").last).to_contain_text("Ali Rezaei")

        # The demo is then stopped in the middle of a jump, and must end cleanly all the same.
        with pytest.raises(PlaywrightTimeout):
            page.request.post(f"{demo_url}/advance", data={"minutes": 24 * 60}, timeout=200)


@pytest.mark.parametrize("demo_url", [["--no-bot"]], indirect=True)
def test_the_stand_in_alone_keeps_what_the_page_sends_for_a_bot_of_one_s_own(demo_url):
    with httpx.Client(base_url=demo_url, trust_env=False) as client:
        client.post("/send", json={"chat": 100, "text": "/start"})
        (update,) = client.get(f"/bot{TOKEN}/getUpdates").json()["result"]
        assert update["message"]["text"] == "/start"
        assert not client.get("/state").json()["clock"]["movable"]
