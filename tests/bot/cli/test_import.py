"""`ridebot import` and `workbook`, and the other commands on the site as it then stands."""

from pathlib import Path

import pytest

from core.errors import InputError
from tests.bot.cli.test_setup import ridebot
from tests.core.spreadsheets import PLACES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RIDEBOT_CONFIG", raising=False)
    Path("places.csv").write_text(PLACES)
    Path("cars.csv").write_text("Car,Seats,Home\nBus,30,Plant\n")


def test_a_site_with_no_config_is_imported_checked_simulated_and_backed_up():
    assert "Nothing was imported" in ridebot("import", "cars.csv", "places.csv")
    assert "0 stations" in ridebot("check")
    said = ridebot("import", "cars.csv", "places.csv", "--yes")
    assert "Add Bus · Seats for riders: 30 · Starts the day at: Plant" in said and "Imported." in said
    assert "This changes nothing." in ridebot("import", "cars.csv", "places.csv", "--yes")
    assert "Roads whose time is an estimate: 3 of 3." in ridebot("check")
    assert "fleet" in ridebot("simulate", "--policy", "fleet", "--days", 1, "--per-day", 3)
    ridebot("workbook")
    assert "This changes nothing." in ridebot("import", "site.xlsx")

    ridebot("backup", "copy.db")
    Path("cars.csv").write_text("Car,Seats\nVan,8\n")
    assert "Remove Bus" in ridebot("import", "cars.csv", "--yes", "--remove")
    ridebot("restore", "copy.db")
    assert "Add Van" in ridebot("import", "cars.csv")


def test_a_question_stops_an_unattended_import():
    Path("far.csv").write_text("Place,Lat,Lon\nLab,51.3,35.8\n")
    with pytest.raises(InputError, match="--anyway"):
        ridebot("import", "places.csv", "far.csv", "--yes")
    assert "swapped?" in ridebot("import", "places.csv", "far.csv", "--yes", "--anyway")
    assert "Question: Lab lies far" in ridebot("check")


def test_check_says_who_wins_where_the_config_and_an_import_changed_the_same_value():
    ridebot("init")
    Path("cars.csv").write_text("Car,Seats\nVan,12\nBus,30\n")
    ridebot("import", "cars.csv", "--yes")
    config = Path("config.toml")
    config.write_text(config.read_text("utf-8").replace("seats = 8", "seats = 9"), "utf-8")
    said = ridebot("check")
    assert "4 vehicles" in said and 'vehicle "Van": seats: the config\'s "9" wins over "12"' in said


@pytest.mark.parametrize(
    "command",
    [
        ["check"],
        ["simulate"],
        ["run", "--config", "other.toml"],
        ["import", "cars.csv", "--config", "config.toml"],
    ],
)
def test_a_config_that_is_needed_or_named_but_missing_is_an_error(command):
    with pytest.raises(InputError, match="there is no such file"):
        ridebot(*command)
    assert not Path("ridebot.db").exists()


@pytest.mark.parametrize(
    ("settings", "warnings"),
    [
        ('listen = "127.0.0.1:8080"', []),
        ('listen = "10.0.0.5:8080"', ["plain HTTP"]),
        ('listen = "0.0.0.0:8080"', ["plain HTTP", "tappable"]),
        ('listen = "localhost:8080"', ["tappable"]),
        ('listen = "0.0.0.0:8080"\nweb_url = "https://rides.example.com"', []),
    ],
)
def test_check_warns_of_an_address_that_is_unsafe_or_cannot_be_tapped(settings, warnings):
    Path("config.toml").write_text(f"[telegram]\n{settings}")
    said = ridebot("check")
    assert [words for words in ("plain HTTP", "tappable") if words in said] == warnings


def test_with_no_config_the_data_is_in_this_folder_and_the_pages_are_on_loopback():
    ridebot("import", "places.csv", "--yes")
    assert Path("ridebot.db").stat().st_mode & 0o077 == 0
    assert ridebot("login").startswith("http://127.0.0.1:8080/login/")
