"""`ridebot account`."""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

from bot.cli import main
from core.office import history
from core.office.company import Company
from core.site.reading import load_site
from storage.tables import Booking
from tests.core.databases import ready_database

CONFIG = """
timezone = "UTC"
database = "{database}"
service = {{ opens = "07:00", closes = "19:00" }}
stations = [{{ name = "A", minutes_to = {{ B = 15 }} }}, {{ name = "B" }}]
vehicles = [{{ name = "V1", seats = 4, home = "A", daily_trips = 10 }}]
"""


@pytest.fixture
def company(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("config.toml").write_text(CONFIG.format(database=ready_database(tmp_path)))
    company = Company(load_site(Path("config.toml")))
    when = datetime(2027, 1, 4, 9, tzinfo=UTC)
    times = {"day": when.date(), "departs_at": when, "ends_at": when}
    with company.office() as office:
        terms = {"origin": "A", "destination": "B", "passengers": 2}
        booking = office.add(Booking(guest="Lee", status="no_show", **terms, **times))
        history.append(office, history.Kind.NO_SHOW, booking, time=when, **terms)
    yield company
    company.database.close()


@pytest.fixture
def account(company, monkeypatch, capsys):
    def run(arguments=""):
        monkeypatch.setattr(sys, "argv", ["ridebot", "account", *arguments.split()])
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, "".join(capsys.readouterr())

    return run


def test_a_month_is_written_to_a_file_named_after_it(account):
    assert account("--month 2027-01") == (
        0,
        "Wrote the account from 2027-01-01 to 2027-01-31 to account-2027-01.xlsx. Rides listed: 1.\n",
    )
    _, row = load_workbook("account-2027-01.xlsx")["No-shows"].values
    assert row == (1, datetime(2027, 1, 4), "Lee", "No department", "A", "B", 2, datetime(2027, 1, 4, 9))


def test_the_language_is_chosen(account):
    assert account("out.xlsx --from 1405-10-14 --to 1405-10-14 --language fa")[0] == 0
    rides = load_workbook("out.xlsx").worksheets[5]
    assert rides.sheet_view.rightToLeft and rides["C2"].value == "1405/10/14"


def test_without_a_period_it_is_last_month(account):
    last = datetime.now(UTC).date().replace(day=1) - timedelta(days=1)
    assert f"from {last:%Y-%m}-01 to {last} to account-{last:%Y-%m}.xlsx" in account()[1]


def test_a_mistake_gets_its_cause_and_no_file_is_touched(account):
    Path("old.xlsx").write_text("kept")
    for arguments, fix in {
        "old.xlsx": "exists already",
        "out.csv": "end the name with .xlsx",
        "nowhere/out.xlsx": "cannot be written",
        "--month January": "as in 2027-01 or 1405-10",
        "--month 2027-01 --to 2027-01-05": "Leave one out",
        "--to 2027-01-05": "Add --from",
        "--from 2027-02-30": "has no day 30",
        "--from 2027-01-05 --to 2027-01-04": "is after --to",
        "--from 2025-01-01 --to 2027-01-04": "one year at a time",
        "--language de": "write en or fa",
    }.items():
        status, said = account(arguments)
        assert status == 2 and fix in said, said
    assert [path.read_text() for path in Path().glob("*.xlsx")] == ["kept"]
