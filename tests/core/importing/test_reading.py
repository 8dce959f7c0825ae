"""An office's own spreadsheets."""

import openpyxl
import pytest

from core.importing.change import Change, StaffLine
from core.importing.phones import read_phone
from core.importing.template import HEADINGS, write_workbook
from core.roads.learning import Drive, learn
from core.roads.roads import Roads
from core.site.description import describe, list_names
from core.site.positions import read_position
from core.site.questions import list_guesses, list_questions
from tests.core.sites import car, minute, tiny_site
from tests.core.spreadsheets import EMPTY, PLACES, describe_after, read, site_after

CARS = "Car,Seats,Home\nVan,8,Plant\n"


@pytest.mark.parametrize(
    "written",
    [
        "35.7575, 51.41",
        "35.7575 51.41",
        "(35.7575;51.41)",
        "35,7575; 51,41",
        "35,7575, 51,41",
        "35,7575 51,41",
        "35,7575,51,41",
        "۳۵٫۷۵۷۵، ۵۱٫۴۱",
        "35/7575 , 51/41",
        "35°45'27\"N 51°24'36\"E",
        "51°24′36″E, 35°45′27″N",
        "N 35° 45.45' E 51° 24.6'",
        "35.7575° N, 51.41° E",
        "35°45'27\"N51°24'36\"E",
        "https://www.google.com/maps/place/X/@35.7,51.3,17z/data=!3m1!4b1!8m2!3d35.7575!4d51.41",
        "https://www.google.com/maps/@35.7575,51.41,15z",
        "https://maps.google.com/?q=35.7575%2C51.41",
        "https://www.openstreetmap.org/?mlat=35.7575&mlon=51.41#map=12/35.7/51.3",
        "https://www.openstreetmap.org/#map=17/35.7575/51.41",
        "https://neshan.org/maps/@35.7575,51.41,16z,0p",
        "https://balad.ir/location?latitude=35.7575&longitude=51.41&zoom=16",
        "https://yandex.com/maps/?ll=51.41%2C35.7575",
        "geo:35.7575,51.41",
    ],
)
def test_a_position_however_it_is_written(written):
    assert read_position(written) == (35.7575, 51.41)


def test_south_and_west_are_negative():
    assert read_position("33°52'12\"S 70°39'W") == read_position("-33.87, −70.65") == (-33.87, -70.65)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("35.7575", "not a position"),
        ("151.2, -33.8", "latitude comes first"),
        ("https://maps.app.goo.gl/AbCd", "holds no coordinates"),
        ("35°75'N 51°E", "not a position"),
    ],
)
def test_what_is_no_position_is_refused(written, cause):
    with pytest.raises(ValueError, match=cause):
        read_position(written)


@pytest.mark.parametrize(
    "text",
    [
        "Site,Longitude,Latitude\nOffice,51.41,35.7575",
        "Sites of the company\n\nRow;Name;Lat;Lng\n1;Office;35,7575;51,41\n;;;\nTotal;1;;",
        'Name,"Lon, Lat"\nOffice,"51.41, 35.7575"',
        "Name,X,Y\nOffice,51.41,35.7575",
        'Name,Location\nOffice,"35.7575, 51.41"',
        'Name,Position,Phone\nOffice,"35.7575, 51.41",021 8800 0000',
        "ردیف,نام محل,طول جغرافیایی,عرض جغرافیایی\n۱,Office,۵۱٫۴۱,۳۵٫۷۵۷۵",
    ],
)
def test_a_list_of_places(text):
    assert site_after(text).positions == {"Office": (35.7575, 51.41)}


@pytest.mark.parametrize(
    "written",
    [
        "09121234567",
        "0912 123 4567",
        "9121234567",
        "9121234567.0",
        "+98 912 123 4567",
        "989121234567",
        "00989121234567",
        "۰۹۱۲-۱۲۳-۴۵۶۷",
        "+98 (0)912 1234567",
        "021-88001122 / 09121234567",
    ],
)
def test_a_phone_number_however_it_is_written(written):
    assert read_phone(written, "Asia/Tehran") == "+989121234567"


