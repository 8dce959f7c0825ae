"""Spreadsheets in the chat, joining by the staff list, and a bot that has no site yet."""

import pytest

from bot.handlers import routes
from bot.transport import spreadsheets
from bot.views.buttons import Action
from core.dispatch import site_changes
from core.office.audit import SERVER
from storage.tables import Person
from tests.bot.handlers.test_access import forged
from tests.bot.rig import World, settings
from tests.core.databases import ready_database
from tests.core.spreadsheets import PLACES, edit_site

STAFF = """Name,Staff no.,Department,Mobile,Car
Nima Rad,1,Sales,0912 000 0001,
Omid Kia,2,Transport,9120000002,V2
Pari Sam,3,,09120000003,
Pouya Sam,4,,09120000003,
"""


def send(user, name, content):
    user.chat.send_file(name, content if isinstance(content, bytes) else content.encode())
    user.world.settle()
    return user.text


def share(user, phone, owner=None):
    user.chat.share_contact(phone, owner)
    user.world.settle()
    return user.screen


@pytest.fixture
def listed(world):
    send(world.admin, "staff.csv", STAFF)
    world.admin.tap("Apply")
    return world


def test_a_car_is_bought_by_spreadsheet_and_takes_a_ride_with_no_restart(world):
    assert "Add Bus · Seats for riders: 30" in send(world.admin, "cars.csv", "Car,Seats,Home\nBus,30,HQ")
    assert "Applied" in world.admin.tap("Apply")
    world.member("Ali").book("HQ Plant 9:00 20")
    assert "changed the set-up · Bus" in world.admin.send("/log")
    assert "This changes nothing." in send(world.admin, "cars.csv", "Car,Seats,Home\nBus,30,HQ")


def test_a_preview_that_cannot_be_shown_gets_an_apology_and_the_bot_goes_on(world, monkeypatch, caplog):
    with monkeypatch.context() as broken:
        broken.setattr(spreadsheets, "show_outcome", lambda *_: 1 / 0)
        send(world.admin, "cars.csv", "Car,Seats,Home\nBus,30,HQ")
    assert "went wrong" in world.admin.screen and "ZeroDivisionError" in caplog.text
    caplog.clear()
    assert "Add Bus" in send(world.admin, "cars.csv", "Car,Seats,Home\nBus,30,HQ")


def test_removing_is_a_tap_of_its_own_and_shows_the_rides_that_it_costs(world):
    ali = world.member("Ali")
    assert "They stay, unless you remove them (1)\n• Plant" in send(world.admin, "p.csv", "Place\nHQ\nDepot")
    assert "Remove Plant" in world.admin.tap("Also remove")
    ali.book("HQ Plant 9:00")
    shown = world.admin.tap("Apply")
    assert "nothing was applied" in shown and "would be cancelled (1)\n• #1" in shown
    world.admin.tap("Apply")
    assert "Plant" not in world.company.site.station_names and "no rides" in ali.send("/rides")


def test_a_bad_file_gets_its_row_in_the_admin_s_language_and_a_corrected_one_replaces_it(world):
    world.admin.chat.language = "fa"
    shown = send(world.admin, "cars.csv", "Car,Seats\nBus,<many>")
    assert 'سطر ۲: "Seats": "<many>" پذیرفتنی نیست' in shown
    assert "افزودن Bus" in send(world.admin, "cars.csv", "Car,Seats\nBus,30")


@pytest.mark.parametrize("megabytes", [11, 21])
def test_a_file_that_is_too_large_is_refused(world, megabytes):
    assert "over the limit of 10 MB" in send(world.admin, "big.csv", b"x" * megabytes * 2**20)


def test_a_file_that_cannot_be_fetched_is_asked_for_again(world):
    world.telegram.fail("getFile", 502)
    assert "send it again" in send(world.admin, "cars.csv", "Car,Seats\nBus,30")


def test_the_longest_preview_fits_in_a_message(world):
    def name(n):
        return f"{n:03} " + "&ب" * 30

    send(
        world.admin,
        "p.csv",
        "Place,Lat,Lon\n" + "".join(f"{name(n)},35.{n},{51 + 9 * (n < 9)}\n" for n in range(40)),
    )
    send(world.admin, "c.csv", "Car,Seats\n" + "".join(f"{name(n)},4\n" for n in range(40)))
    shown = send(
        world.admin, "s.csv", "Name,Department\n" + "".join(f"{name(n)},{name(n)}\n" for n in range(40))
    )
    assert all(title in shown for title in ("Questions (9)", "Places (40)", "Cars (40)", "staff list (40)"))


def test_only_an_admin_s_spreadsheet_is_read(world):
    ali = world.member("Ali")
    assert "Apply" not in send(ali, "staff.csv", STAFF) + "".join(ali.buttons)
    assert "getFile" not in [call.method for call in world.telegram.calls]


