"""Joining, roles and leaving."""

from sqlalchemy import select
from sqlmodel import SQLModel

from tests.bot.rig import car


def token(invitation):
    return invitation.split("start=")[1].split()[0]


def menu(user):
    return [name for name, _ in user.chat.commands]


def test_a_stranger_learns_only_how_to_get_in(world):
    omid = world.stranger("Omid", 777)
    for text in ("/start", "/help", "/book HQ Depot 9:00", "/fleet", "/nonsense", "hello", "/start guess"):
        answer = omid.send(text)
        assert "This bot is private" in answer
        assert "777" in answer
    assert "Depot" not in omid.screen
    assert menu(omid) == ["help"]
    assert world.admin.news() == []


def test_each_role_gets_its_own_menu(world):
    ali, reza = world.stranger("Ali"), world.stranger("Reza")
    ali.send("/start " + token(world.admin.send("/invite")))
    reza.send("/start " + token(world.admin.send("/invite driver V1")))
    assert menu(ali) == ["book", "rides", "cancel", "phone", "web", "language", "help"]
    assert menu(reza) == ["today", *menu(ali)]
    assert {"fleet", "timeline", "invite", "book"} <= set(menu(world.admin))


def test_a_driver_s_link_works_once_and_an_employee_s_until_it_expires(world):
    first, second, third = (world.stranger(name) for name in ("First", "Second", "Third"))
    for_driver, for_all = token(world.admin.send("/invite driver V1")), token(world.admin.send("/invite"))
    assert len(for_all) >= 22  # 128 random bits
    assert "driver of V1" in first.send(f"/start {for_driver}")
    assert "expired or has been used" in second.send(f"/start {for_driver}")
    assert "You can book" in second.send(f"/start {for_all}")
    world.at("08:00", days=7)
    assert "expired or has been used" in third.send(f"/start {for_all}")


def test_a_revoked_link_lets_nobody_in(world):
    link = token(world.admin.send("/invite"))
    world.admin.tap("Revoke")
    assert "This bot is private" in world.stranger("Omid").send(f"/start {link}")


def test_a_request_for_access_is_approved_with_one_tap(world):
    omid, spam = world.stranger("Omid"), world.stranger("Spam")
    omid.send("/start")
    ask = omid.button("Ask for access")
    omid.press(*ask)
    omid.press(*ask)
    assert world.admin.headlines() == ["🔑 Someone asks for access"]
    assert "The transport office has been asked" in omid.send("/book")
    world.admin.tap("Approve")
    omid.book("HQ Depot 9:00")

    spam.send("/start")
    spam.tap("Ask for access")
    world.admin.tap("Decline")
    assert "did not grant you access" in spam.text


def test_a_new_driver_takes_over_the_vehicle_s_jobs(world):
    ali, reza, hamid = world.member("Ali"), world.member("Reza", "V1"), world.member("Hamid")
    ali.book("HQ Depot 9:00")
    world.admin.send("/people")
    world.admin.tap("Hamid", "Make driver", "V1", "Yes, replace")
    assert "Set off at 09:00" in hamid.screen
    assert "Set off" not in reza.screen
    assert "not open to you" in reza.send("/today")


def test_admins_are_appointed_in_the_chat_and_every_act_is_recorded(world):
    sara, admin = world.member("Sara"), world.admin
    admin.send("/people sar")
    admin.tap("Sara", "Make admin")
    sara.send("/people")
    sara.tap("Maryam", "Remove", "Yes")
    assert "named in the config file" in sara.toast
    world.at("08:30")
    sara.send("/invite")
    admin.tap("End admin rights")
    assert "not open to you" in sara.send("/fleet")
    assert admin.send("/log").split("\n\n")[1:] == [
        "Mon 4 Jan, 08:30 · Maryam\nended admin rights · Sara",
        "Mon 4 Jan, 08:30 · Sara\nmade an invitation",
        "Mon 4 Jan, 08:00 · Maryam\nappointed an admin · Sara",
    ]


def test_removing_someone_cancels_their_rides_and_erases_them(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, reza = world.member("Ali Rezaei"), world.member("Reza", "V1")
    ali.book("HQ Depot 9:00")
    ali.book("Depot HQ 15:00")
    ali.send("/book")
    world.at("10:00")
    world.admin.send("/people")
    assert "1 ride will be cancelled" in world.admin.tap("Ali Rezaei", "Remove")
    world.admin.tap("Yes")
    assert "15:00" not in reza.screen
    with world.company.office() as office:
        stored = str(
            [office.session.execute(select(table)).all() for table in SQLModel.metadata.sorted_tables]
        )
    assert "Rezaei" not in stored
    assert str(ali.id) not in stored
    assert "someone who has left" in world.admin.send("/bookings")
    assert "This bot is private" in ali.send("/rides")
