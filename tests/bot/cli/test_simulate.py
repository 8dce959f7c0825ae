import json
import shutil
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from bot.cli.simulate import simulate
from core.errors import InputError

ROOT = Path(__file__).parents[3]
app = typer.Typer()
app.command()(simulate)


@pytest.fixture(autouse=True)
def office(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples" / "paper-example-2", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RIDEBOT_TOKEN", raising=False)
    monkeypatch.delenv("RIDEBOT_CONFIG", raising=False)


def run(arguments):
    result = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.output


def plan():
    return json.loads(Path("plan.json").read_text(encoding="utf-8"))


def test_three_policies_stand_side_by_side_and_nothing_is_written():
    lines = [line.split() for line in run("--requests requests.csv").splitlines()]
    assert ["local", "priority", "fleet"] in lines
    assert sorted(path.name for path in Path().iterdir()) == ["config.toml", "requests.csv"]


def test_the_plan_holds_the_papers_assignments():
    run("--config config.toml --requests requests.csv --policy priority --plan plan.json")
    rides = [
        (rider["request"], leg["vehicle"], leg["depart"][11:], rider["passengers"])
        for leg in plan()["legs"]
        for rider in leg["riders"]
        if rider["part"] == "outbound" and rider["request"] in "26"
    ]
    assert sorted(rides) == [("2", "V1", "08:40", 2), ("6", "V1", "09:05", 2), ("6", "V3", "09:05", 1)]


def test_a_plan_without_a_policy_takes_the_configs_and_keeps_ids_as_written():
    Path("one.csv").write_text(
        "id,booked_at,depart_at,passengers,origin,destination\n"
        "سفر-07,2027-01-04 06:00,2027-01-04 07:50,2,S1,S2\n",
        encoding="utf-8",
    )
    output = run("--requests one.csv --plan plan.json")
    assert "fleet" in output
    assert "priority" not in output
    (answer,) = plan()["requests"]
    del answer["decide_ms"]
    assert answer == {
        "id": "سفر-07",
        "accepted": True,
        "promised": ["2027-01-04 07:50"],
        "latest": ["2027-01-04 08:05"],
    }
    assert plan()["legs"] == [
        {
            "vehicle": "V1",
            "origin": "S1",
            "destination": "S2",
            "depart": "2027-01-04 07:50",
            "arrive": "2027-01-04 08:05",
            "riders": [{"request": "سفر-07", "passengers": 2, "part": "outbound"}],
        }
    ]


def test_saved_demand_replays_to_the_same_plan_and_days_cuts_it_short():
    run("--days 2 --per-day 10 --seed 0 --save-requests made.csv --plan plan.json")
    first = plan()["legs"]
    run("--requests made.csv --plan plan.json")
    assert plan()["legs"] == first
    assert "Requests: 10. Days: 1." in run("--requests made.csv --days 1 --policy local")


def test_a_sweep_gives_a_plain_answer_and_pictures():
    assert "cars to accept 100%" in run("--requests requests.csv --sweep --target 100 --pictures out/new")
    pictures = {path.name: path.read_bytes()[:4] for path in Path("out/new").iterdir()}
    assert pictures == dict.fromkeys(["comparison.png", "sweep.png", "timeline.png"], b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--requests missing.csv", "missing.csv: there is no such file"),
        ("--requests requests.csv --seed 3", "for made-up demand"),
        ("--skip-bad-rows", "add --requests"),
        ("--requests requests.csv --sheet May", "a CSV file has no sheets"),
        ("--requests requests.csv --column origin", "write it as in"),
        ("--requests requests.csv --column orign=A", 'did you mean "origin"'),
        ("--requests requests.csv --column id=A --column id=B", "named twice"),
        ("--requests requests.csv --column origin=Von", 'no heading "Von"; name one of "id"'),
        ("--target 90", "--sweep --target 95"),
        ("--sweep --target 101", "is a percentage"),
        ("--sweep --target 0.95", "is a percentage"),
        ("--save-requests requests.csv", "exists already"),
        ("--plan nowhere/plan.json", "a folder that exists"),
        ("--requests requests.csv --plan requests.csv", "would overwrite"),
        ("--save-requests made.txt", ".csv or .xlsx"),
        ("--pictures config.toml", "cannot be made a folder"),
    ],
)
def test_a_mistake_is_explained(arguments, message):
    with pytest.raises(InputError, match=message):
        run(arguments)


def test_requests_booked_at_their_own_departure_are_pointed_out():
    Path("log.csv").write_text(
        "id,booked_at,depart_at,passengers,origin,destination\n1,2027-01-04 08:00,2027-01-04 08:00,1,S1,S2\n"
    )
    assert "Is booked_at right?" in run("--requests log.csv")
    assert "Is booked_at right?" not in run("--days 1")


def test_a_file_from_another_system_is_read_by_named_columns_and_accounted_for():
    Path("log.csv").write_text("Wann;Von;Nach;Pax\n2027-01-04 08:00;S1;S2;1\n2027-01-04 09:00;S1;Bonn;1\n")
    columns = "--column depart_at=Wann --column origin=von --column destination=C"
    output = run(f"--requests log.csv {columns} --skip-bad-rows --policy local")
    assert output.startswith("Read log.csv. Requests: 1. Round trips: 0.")
    assert '"Wann" as depart_at, "Von" as origin, "Nach" as destination' in output
    assert 'Bad rows skipped: 1 (row 3).\n    row 3: destination: "Bonn" is not a station' in output


def test_importing_the_command_loads_nothing_heavy():
    code = "import sys, bot.cli.simulate; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert not {"numpy", "pulp", "matplotlib", "core.config"} & set(loaded)


def test_a_held_up_car_arrives_that_much_later_and_the_promise_stays():
    run("--requests requests.csv --plan plan.json")
    first, promised = next(leg for leg in plan()["legs"] if leg["riders"]), plan()["requests"][0]["promised"]
    at, arrives = (datetime.fromisoformat(first[end]) for end in ("depart", "arrive"))
    Path("delays.csv").write_text(f"at,vehicle,minutes\n{at + timedelta(minutes=1)},{first['vehicle']},20\n")
    assert "Over 5 min late" in run("--requests requests.csv --delays delays.csv --plan plan.json")
    assert first | {"arrive": f"{arrives + timedelta(minutes=20):%Y-%m-%d %H:%M}"} in plan()["legs"]
    assert plan()["requests"][0]["promised"] == promised


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("at,vehicle,minutes\n2027-01-04 08:00,V99,10", "row 2.*no vehicle"),
        ("at,vehicle,minutes\n2027-01-04 08:00,V1,-5", "row 2"),
        ("at,vehicle,minutes\nsoon,V1,5", "row 2"),
        ("at,car\n2027-01-04 08:00,V1", "at, vehicle, minutes"),
    ],
)
def test_a_bad_file_of_delays_is_refused_with_its_row(rows, cause):
    Path("delays.csv").write_text(rows)
    with pytest.raises(InputError, match=cause):
        run("--requests requests.csv --delays delays.csv")