def test_the_workbook_comes_from_the_chat_and_reads_back_the_same(listed):
    listed.admin.send("/setup")
    listed.admin.tap("Download")
    assert "This changes nothing." in send(listed.admin, *listed.admin.chat.log[-1].document)


def test_whoever_shares_a_listed_number_is_in_under_that_name(listed):
    flower, driver = listed.stranger("🌸"), listed.stranger("O.")
    flower.send("/start")
    assert flower.chat.contact_button
    assert "Hello, Nima Rad" in share(flower, "989120000001")
    flower.book("HQ Plant 9:00")
    assert "V2" in share(driver, "+989120000002")
    people = listed.admin.send("/people")
    assert "Nima Rad · Sales" in people and "Omid Kia · driver of V2" in people and "🌸" not in people


def test_neither_somebody_else_s_card_nor_an_unlisted_number_lets_in(listed):
    stranger = listed.stranger("Eve")
    share(stranger, "+989120000001", owner=77)
    assert "not on the staff list" in share(stranger, "+989120000009")
    with listed.company.office() as office:
        assert office.session.get(Person, stranger.id) is None


def test_a_shared_number_goes_to_the_office_which_says_who_it_is(listed):
    sam = listed.stranger("Sam")
    assert "I have asked the transport office" in share(sam, "+989120000003")
    assert "shared or taken" in listed.admin.text
    assert "On the staff list: Pouya Sam · 4" in listed.admin.tap("Match", "Pouya Sam")
    sam.book("HQ Plant 9:00")


def test_an_earlier_member_is_matched_by_a_typed_staff_number(listed):
    listed.member("🌸")
    listed.admin.send("/people 🌸")
    listed.admin.tap("🌸", "Match")
    listed.admin.send("1")
    assert "Nima Rad" in listed.admin.tap("Nima Rad") and "Sales" in listed.admin.text


def test_a_site_can_admit_only_those_on_the_list(listed):
    token = listed.admin.send("/invite").partition("start=")[2].split()[0]
    early = listed.stranger("Early")
    early.send("/start")
    send(listed.admin, "s.csv", "Setting,Value\nstaff_only,yes")
    listed.admin.tap("Apply")
    listed.admin.news()
    early.tap("Ask for access")
    assert "share your phone number" in early.send(f"/start {token}")
    assert listed.admin.news() == []
    assert "Hello, Nima Rad" in share(early, "+989120000001")


@pytest.fixture
def bare(caplog):
    world = World(ready_database(), {"telegram": settings()["telegram"] | {"messages_per_second": 10_000}})
    yield world
    errors = [record for record in caplog.get_records("call") if record.levelname == "ERROR"]
    world.close()
    assert not errors and not world.telegram.refusals


def test_a_bot_with_no_site_answers_every_command_and_button(bare):
    bare.ali, bare.draft = bare.member("Ali"), "1.0"
    assert "still setting me up" in bare.ali.send("/book")
    assert "Add them with /setup" in bare.admin.send("HQ to Plant at 9")
    for n, said in enumerate(
        [*(f"/{name}" for names in routes.COMMANDS.values() for name in names), *Action]
    ):
        bare.set_clock(f"{8 + n // 60}:{n % 60}")  # or the limit on messages would answer
        if isinstance(said, Action):
            bare.admin.press(
                next(m for m in reversed(bare.admin.chat.messages) if not m.is_file), forged(bare, said)
            )
        else:
            bare.admin.send(said)
    bare.sweep()
    assert "went wrong" not in bare.admin.screen and "too many" not in bare.admin.screen


def test_files_that_are_sent_together_are_read_together(bare):
    assert "import the places first" in send(bare.admin, "cars.csv", "Car,Seats\nVan,8")
    send(bare.admin, "places.csv", PLACES)
    bare.admin.tap("Apply")
    bare.admin.book("Office Plant 9:00")


def test_messages_that_were_sent_follow_a_rename(world):
    ali, reza = world.member("Ali"), world.member("Reza", "V1")
    ali.book("HQ Plant 9:00")
    reza.send("/today")
    world.catch_up()
    with world.company.office() as office:
        change = edit_site(
            site_changes.read_site(office, SERVER).site,
            {"vehicles/V1/name": "Van", "stations/Plant/name": "Works"},
        )
        site_changes.apply(office, SERVER, change, site_changes.preview(office, SERVER, change).digest)
    world.sweep()
    assert world.told() == {"Reza": ["📋 Van on Mon 4 Jan"]}
    assert all(
        "Works" in one.screen and "Van" in one.screen and "V1" not in one.screen for one in (ali, reza)
    )
    assert "the config or the command line" in world.admin.send("/log")