def test_a_number_belongs_to_the_time_zone_s_country_unless_it_says_otherwise():
    assert (
        read_phone("07400 123456", "Europe/London") == read_phone("447400123456", "Iran") == "+447400123456"
    )


def test_files_are_told_apart_in_any_order_and_either_language():
    people = "ردیف,نام,نام خانوادگی,کد پرسنلی,واحد سازمانی,تلفن داخلی,شماره همراه,خودرو\n"
    people += "1,علی,رضایی,۱۰۴۱,مالی,212,9121234567,van"
    times = "Minutes,Office,Plant,Depot\nOffice,0,25,20\nPlant,30,0,\nDepot,,,0"
    change, site = read(people, times, CARS, PLACES), site_after(people, times, CARS, PLACES)
    (van,) = list_names(describe_after(CARS, PLACES), "vehicles")
    assert change.staff == [StaffLine("علی رضایی", "1041", "مالی", "+989121234567", van)]
    assert (site.fleet["Van"].seats, site.fleet["Van"].home) == (8, "Plant")
    roads = ("Office", "Plant"), ("Plant", "Office"), ("Depot", "Office"), ("Depot", "Plant")
    assert [site.travel_minutes[road] for road in roads] == [25, 30, 20, 37]  # the last is an estimate
    assert 'Columns not used: "ردیف", "تلفن داخلی".' in change.account
    assert Change.load(change.dump()) == change


def test_cars_of_one_model_go_by_their_plates_and_bring_their_drivers():
    cars = "نوع خودرو,شماره پلاک,ظرفیت,نام راننده,شماره تماس راننده\n"
    cars += "پژو,12ب345,۴ نفر,رضا,09121234567\nپژو,67ج890,4,,\nون,11د111,10,,"
    assert list(site_after(PLACES, cars).fleet) == ["پژو 12ب345", "پژو 67ج890", "ون"]
    change = read(PLACES, cars)
    assert [line[:4] for line in change.drivers] == [("رضا", None, None, "+989121234567")]
    assert "A new car with no home starts at Office." in change.account and not change.whole_staff


@pytest.mark.parametrize(
    ("text", "minutes", "km"),
    [
        ("Duration (seconds),Office,Plant\nOffice,0,1490.5\nPlant,,0", 25, 27),
        ("Travel time (hours)\n,Office,Plant\nOffice,0,0.5\nPlant,,0", 30, 27),
        ("Distance (metres),Office,Plant\nOffice,0,20000\nPlant,,0", 37, 20),
        ("From,To,Duration (s),Distance (miles)\nOffice,Plant,1500,20", 25, 32.187),
        ("مبدأ,مقصد,زمان (دقیقه),مسافت\nPlant,Office,۲۵,22.125", 25, 22.125),
    ],
)
def test_a_stated_unit_is_honoured(text, minutes, km):
    site = site_after(PLACES, text)
    assert (site.travel_minutes["Office", "Plant"], site.kilometres["Office", "Plant"]) == (minutes, km)


def test_a_grid_alone_brings_its_places_but_a_misspelt_one_is_refused(problems):
    grid = ",Office,Plnt,Depot\nOffice,0,25,20\nPlnt,25,0,10\nDepot,20,10,0"
    assert site_after(grid).station_names == ["Office", "Plnt", "Depot"]
    assert 'did you mean "Plant"?' in problems(read, PLACES, grid)[0]


