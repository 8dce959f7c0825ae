"""Whatever a file holds, a reader gives a result or a refusal."""

import re
import zipfile
from contextlib import suppress
from datetime import UTC, datetime, time

from hypothesis import given
from hypothesis import strategies as st

from core.errors import InputError
from core.files.delimited import csv_bytes
from core.importing import headings
from core.importing.matching import compare_staff
from core.phrases import Phrase
from core.simulation.columns import NAMES
from core.simulation.headings import WORDS
from core.simulation.requests import read_request_file
from core.simulation.traffic import read_traffic
from core.site.description import build_site, describe
from core.site.matrix import read_matrix
from core.site.questions import list_questions
from core.site.references import StationNames
from tests.core.fuzzing import FUZZ
from tests.core.sites import car, tiny_site
from tests.core.spreadsheets import describe_after, read

SITE = tiny_site(car())
TABLES = st.sampled_from(
    [
        [
            ["id", "booked_at", "depart_at", "passengers", "origin", "destination", "Wait", "return_to"],
            ["1", datetime(2027, 1, 4, 7), "2027-01-04 08:00", 2, "A", "C", 30, "B"],
            ["2", "25/01/2027 7:00", "25/01/2027 9:00 am", 1, "B", "A", None, None],
        ],
        [
            ["#", "Date", "Time", "From", "To", "Pax", "Return time", "Request time"],
            [1, "Mon 4 Jan 2027", time(8), "A", "C", 2, time(10), "7:00"],
            [2, None, "9:00", "B", "A", 1, None, None],
        ],
        [
            ["Place", "Latitude", "Longitude", "Other names"],
            ["A", 35.7, "51°24'E", "X, Y"],
            ["D", "35,8", 51.3, None],
        ],
        [["Site", "Map", "Meeting point"], ["D", "35.7575, 51.41", "Gate"], ["E", "geo:35.8,51.3", None]],
        [
            ["Car", "Seats", "Home", "Shift", "Driver", "Phone"],
            ["V1", 4, "A", "8-16", "Ali", "+989121234567"],
            ["W", 8, "B", None, None, None],
        ],
        [
            ["Name", "Staff no.", "Mobile", "Car"],
            ["Ali", 7, "+989121234567", "V1"],
            ["Bea", "008", None, None],
        ],
        [["From", "To", "Seconds", "Km"], ["A", "B", 900, 7.5], ["B", "C", "20 min", None]],
        [
            ["Setting", "Value"],
            ["service.hours", "thu 07:00-13:00"],
            ["service.traffic", "07:00-09:00 x 1.5"],
        ],
        [[None, "A", "B", "C"], ["A", 0, 10, "0:20"], ["B", 10, 0, 10]],
        [
            ["at", "origin", "destination", "minutes"],
            [datetime(2027, 1, 4, 9), "A", "C", 30],
            ["2027-01-04 07:00", "A", "C", "20 min"],
        ],
    ]
)
PIECES = [
    *"0129:/-.,+ TzABC²۵",
    "12",
    "24:00",
    "2027-01-04",
    "1405/12/30",
    "0001-01-01 00:00",
    "9999-12-31 23:59",
]
PIECES += ["+03:30", "pm", "mon", "month", "شنبه", "jan", "h", "min", "km", "e9", "=1", "8:30", "9" * 5000]
PIECES += ["°", "'", "N", "off", "×", "..", "\n", "https://a.b/?q="]
CELLS = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=5).map("".join),
    st.lists(st.sampled_from([*NAMES, *WORDS, *headings.WORDS]), min_size=1, max_size=2).map(" ".join),
    st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=8),
    st.integers() | st.floats() | st.booleans() | st.datetimes() | st.dates() | st.times() | st.timedeltas(),
)
EDITS = st.lists(st.tuples(st.integers(0, 2), st.integers(0, 8), CELLS), max_size=4)
NAMED = st.dictionaries(st.sampled_from(NAMES), st.sampled_from(["", "A", "C", "G", "Time"]), max_size=1)
PLACES = st.floats(0, 1)


