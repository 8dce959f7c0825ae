import pytest

from core.planning.schedule.checker import broken_rules
from core.planning.search.crowding import expect_busy_share, find_busy_share
from core.simulation.demand import make_demand
from core.simulation.figures import measure
from core.simulation.policy import Policy
from core.simulation.replay import replay
from tests.core.planning.promises import broken_promises
from tests.core.simulation.rows import accepted, legs, row
from tests.core.sites import car, minute, tiny_site

SITE = tiny_site(car("A"), car("B"), car("C", seats=6), detour_minutes=10)
DEMAND = make_demand(SITE, days=2, seed=1, per_day=35)


def promises(site, rows, policy):
    """Each answer with the times that it promised."""
    return [[ride.departs for ride in answer.rides] for answer in replay(site, rows, policy).answers]


@pytest.mark.parametrize("policy", [Policy.PRIORITY, Policy.FLEET])
def test_cutting_the_requests_short_changes_no_earlier_answer(policy):
    whole = promises(SITE, DEMAND, policy)
    assert [] in whole
    for cut in (20, 55):
        assert promises(SITE, DEMAND[:cut], policy) == whole[:cut]


@pytest.mark.parametrize("policy", [Policy.PRIORITY, Policy.FLEET])
def test_a_replay_keeps_every_rule_and_promise(policy):
    faults = []
    run = replay(SITE, DEMAND, policy, lambda _, plan: faults.extend(broken_rules(plan)))
    assert not faults
    assert not any(broken_promises(run.plan, a.request, a.booked) for a in run.answers if a.accepted)


def test_a_decision_knows_only_the_days_that_were_over_when_it_was_booked():
    rows = [row("AB", "09:00"), row("AB", "09:00", day=5, booked_day=4), row("AB", "15:00", day=5)]
    known = []
    tuesday = minute("07:00", days=1), minute("19:00", days=1)

    def note(_, plan):
        known.append((expect_busy_share(plan, tuesday) > find_busy_share(plan, tuesday)).any())

    replay(SITE, rows, Policy.FLEET, note)
    assert known == [False, False, True]


def test_requests_are_answered_in_order_of_booking_with_ties_in_file_order():
    rows = [
        row("AB", "09:00", booked="07:00", id="c"),
        row("AB", "09:00", id="b"),
        row("AB", "09:00", id="a"),
    ]
    assert [answer.row.id for answer in replay(SITE, rows, Policy.FLEET).answers] == ["b", "a", "c"]


@pytest.mark.parametrize("policy", Policy)
def test_closed_days_and_the_past_are_refused_but_the_horizon_and_limits_do_not_apply(policy):
    site = tiny_site(car(seats=30), days=["mon"], horizon_days=1)
    rows = [
        row("AB", "09:00", day=5),
        row("AB", "09:00", booked_day=6),
        row("AB", "09:00", 25, day=25, booked_day=7),
    ]
    assert accepted(replay(site, rows, policy)) == [False, False, True]


def test_figures_of_a_day_worked_by_hand():
    rows = [row("AB", "09:00", 2), row("AB", "09:05"), row("CB", "12:00"), row("AB", "15:00", 20)]
    run = replay(tiny_site(car("A"), car("A", shift="07:00-07:05")), rows, Policy.PRIORITY)
    assert legs(run) == ["V1 AB 09:00 3", "V1 BC 11:50 0", "V1 CB 12:00 1"]
    figures = measure(run)
    assert (figures.accepted, figures.refused, figures.accepted_share) == (3, 1, 0.75)
    assert figures.shift_minutes == 5 / 3
    assert figures.driven_minutes == 40 / 3  # three legs, and 10 minutes home from B
    assert figures.empty_minutes == 20 / 3
    assert figures.shared_share == 2 / 3
    assert figures.legs_stdev == 1.5  # of 3 and 0
    assert figures.moves == 0


def test_a_job_that_makes_way_counts_as_one_move():
    # Only V1 can reach the second ride, and only V2 is left for the first.
    site = tiny_site(car("A"), car("C"), window_minutes=0)
    rows = [row("AB", "07:30"), row("AC", "07:10")]
    assert accepted(replay(site, rows, Policy.PRIORITY)) == [True, False]
    assert [answer.moved for answer in replay(site, rows, Policy.FLEET).answers] == [0, 1]