@pytest.mark.parametrize(
    ("more", "question"),
    [
        (
            "Place,Lat,Lon\nLab,51.3,35.8",
            "Lab lies far from where it is expected. Are its latitude and longitude swapped?",
        ),
        (
            "Place,Lat,Lon\nLab,32.65,51.67",
            "Lab lies 337 km from the other places. Are its coordinates right?",
        ),
        (
            "From,To,Minutes\nOffice,Plant,480",
            "Office to Plant takes 480 minutes, but they are 20 km apart. Is that right?",
        ),
        (
            "From,To,Minutes\nOffice,Plant,2",
            "Office to Plant takes 2 minutes, but they are 20 km apart. Is that right?",
        ),
        (
            "From,To,Km\nOffice,Plant,2500",
            "Office to Plant is 2500 km by road, but they are 20 km apart. Is that right?",
        ),
        (
            ",Lab,Yard\nLab,0,480\nYard,480,0",
            "Lab to Yard takes 480 minutes, which is much of a working day. Is the unit right?",
        ),
    ],
)
def test_what_is_absurd_is_a_question(more, question):
    assert list_questions(site_after(PLACES)) == []
    assert list_questions(site_after(PLACES, more)) == [question]


def test_columns_that_are_all_swapped_are_questioned_by_the_time_zone():
    assert len(list_questions(site_after(PLACES.replace("Latitude,Longitude", "Longitude,Latitude")))) == 3


