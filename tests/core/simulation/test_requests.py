import zipfile
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from openpyxl import Workbook, load_workbook

from core.simulation.requests import RequestRow, read_request_file, read_requests, write_requests
from core.site.config import Site


def site_in(zone):
    return Site.model_validate(
        {
            "timezone": zone,
            "service": {"opens": "07:00", "closes": "19:00"},
            "stations": [
                {"name": "Office", "aliases": ["HQ"], "formerly": "Café", "minutes_to": {"پایانه مرکزی": 5}},
                {"name": "پایانه مرکزی"},
            ],
            "vehicles": [{"name": "V1", "seats": 4, "home": "Office"}],
        }
    )


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


SITE = site_in("Asia/Tehran")
HEADER = "id,booked_at,depart_at,passengers,origin,destination,dwell_minutes,return_to\n"
CSV = (
    HEADER + "2,2027-01-04 06:30,2027-01-04 08:05,3,Office,پایانه مرکزی,30,Office\n"
    "1,2027-01-04 06:30,2027-01-25 13:00,1,پایانه مرکزی,Office,,\n"
)
ROWS = [
    RequestRow("2", utc(2027, 1, 4, 3), utc(2027, 1, 4, 4, 35), 3, "Office", "پایانه مرکزی", 30, "Office"),
    RequestRow("1", utc(2027, 1, 4, 3), utc(2027, 1, 25, 9, 30), 1, "پایانه مرکزی", "Office", None, None),
]
SAVED = {
    "plain": CSV,
    "byte-order mark": CSV.encode("utf-8-sig"),
    "Unicode text": CSV.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Persian code page": CSV.replace("ی", "ي").encode("cp1256"),
    "damaged title": b"Caf\xe9\n" + CSV.encode(),
    "semicolons": "sep=;\n" + CSV.replace(",", "; "),
    "title, blanks, total": "Rides, by origin\n\n" + CSV.replace("\n", "\n,,\n") + "Total,,,4\n",
    "headings as words": CSV.replace("booked_at", "Booked At ").replace("dwell_minutes", "Dwell (minutes)"),
    "Persian headings": CSV.replace("origin", "مبدا").replace("destination", "مقصد"),
    "other columns": "".join(f"note,{line},\n" for line in CSV.splitlines()),
    "other names": CSV.replace("3,Office", "3,hq").replace("30,Office", "30,CAFÉ").replace("ک", "ك"),
    "other numbers": CSV.replace(",3,", ",۳,").replace(",30,", ",3.0E+01,"),
    "dashes for nothing": CSV.replace("Office,,", "Office,-,-"),
    "UTF-16 without a mark": CSV.encode("utf-16-le"),
    "ids as floats": CSV.replace("\n2,", "\n2.0,").replace("\n1,", "\n1.0,"),
    "day first": CSV.replace("2027-01-04", "04/01/2027").replace("2027-01-25", "25/01/2027"),
    "month first": CSV.replace("2027-01-04", "1/4/2027").replace("2027-01-25 13:00", "1/25/2027 1:00 PM"),
}


@pytest.mark.parametrize("form", SAVED)
def test_requests_read_the_same_however_they_were_saved(save, form):
    assert read_requests(save("r.csv", SAVED[form]), SITE) == ROWS


def leaving(written):
    return f'{HEADER}1,2027-01-04 06:30,"{written}",1,Office,پایانه مرکزی'


