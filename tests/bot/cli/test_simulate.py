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


TRAFFIC_HEADER = "at,origin,destination,minutes\n"
ON_REAL_ROADS = "--requests rides.csv --traffic traffic.csv --policy fleet"


def write_traffic(*rows):
    Path("traffic.csv").write_text(TRAFFIC_HEADER + "".join(f"2027-01-{row}\n" for row in rows))


def write_rides(*rides, cars=1):
    """Each is a day, a time and a road, and is booked that day at 06:00. All cars are at home in S1."""
    config = Path("config.toml").read_text().partition("[[vehicles]]")[0]
    fleet = "".join(f'[[vehicles]]\nname = "V{n}"\nseats = 4\nhome = "S1"\n' for n in range(cars))
    Path("config.toml").write_text(config + fleet)
    rows = (f"{n},2027-01-{ride[:2]} 06:00,2027-01-{ride},1\n" for n, ride in enumerate(rides))
    Path("rides.csv").write_text("id,booked_at,depart_at,origin,destination,passengers\n" + "".join(rows))


def read_figure(output, heading):
    return next(line.split()[-1] for line in output.splitlines() if line.strip().startswith(heading))


def list_promises():
    return [{**answer, "decide_ms": None} for answer in plan()["requests"]]


def test_slow_roads_make_both_kinds_of_lateness_and_the_plan_has_the_real_times():
    write_rides("04 08:00,S1,S2", "04 08:20,S2,S1", "04 11:00,S1,S2", "04 13:00,S2,S3")
    write_traffic("04 08:30,S1,S2,40", "04 12:00,S1,S2,15", "04 07:00,S2,S1,15")
    output = run(f"{ON_REAL_ROADS} --plan plan.json")
    assert "traffic.csv: 3 travel times." in output
    assert "Roads with no row, which are as the config says: 4." in output
    assert read_figure(output, "Over 5 min late leaving") == "25.00%"
    assert read_figure(output, "Over 5 min late arriving") == "75.00%"
    driven = [(leg["depart"][11:], leg["arrive"][11:]) for leg in plan()["legs"]]
    assert driven == [("08:00", "08:40"), ("08:40", "08:55"), ("11:00", "11:40"), ("13:00", "13:20")]
    first, second, *_ = plan()["requests"]
    assert (first["promised"], first["latest"]) == (["2027-01-04 08:00"], ["2027-01-04 08:18"])
    assert (second["promised"], second["latest"]) == (["2027-01-04 08:20"], ["2027-01-04 08:38"])


def test_positions_show_a_slow_drive_in_time_to_send_another_car():
    write_rides("04 08:00,S1,S2", "04 08:30,S2,S3", cars=2)
    write_traffic("04 07:00,S1,S2,15", "04 08:00,S1,S2,90", "04 08:01,S1,S2,15")
    late = [
        read_figure(run(f"{ON_REAL_ROADS} {option}"), "Over 5 min late leaving")
        for option in ("", "--positions")
    ]
    assert late == ["50.00%", "0.00%"]


@pytest.mark.parametrize(("options", "learns"), [("", True), ("--unreported 100", False)])
def test_only_reported_drives_change_the_next_days_promises(options, learns):
    write_rides("04 08:00,S1,S2", "04 10:00,S1,S2", "05 08:00,S1,S2")
    write_traffic("04 07:00,S1,S2,25")
    run(f"{ON_REAL_ROADS} --plan plan.json {options}")
    first, _, next_day = (answer["latest"][0][11:] for answer in plan()["requests"])
    assert first == "08:18"
    assert next_day > "08:20" if learns else next_day == first
    assert plan()["legs"][-1]["arrive"] == "2027-01-05 08:25"