def edited(table, edits):
    rows = [list(row) for row in table]
    for row, column, cell in edits:
        rows[row][column : column + 1] = [cell]
    return rows


def as_csv(rows):
    return csv_bytes([[None if cell is None else str(cell) for cell in row] for row in rows])


def spliced(data, share, junk):
    place = int(share * len(data))
    return data[:place] + junk + data[place + 1 :]


def read_every_way(path, named=None):
    with suppress(InputError):
        requests, _ = read_request_file(path, SITE, named=named, skip_bad_rows=True)
        assert len({request.id for request in requests}) == len(requests) > 0
        for request in requests:
            assert request.booked_at.tzinfo == request.depart_at.tzinfo == UTC
            assert 1899 <= request.depart_at.year <= 2200
            assert request.origin != request.destination != request.return_to
            assert request.passengers > 0
            assert 0 <= (request.dwell_minutes or 0) <= 1440
    with suppress(InputError):
        times, _ = read_matrix(path, StationNames(map(dict, SITE.stations)))
        assert all(1 <= minutes <= 1440 for minutes in times.values())
    with suppress(InputError):
        traffic, _ = read_traffic(path, SITE)
        assert traffic.changes.keys() <= SITE.travel_minutes.keys()
        for road, changes in traffic.changes.items():
            for at, minutes in changes:
                assert 1 <= traffic.minutes(*road, at) == minutes <= 1440
    with suppress(InputError):
        read_as_a_change(path)


def read_as_a_change(path):
    """What is accepted makes a site that works, and reading it again changes nothing."""
    stored = describe_after(path, site=describe(SITE))
    site = build_site(stored, SITE)
    assert len(site.travel_minutes) == len(site.stations) * (len(site.stations) - 1)
    assert all(1 <= minutes <= 1440 for minutes in site.travel_minutes.values())
    assert all(isinstance(question, Phrase) for question in list_questions(site))
    again = read(path, site=stored)
    assert again.edits == {}
    listed = compare_staff([], again.staff, again.drivers).added
    assert compare_staff(listed, again.staff, again.drivers) == ([], [], [])


@FUZZ
@given(TABLES, EDITS, NAMED)
def test_any_cells_in_a_csv_file(save, table, edits, named):
    read_every_way(save("t.csv", as_csv(edited(table, edits))), named)


@FUZZ
@given(st.lists(st.builds(edited, TABLES, EDITS), min_size=1, max_size=2))
def test_any_cells_in_a_workbook(save_sheets, tables):
    read_every_way(save_sheets("t.xlsx", {f"Sheet {n}": table for n, table in enumerate(tables)}))


@FUZZ
@given(TABLES, st.sampled_from(["utf-8", "utf-16", "cp1256"]), PLACES, st.binary(max_size=12))
def test_any_damage_to_a_csv_file(save, table, encoding, share, junk):
    read_every_way(save("t.csv", spliced(as_csv(table).decode("utf-8-sig").encode(encoding), share, junk)))


@FUZZ
@given(TABLES, PLACES, st.sampled_from([b"", b"-1", b"1e999", b"99999999", b"XFD9", b"s", b"d", b"<"]))
def test_any_damage_inside_a_workbook(save_sheets, tmp_path, table, share, junk):
    whole = save_sheets("whole.xlsx", {"Sheet": table})
    with zipfile.ZipFile(whole) as book, zipfile.ZipFile(tmp_path / "t.xlsx", "w") as damaged:
        for name in book.namelist():
            part = book.read(name)
            if "worksheets" in name:
                values = list(re.finditer(rb'(?<==")\w+|(?<=<v>)[^<]+', part))
                start, end = values[int(share * (len(values) - 1))].span()
                part = part[:start] + junk + part[end:]
            damaged.writestr(name, part)
    read_every_way(tmp_path / "t.xlsx")