@pytest.mark.parametrize(
    "written",
    [
        "2027-01-04T08:05:00",
        "2027/1/4 8:05 a.m.",
        "2027-01-04T04:35:00.000Z",
        "2027-01-04 05:35+01:00",
        "04.01.2027 08.05",
        "4-Jan-2027 8:05",
        "January 4, 2027, 8:05 AM",
        "۱۴۰۵/۱۰/۱۴ ۰۸:۰۵ ق.ظ",
        "14/10/1405 8:05",
        "Monday, 4 January 2027 at 8:05",
        "Mon 2027-01-04 08:05",
        "8:05 am, 4 Jan 2027 (Mon)",
        "08:05 1405/10/14",
        "دوشنبه ۱۴۰۵/۱۰/۱۴ - ۸:۰۵ صبح",
        "۱۴ دی ۱۴۰۵ ساعت ۸:۰۵",
    ],
)
def test_a_time_may_be_spelled_in_many_ways(save, written):
    [row] = read_requests(save("r.csv", leaving(written)), SITE)
    assert row.depart_at == utc(2027, 1, 4, 4, 35)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        ("01/02/2027 08:05", "is ambiguous"),
        ("04/01/27 08:05", "four-digit year"),
        ("2027-01-04", "not a date with a time"),
        ("Tue 2027-01-04 08:05", "is a Monday"),
        ("46391.336", "serial number"),
        ("2027-02-30 08:05", "no day 30"),
        ("2027-01-04 25:05", "no such time"),
        ("2027-03-28 02:30", "clock change"),
        ("2027-10-31 02:30", "clock change"),
    ],
)
def test_a_doubtful_time_is_refused_with_its_row(save, problems, written, words):
    [problem] = problems(read_requests, save("r.csv", leaving(written)), site_in("Europe/Berlin"))
    assert problem.startswith("r.csv: row 2: depart_at: ")
    assert words in problem


def test_day_first_and_month_first_dates_do_not_mix(save, problems):
    mixed = leaving("25/01/2027 8:05").replace("2027-01-04", "01/24/2027")
    assert "both day-first and month-first" in problems(read_requests, save("r.csv", mixed), SITE)[0]


def test_an_unknown_code_page_matters_only_in_a_cell_that_is_read(save, problems):
    row = ",2027-01-04 06:30,2027-01-04 08:05,1,Office,پایانه مرکزی".encode()
    assert read_requests(save("r.csv", b"Zo\xeb," + HEADER.encode() + b"Zo\xeb,1" + row), SITE)[0].id == "1"
    assert problems(read_requests, save("r.csv", HEADER.encode() + b"Zo\xeb" + row), SITE) == [
        "r.csv: row 2: id: some letters are in an unknown encoding (code page); save the file as UTF-8"
    ]


def test_all_problems_are_reported_with_their_rows(save, problems):
    rows = [
        "1,@,0,Ofice,HQ,,",
        "1,@,1,Office,HQ,,",
        "3,@,,پایانه مرکزی,HQ,n/a,Office",
        "4,@,1,HQ,پایانه مرکزی,,HQ,x",
    ]
    content = HEADER + "\n" + "\n".join(rows).replace("@", "2027-01-04 06:30,2027-01-04 08:05")
    assert [problem.split(";")[0] for problem in problems(read_requests, save("r.csv", content), SITE)] == [
        'r.csv: row 3: passengers: "0" does not fit',
        'r.csv: row 3: origin: "Ofice" is not a station',
        'r.csv: row 4: origin: "Office" is also the destination',
        'r.csv: row 4: id: "1" is also in row 3',
        "r.csv: row 5: passengers: the cell is empty",
        'r.csv: row 5: dwell_minutes: "n/a" is not a duration',
        'r.csv: row 5: return_to: "Office" is also the destination',
        "r.csv: row 6: return_to: a return needs a dwell",
        "r.csv: row 6: it has more cells than the header",
    ]


def test_a_long_list_of_problems_is_cut(save, problems):
    found = problems(read_requests, save("r.csv", CSV + CSV.splitlines(True)[1] * 100), SITE)
    assert found[30:] == [
        "r.csv: and 70 more; fix these first",
        "To go on without these rows, add --skip-bad-rows.",
    ]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "the file is empty"),
        (HEADER, "no requests"),
        ("Rides\nVon;Nach\n1;2", 'no header in the first 50 rows, only "Von", "Nach"; name the columns'),
        (CSV.replace("origin", "x"), "no origin column; add it"),
        (CSV.replace("dwell_minutes", "dwel_minuts"), 'if "dwel_minuts" is that column'),
        (CSV.replace("return_to", "origin"), "more than one origin"),
        (CSV.replace("30,Office", '30,"Office'), "row 2: a cell is not closed"),
        (bytes(range(256)), "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"x" * (10 * 2**20 + 1), "over the limit of 10 MB"),
    ],
    ids=range(11),
)
def test_an_unusable_file_is_one_problem(save, problems, content, words):
    [problem] = problems(read_requests, save("r.csv", content), SITE)
    assert words in problem