@pytest.mark.parametrize("options", ["", "--unreported 33"])
def test_no_answer_depends_on_traffic_still_to_come(options):
    """The files differ only in drives that end after the cut, also in those that are under way at it."""
    roads = [f"S{a},S{b}" for a in (1, 2, 3) for b in (1, 2, 3) if a != b]
    write_rides(cars=2)
    rides = [
        (datetime(2027, 1, day, 7) + timedelta(minutes=13 * n), roads[(5 * n + n // 6) % 6])
        for day in (4, 5)
        for n in range(24)
    ]
    rows = [f"{n},{at},{at + timedelta(minutes=30)},{road},1\n" for n, (at, road) in enumerate(rides)]
    Path("rides.csv").write_text("id,booked_at,depart_at,origin,destination,passengers\n" + "".join(rows))
    runs = []
    for later in (40, 90):
        write_traffic(
            *(f"{at},{road},{m}" for road in roads for at, m in (("04 07:00", 19), ("05 09:00", later)))
        )
        run(f"{ON_REAL_ROADS} --plan plan.json {options}")
        runs.append(
            (list_promises(), [(leg["vehicle"], leg["depart"], leg["riders"]) for leg in plan()["legs"]])
        )
    cut = datetime(2027, 1, 5, 9, 39)
    asked = sum(at <= cut for at, _ in rides)
    (answers, legs), (other_answers, other_legs) = runs
    assert answers[:asked] == other_answers[:asked]
    begun, other_begun = ([leg for leg in some if leg[1] <= f"{cut}"] for some in (legs, other_legs))
    assert begun == other_begun and begun[-1][1] >= "2027-01-05 09:00"
    assert legs != other_legs


def test_rows_of_traffic_come_in_any_order_and_the_last_for_a_minute_holds():
    write_rides("04 08:00,S1,S2")
    write_traffic("04 09:00,S1,S2,50", "04 08:00,S1,S2,40", "04 08:00,s1,s2,30", "04 07:00,S1,S2,20")
    assert "for the same road and minute: 1." in run(f"{ON_REAL_ROADS} --plan plan.json")
    assert plan()["legs"][0]["arrive"] == "2027-01-04 08:30"


def test_a_sweep_drives_each_fleet_on_the_real_roads():
    write_rides("04 08:00,S1,S2", "04 08:20,S2,S1", cars=2)
    write_traffic("04 07:00,S1,S2,40")
    sizes = run(f"{ON_REAL_ROADS} --sweep").rpartition("─")[2]
    one_car = next(line.split() for line in sizes.splitlines() if line.strip())
    assert one_car[0] == "1" and one_car[-4:-2] == ["50.00%", "100.00%"]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("2027-01-04 08:00,S1,S22,10", 'row 3: there is no station "S22"; did you mean "S2"'),
        ("2027-01-04 08:00,S1,s1,10", "row 3: .* both the origin and the destination"),
        ("2027-01-04 08:00,S1,S2,0", 'row 3: "0" is not a travel time'),
        ("2027-01-04 08:00,S1,S2,", "row 3: .* not a travel time"),
        ("08:00,S1,S2,10", 'row 3: "08:00" is not a date with a time'),
        ("Total,,,15", "row 3: the origin or the destination is empty"),
    ],
)
def test_a_bad_file_of_traffic_is_refused_with_its_row(rows, cause):
    Path("traffic.csv").write_text(f"{TRAFFIC_HEADER}2027-01-04 07:00,S1,S2,15\n{rows}")
    with pytest.raises(InputError, match=cause):
        run("--requests requests.csv --traffic traffic.csv")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--unreported 33", "add --traffic"),
        ("--traffic traffic.csv --policy local", "choose fleet or priority"),
        ("--traffic traffic.csv --plan traffic.csv", "would overwrite"),
        ("--traffic requests.csv", "head the columns at, origin, destination, minutes"),
        ("--traffic traffic.csv", "no travel times below the header"),
    ],
)
def test_a_mistake_about_traffic_is_explained(arguments, message):
    write_traffic()
    with pytest.raises(InputError, match=message):
        run(arguments)
