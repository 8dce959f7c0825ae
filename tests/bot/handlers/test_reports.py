"""An admin's figures and pictures."""

import pytest

from tests.bot.rig import car


def test_the_report_counts_each_dialogue_once(open_world):
    world = open_world(vehicles=[car("V1")])
    ali, sara, omid = (world.member(name) for name in ("Ali", "Sara", "Omid"))
    ali.book("Depot Plant 9:00")
    sara.book("Depot Plant 9:00")
    omid.send("/book HQ Depot 9:00 4")
    omid.send("9:05")
    omid.send("12:00")
    omid.tap("Confirm")
    world.admin.news()
    world.admin.send("/report")
    figures, chart = world.admin.news()
    assert "Accepted: 2 (67%)\nRefused: 1, of which 1 then booked" in figures.text
    assert "By cause: no car (1)\nBy hour: 09:00 (1)" in figures.text
    assert "Head office → Depot: 0 accepted, 1 refused" in figures.text
    assert "Shared rides: 2 (67%)" in figures.text
    assert "V1 · 4 trips · 25 min with riders, 50 min empty" in figures.text
    assert chart.photo.startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("period", "answer"),
    [
        ("30", "from Sun 6 Dec to Mon 4 Jan"),
        ("1405-10-11 2027-01-03", "from Fri 1 Jan to Sun 3 Jan"),
        ("soon", "Send /report for"),
        ("2027-01-03 2027-01-01", "Send /report for"),
        ("99999999999", "Send /report for"),
    ],
)
def test_the_period_can_be_typed(world, period, answer):
    assert answer in world.admin.send(f"/report {period}")