def test_a_log_with_no_column_for_the_party_has_one_person_a_row_and_says_so(save):
    requests, account = read_request_file(save("r.csv", CSV.replace("passengers", "x")), SITE)
    assert {request.passengers for request in requests} == {1}
    assert any("each row is one person" in line for line in account)


def test_a_path_that_is_no_file_is_refused(tmp_path, problems):
    assert "no such file" in problems(read_requests, tmp_path / "r.csv", SITE)[0]
    assert "folder" in problems(read_requests, tmp_path, SITE)[0]
    assert "cannot be written" in problems(write_requests, tmp_path / "no" / "r.csv", SITE, ROWS)[0]
    assert ".csv or .xlsx" in problems(write_requests, tmp_path / "r.xls", SITE, ROWS)[0]


def test_a_workbook_is_limited_by_its_unpacked_size(tmp_path, problems):
    with zipfile.ZipFile(tmp_path / "r.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        book.writestr("sheet.xml", bytes(50 * 2**20 + 1))
    assert (
        "limit of 50 MB; copy the values of the columns that are needed"
        in problems(read_requests, tmp_path / "r.xlsx", SITE)[0]
    )


def workbook(path, depart_at):
    book = Workbook()
    book.active.append(["origin", "where a ride starts"])
    sheet = book.create_sheet()
    sheet.append([])
    sheet.append([None, *HEADER.strip().split(",")])
    sheet.append([None, 2, datetime(2027, 1, 4, 6, 30), depart_at, 3.0, "HQ", "پایانه مرکزی", 30, "HQ"])
    book.save(path)
    return path


def test_the_table_is_found_among_a_workbooks_sheets(tmp_path):
    just_short = datetime(2027, 1, 4, 8, 4, 59, 997000)
    assert read_requests(workbook(tmp_path / "r.xlsx", just_short), SITE) == ROWS[:1]


def test_a_date_cell_without_a_time_is_not_midnight(tmp_path, problems):
    [problem] = problems(read_requests, workbook(tmp_path / "r.xlsx", date(2027, 1, 4)), SITE)
    assert 'row 3: depart_at: "2027-01-04" is not a date with a time' in problem


@pytest.mark.parametrize("name", ["r.csv", "r.XLSX"])
def test_written_requests_read_back_equal(tmp_path, name):
    berlin = site_in("Europe/Berlin")
    ids = ["=1+1", "+98", "-1", "@a", "'=a", "007", 'a,"b"', "#N/A", "سفر ۱"]
    midnight, repeated_hour = utc(2027, 1, 3, 23), [utc(2027, 10, 31, 0, 30), utc(2027, 10, 31, 1, 30)]
    instants = [midnight, *repeated_hour, utc(2027, 1, 4, 3, 0, 7), utc(2027, 1, 4, 3, 0, 7, 123456)]
    rows = [replace(ROWS[0], id=id) for id in ids]
    rows += [replace(ROWS[1], id=str(n), booked_at=instant) for n, instant in enumerate(instants)]
    write_requests(tmp_path / name, berlin, rows)
    assert read_requests(tmp_path / name, berlin) == rows


def test_a_written_csv_is_marked_as_utf8_and_holds_no_formula(tmp_path):
    write_requests(tmp_path / "r.csv", SITE, [replace(ROWS[0], id="=1+1"), ROWS[1]])
    expected = CSV.replace("\n2,", "\n'=1+1,").replace("\n", "\r\n")
    assert (tmp_path / "r.csv").read_bytes() == b"\xef\xbb\xbf" + expected.encode()


def test_a_written_workbook_has_real_dates_and_no_formula(tmp_path):
    write_requests(tmp_path / "r.xlsx", SITE, [replace(ROWS[0], id="=1+1")])
    sheet = load_workbook(tmp_path / "r.xlsx").active
    assert (sheet["A2"].value, sheet["A2"].data_type) == ("=1+1", "s")
    assert (sheet["C2"].value, sheet["D2"].value) == (datetime(2027, 1, 4, 8, 5), 3)
