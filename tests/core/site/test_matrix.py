from datetime import time, timedelta

import pytest

from core.files.tables import write_table
from core.site.matrix import read_matrix
from core.site.reading import load_site, read_site
from core.site.references import StationNames

CONFIG = """timezone = "Asia/Tehran"
travel_times = "m.csv"
service = { opens = "07:00", closes = "19:00" }
stations = [{ name = "Office" }, { name = "کارخانه", aliases = ["Plant"] }, { name = "Depot" }]
vehicles = [{ name = "V1", seats = 4, home = "Depot" }]
"""
MATRIX = ",Office,کارخانه,Depot\nOffice,0,20,15\nکارخانه,25,0,10\nDepot,,,0\n"
TIMES = [{"کارخانه": 20, "Depot": 15}, {"Office": 25, "Depot": 10}, {}]


def times(path):
    return [station.minutes_to for station in load_site(path).stations]


@pytest.mark.parametrize(
    "content",
    [
        MATRIX,
        MATRIX.encode("cp1256"),
        "Travel time (hours),Office,Plant,Depot\nOffice,0,0.33,0.25\nPlant,0.42,0,0.17\n",
        "\n".join(",".join(reversed(line.split(","))) for line in MATRIX.splitlines()),
        MATRIX.replace("\n", ",Remarks\n") + "Total,25,20,25\n",
        "Minutes from Office\n\n;from;OFFICE;plant;depot\n;Office;-;19,5;15 min\n;Plant;۲۵;;10\n",
    ],
)
def test_a_matrix_runs_from_the_row_to_the_column(save, content):
    save("m.csv", content)
    assert times(save("c.toml", CONFIG)) == TIMES


def test_a_grid_that_is_headed_seconds_is_read_as_seconds(save):
    path = save("m.csv", "Duration (seconds),Office,Depot\nOffice,0,1490\nDepot,,0")
    times, account = read_matrix(path, StationNames([{"name": "Office"}, {"name": "Depot"}]))
    assert times == {("Office", "Depot"): 25} and "  Its numbers are read as seconds." in account


def test_a_matrix_may_be_a_workbook(save, tmp_path):
    rows = [[None, "Depot", "Plant", "Office"], ["Office", 15, 20, 0], ["Plant", 10, None, 25]]
    write_table(tmp_path / "m.xlsx", rows)
    assert times(save("c.toml", CONFIG.replace("m.csv", "m.xlsx"))) == TIMES


def test_problems_of_the_config_and_the_matrix_come_together(save, problems):
    save("m.csv", ",Ofice,Plant,Depot\nOffice,,0,15\nPlant,25,5,10,7\nplant,25,0,10\n")
    assert problems(load_site, save("c.toml", CONFIG.replace("4", "0"))) == [
        'c.toml: vehicle "V1": seats: 0 does not fit; write a whole number from 1 to 1000',
        'm.csv: row 1, column 2: "Ofice" is not a station; did you mean "Office"?',
        'm.csv: row 4: "کارخانه" is listed twice; keep one',
        'm.csv: row 2: "Office" to "کارخانه": "0" is not a travel time; write minutes from 1 to 1440',
        "m.csv: row 3: it has more cells than the header; check its separators",
        'm.csv: row 3: "کارخانه" to "کارخانه": "5" suggests that the row has slipped; '
        "leave this cell empty or 0",
    ]


def test_a_missing_matrix_is_one_problem(save, problems):
    assert problems(load_site, save("c.toml", CONFIG)) == ["m.csv: there is no such file; check the path"]


def test_minutes_to_may_add_to_the_matrix_but_not_contradict_it(save, problems):
    save("m.csv", MATRIX)
    adding = CONFIG.replace('name = "Depot"', 'name = "Depot", minutes_to = { Plant = 30 }')
    assert times(save("c.toml", adding))[2] == {"کارخانه": 30}
    against = CONFIG.replace('name = "Office"', 'name = "Office", minutes_to = { Plant = 30 }')
    [problem] = problems(load_site, save("c.toml", against))
    assert "differs from the 20 in m.csv" in problem


def grid(to_plant=20, plant="Plant"):
    return [[None, "Office", plant, "Depot"], ["Office", 0, to_plant, 15], ["Plant", 25, time(0), 10]]


@pytest.fixture
def config(save):
    return save("c.toml", CONFIG.replace("m.csv", "m.xlsx"))


@pytest.mark.parametrize("cell", [time(0, 20), timedelta(minutes=20), "0:20", "۲۰ دقیقه"])
def test_a_travel_time_may_be_hours_and_minutes(save_sheets, config, cell):
    save_sheets("m.xlsx", {"Sheet": grid(cell)})
    assert times(config) == TIMES


@pytest.mark.parametrize(
    "sheets",
    [
        {"km": grid(9), "Sheet2": grid()},
        {"Roads": grid(9), "زمان سفر": grid()},
        {"A": [["Distance (km)"], *grid(9)], "B": grid()},
        {"Log": [["Time", "From", "To"], *[["8:00", "Office", "Depot"]] * 2], "B": grid()},
    ],
)
def test_the_sheet_of_minutes_is_told_from_the_others(save_sheets, config, sheets):
    save_sheets("m.xlsx", sheets)
    other, read = sheets
    assert times(config) == TIMES
    first, last = read_site(config)[1]
    assert first.endswith(f'sheet "{read}". Travel times, from row to column: 4, of 10 to 25 minutes.')
    assert last == f'  Sheets not read: "{other}".'


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"km": grid(9), "Minutes": grid(plant="Plnt")}, 'sheet "Minutes": row 1, column 3: "Plnt" is not'),
        ({"km": grid(9)}, "it holds distances"),
        ({"Summer": grid(), "Winter": grid(30)}, 'the sheets "Summer", "Winter" each hold such a table'),
        ({"Sheet": grid("=4*5")}, "its formula has no saved value"),
    ],
)
def test_a_doubtful_workbook_is_refused(save_sheets, config, problems, sheets, words):
    save_sheets("m.xlsx", sheets)
    [problem] = problems(load_site, config)
    assert words in problem


def test_what_is_no_station_is_said_to_be_passed_over(save):
    save("m.csv", MATRIX.replace("\n", ",Remarks\n") + "Total,25,20,25\n")
    assert read_site(save("c.toml", CONFIG))[1][1:] == [
        '  Columns not used: "Remarks".',
        "  Passed over, with no station: row 5.",
    ]
