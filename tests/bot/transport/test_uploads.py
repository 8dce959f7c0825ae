"""A workbook on a slow line."""

from bot.sandbox.server import find_free_address
from bot.transport import calls
from tests.bot.web.rig import find_link, sign_in


def list_uploads(world):
    return [call for call in world.telegram.calls if call.method == "sendDocument"]


def test_other_messages_pass_an_upload_and_a_restart_takes_it_up_again(world):
    world.telegram.stall("sendDocument", 600)
    world.admin.chat.send("/account 2027-01")
    world.until(lambda: list_uploads(world))
    world.admin.chat.send("/fleet")
    world.until(lambda: "V1" in world.admin.text)
    world.stop()
    world.start()
    assert len(list_uploads(world)) == 2


def test_the_time_allowed_grows_with_the_file(world, monkeypatch):
    monkeypatch.setattr(calls, "UPLOAD_SECONDS", 0.05)
    monkeypatch.setattr(calls, "SLOWEST_LINE", 100)
    world.telegram.stall("sendDocument", 0.3)
    world.admin.send("/account 2027-01")
    assert len(list_uploads(world)) == 1


def test_after_two_tries_the_admin_is_told_where_to_download_it(open_world):
    world = open_world(telegram={"listen": find_free_address()})
    desk = sign_in(world.admin)
    world.telegram.fail("sendDocument", 502, times=5)
    link = find_link(world.admin.send("/account 2027-01"))
    status, content, headers = desk.fetch(link.removeprefix(desk.root))
    assert (status, content[:2]) == (200, "PK") and "account-2027-01.xlsx" in headers["Content-Disposition"]
    assert len(list_uploads(world)) == 2