def test_a_place_with_nothing_to_go_by_is_said_to_be_a_guess():
    site = site_after(PLACES + "Lab,,")
    assert site.travel_minutes["Lab", "Office"] == 30
    assert list_guesses(site) == [
        "Lab has no coordinates, so its drives with no time are taken as 30 minutes."
    ]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Car,Seats,Home\nVan,many,Plant", 'row 2: "Seats": "many" does not fit'),
        ("Car,Seats,Home\nVan,,Plant", 'row 2: "Seats": this is empty'),
        (
            "Car,Seats,Home\nVan,4,Plnt",
            'row 2: "Home": "Plnt" is not one of the places; did you mean "Plant"?',
        ),
        ("Car,Seats\nVan,4\nvan,5", 'row 3: "Car": "van" is also in row 2'),
        ("Place,Lat,Lon\nLab,35.7,", 'row 2: "" is not a coordinate'),
        ("Place,Coordinates\nLab,35.7, 51.4", "row 2: it has more cells than the header"),
        ("Name,Mobile\nAli,9.12123E+09", 'row 2: "Mobile": "9.12123E+09" has been rounded'),
        ("Name,Mobile\nAli,0912123", 'row 2: "Mobile": "0912123" is not a phone number'),
        ("Name,Mobile\n,09121234567", 'row 2: "Name": this is empty'),
        ("Name,Staff no.\nAli,7\nBea,007", 'row 3: "007" is also in row 2'),
        ('[{"name": "Office", "lat": 35.7}]', "this is JSON, not a spreadsheet"),
        ("Date,From,To,Time,Passengers\n2027-01-04,Office,Plant,08:00,2", "no header in the first 50 rows"),
        (
            "Name,Mobile\n" + "".join(f"P{n},\n" for n in range(10_001)),
            "it has 10001 rows, and such a list may have 10000",
        ),
        ("Place,Lat,Lon\n" + "".join(f"P{n},35,51\n" for n in range(201)), "it has 201 rows"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_input_gets_its_row_and_its_cause(problems, text, problem):
    (found,) = problems(read, PLACES, text)
    assert found.startswith(f"2.csv: {problem}")


def test_a_legacy_persian_file_is_known_by_its_headings(save):
    path = save("p.csv", "نام;موبايل\nعلي;09121234567", "cp1256")
    assert read(path).staff[0].name == "علی"


RICH = tiny_site(
    car(
        shift={"sat-wed": "22:00-06:00", "2027-03-01": "off"},
        breaks=["12:00-12:30", "15:00-15:10"],
        plate="=1",
        rate_per_km=1.125,
    ),
    car("B", phone="0912", daily_trips=0),
    stations={
        "A": {
            "aliases": ["One, two", "HQ"],
            "names": {"fa": "الف"},
            "position": [35.7, 51],
            "km_to": {"B": "1.2340"},
        },
        "C": {"minutes_to": {"A": 25}},
    },
    timezone="Asia/Tehran",
    days="sat-thu",
    hours={"thu": "07:00-13:00"},
    closed_dates=["1406-01-01", "2027-05-01"],
    traffic={"07:00-09:00": 1.5, "fri": {}},
    costs={"shift": 2.5, "pooling": -1},
)


@pytest.mark.parametrize("persian", [False, True])
def test_the_workbook_reads_back_the_same_into_its_own_site_or_an_empty_one(save, persian):
    site = describe(RICH)
    staff = [StaffLine("Ali", "007", "Sales", "+989121234567", next(iter(list_names(site, "vehicles"))))]
    path = save("site.xlsx", write_workbook(site, staff, persian))
    change = read(path, site=site)
    assert (change.edits, change.staff, change.absent) == ({}, staff, [])
    assert not [line for line in change.account if "not" in line or "Passed" in line]
    copy = site_after(path)
    assert (copy.service, copy.costs, copy.vehicles) == (RICH.service, RICH.costs, RICH.vehicles)
    assert (copy.travel_minutes, copy.kilometres, copy.positions) == (
        RICH.travel_minutes,
        RICH.kilometres,
        RICH.positions,
    )
    assert [(s.aliases, s.names) for s in copy.stations] == [(s.aliases, s.names) for s in RICH.stations]


def test_the_template_changes_nothing(save):
    assert read(save("t.xlsx", write_workbook(EMPTY, [], persian=True))).edits == {}


def test_a_row_with_an_id_renames():
    site = describe_after(PLACES)
    id = next(iter(list_names(site, "stations")))
    assert site_after(f"Place,{HEADINGS['id'][0]}\nHQ,{id}", site=site).station_names == [
        "HQ",
        "Plant",
        "Depot",
    ]


def test_numbers_with_separators_for_thousands_are_no_coordinates():
    assert read('Name,Staff no.\nAli,"1,041"').staff == [StaffLine("Ali", "1041")]
    site = site_after(PLACES, 'Car,Seats,Rate per day,Rate per km\nVan,4,"1,500,000",۱۵٬۰۰۰')
    assert (site.fleet["Van"].rate_per_day, site.fleet["Van"].rate_per_km) == (1_500_000, 15_000)


def test_a_grid_may_have_its_names_in_any_column_but_not_in_none(problems):
    grid = "Office,Plant,Depot,Minutes\n0,25,20,Office\n25,0,10,Plant\n20,10,0,Depot"
    assert site_after(PLACES, grid).travel_minutes["Plant", "Depot"] == 10
    assert "no column holds the names" in problems(read, PLACES, "Office,Plant,Depot\n0,25,20\n25,0,10")[0]


@pytest.mark.parametrize(
    ("text", "kind", "unused"),
    [
        ("Site name\nLab", "a list of places", []),
        ("Name,Address,Phone\nLab,1 Road,021 8800 1122", "a list of places", ['"Address", "Phone"']),
        (
            "Name,Phone,Location,Address\nAli,09121112233,Plant,1 Road",
            "a list of people",
            ['"Location", "Address"'],
        ),
        (
            "Emp #,Surname,First name,Position,Cell\n7,Rad,Ali,Clerk,9121112233",
            "a list of people",
            ['"Position"'],
        ),
        ("Fleet no,Type,Pax,Base\n101,Sedan,4,Plant\n102,Sedan,4,Plant", "a list of cars", ['"Type"']),
        (",Plant,Depot\nOffice,25,20\nPlant,,15", "travel times, in minutes. Roads: 3", []),
    ],
)
def test_a_sheet_is_known_by_its_headings(text, kind, unused):
    first, *details = read(text, site=describe_after(PLACES)).account
    assert kind in first
    assert [line for line in details if "not used" in line] == [f"Columns not used: {one}." for one in unused]


def test_a_list_of_drivers_finds_their_cars_by_plate():
    site = describe_after(PLACES, "Car,Plate\nVan,AB12 CDE")
    change = read("Driver,Mobile,Vehicle\nReza,09121112233,ab12cde", site=site)
    assert change.edits == {} and [line.vehicle for line in change.drivers] == list(
        list_names(site, "vehicles")
    )


def test_learning_corrects_an_estimate():
    site = site_after(PLACES)
    drives = [Drive("Office", "Plant", minute("09:00", day), 25) for day in range(20)]
    assert site.travel_minutes["Office", "Plant"] == 43
    assert (
        25 <= Roads(site, learn(site, drives)).expected.minutes("Office", "Plant", minute("09:00", 21)) <= 27
    )


@pytest.mark.parametrize(
    "written",
    [
        "8-17",
        "۸ الی ۱۷",
        "از ۸ تا ۱۷",
        "8am-5pm",
        "8:00 AM to 5:00 PM",
        "۸ صبح تا ۵ عصر",
        "8 صبح الی 5 بعد از ظهر",
    ],
)
def test_a_shift_however_it_is_written(written):
    site = describe_after(PLACES, f"Car,Seats,Shift\nVan,8,{written}")
    assert [text for key, text in site.items() if key.endswith("/shift")] == ["08:00-17:00"]


@pytest.mark.parametrize(("shift", "count"), [("8-4", 1), ("9-5", 1), ("22-6", 0), ("8-8", 0), ("8-16", 0)])
def test_a_shift_that_may_mean_the_afternoon_is_a_question(shift, count):
    questions = list_questions(site_after(PLACES, f"Car,Seats,Shift\nVan,8,{shift}"))
    assert ["next morning" in question for question in questions] == [True] * count


@pytest.mark.parametrize(
    ("heading", "cells", "numbers"),
    [
        ("ID", (1041, 17), ["1041", "17"]),
        ("کد", (1041, 1042), ["1041", "1042"]),
        ("ID", (1, 2), [None, None]),
        ("Post code", (1041, 17), [None, None]),
    ],
)
def test_a_bare_id_is_the_staff_number_unless_it_counts_the_rows(heading, cells, numbers):
    change = read(f"{heading},Name,Mobile\n{cells[0]},Ali,09121112233\n{cells[1]},Bea,09121112234")
    assert [line.number for line in change.staff] == numbers


def test_another_car_of_a_model_is_added_and_takes_nobody_s_plate():
    site = describe_after(PLACES, "Model,Plate\nPars,AB 1")
    site = describe_after(bought := "Model,Plate\nPars,CD 2", site=site)
    assert list(list_names(site, "vehicles").values()) == ["Pars", "Pars CD 2"]
    assert read(bought, site=site).edits == read("Model,Plate\nPars,AB 1\nPars,CD 2", site=site).edits == {}
    assert list(read("Car,Plate\nPars,EF 3", site=site).edits.values()) == [("AB 1", "EF 3")]


def test_a_site_with_no_time_zone_yet_is_told_to_choose_one(problems):
    site = EMPTY | {"general/timezone": "UTC"}
    assert "time zone is still UTC" in read(PLACES, site=site).account[-1]
    assert "time zone is still UTC" in problems(lambda: read("Name,Mobile\nAli,09121112233", site=site))[-1]
    assert not any("UTC" in line for line in read(PLACES).account)


@pytest.mark.parametrize("state", ["visible", "hidden"])
def test_a_long_sheet_is_refused_before_its_cells_are_read(tmp_path, problems, monkeypatch, state):
    book = openpyxl.Workbook()
    book.active.append(["Place"])
    book.active.append(["Lab"])
    (long := book.create_sheet()).sheet_state = state
    for number in range(4):
        long.append([f"P{number}", number])
    book.save(path := tmp_path / "long.xlsx")
    monkeypatch.setattr("core.importing.reading.MOST_ROWS", 3)
    if state == "hidden":
        assert "Rows: 1" in read(path).account[0]
    else:
        monkeypatch.delattr(openpyxl, "load_workbook")
        assert problems(read, path) == ["long.xlsx: it has over 3 rows; keep only those that are needed"]
