"""A secretary books for a caller in one line."""

import pytest

from tests.bot.handlers.test_standing import list_rides, list_times


def test_a_colleague_s_name_and_a_request_go_straight_to_the_offer(world):
    sara, _ = world.member("Sara Ahmadi"), world.member("بهمن")
    for line, name in (
        ("for Sara Ahmadi: HQ to Depot 9:00 2 people", "Sara Ahmadi"),
        ("برای بهمن: از دفتر مرکزی به انبار ساعت ۹:۰۰ دو نفر", "بهمن"),
        ("/book sara ahmadi:9:00 HQ to Depot for 2", "Sara Ahmadi"),
        ("/guest بهمن: HQ Depot 9:00 2", "بهمن"),
        ("Sara Ahmadi : HQ Depot 9:00 2", "Sara Ahmadi"),
    ):
        offer = world.admin.send(line)
        assert name in offer and "2 people" in offer and "09:00 Head office → Depot" in offer, line
    world.admin.tap("Confirm")
    assert list_rides(world, "Sara Ahmadi") == [("Mon 04 09:00", 2, None)]
    assert "booked for you" in sara.text


@pytest.mark.parametrize(
    ("name", "choice", "rider"),
    [("Sara", "Sara Karimi", "Sara Karimi"), ("Dr Lee 0912 345 6789", "A guest", "Dr Lee 0912 345 6789")],
)
def test_any_other_name_is_asked_about_and_the_request_is_kept(world, name, choice, rider):
    world.member("Sara Ahmadi"), world.member("Sara Karimi")
    assert "Which do you mean" in world.admin.send(f"{name}: HQ to Depot tomorrow 9:00")
    world.admin.tap(choice, "Confirm")
    assert list_times(world, rider) == ["Tue 05 09:00"]


def test_a_label_or_a_time_is_no_name(world):
    world.member("Tom Victor")
    for line in (
        "HQ to Depot 9:00",
        "From: HQ to: Depot at 9:00",
        "To: Depot from: HQ at 9:00",
        "مبدا: دفتر مرکزی مقصد: انبار ساعت ۹",
        "for today: HQ to Depot 9:00",
        "Kindly at 9:00: HQ to Depot",
        "Hi: HQ to Depot 9:00",
    ):
        assert world.admin.send(line).startswith("Shall I book this?\nMon 4 Jan"), line


def test_an_employee_s_line_is_for_themselves(world):
    world.member("Sara")
    assert "Sara" not in world.member("Ali").send("Sara: HQ to Depot 9:00")


def test_an_answer_with_a_colon_stays_an_answer(open_world):
    admin = open_world(require_purpose=True).admin
    admin.send("HQ to Depot 9:00")
    assert "Audit: the Depot" in admin.send("Audit: the Depot")


def test_a_caller_s_offer_that_was_left_lying_does_not_take_the_next_request(world):
    world.member("Sara")
    world.admin.send("Sara: HQ to Depot 14:00")
    assert "Sara" in world.admin.send("HQ to Plant 15:00")
    world.at("11:00")
    assert "Sara" not in world.admin.send("HQ to Plant 16:00")


def test_an_overlap_is_said_to_be_the_colleague_s(world):
    world.member("Sara").book("HQ Depot 9:00")
    assert "overlaps their ride at 09:00" in world.admin.send("Sara: HQ to Plant 9:00")
