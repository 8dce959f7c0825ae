"""The first minute on the command line."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.cli.company import open_company
from core.booking import bookings, quotes
from core.booking.trip_request import TripRequest
from core.errors import InputError
from core.office.company import Company
from core.office.rides import list_open_bookings
from core.site.clock import instant_of
from core.site.reading import load_site
from storage.schema import migrate
from storage.tables import Person, Posting


def ridebot(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False).output


@pytest.fixture
def config(tmp_path):
    ridebot("init", "--config", tmp_path / "config.toml")
    return tmp_path / "config.toml"


def test_init_writes_a_config_that_check_accepts_without_making_a_database(config):
    said = ridebot("check", "--config", config)
    assert "is valid: 4 stations, 3 vehicles" in said and "Drives take 10 to" in said
    assert [file.name for file in config.parent.iterdir()] == ["config.toml"]


def test_init_never_overwrites(config):
    with pytest.raises(InputError, match="exists already"):
        ridebot("init", "--config", config)


def test_check_names_the_bookings_that_a_change_touches_and_changes_none(config):
    site = load_site(config)
    migrate(site.database)
    with Company(site).office() as office:
        ali = office.add(Person(id=7, name="Ali", member=True))
        request = TripRequest(
            "Head office", "Factory", 8, instant_of(site.calendar.at(office.horizon[2], 9 * 60))
        )
        bookings.confirm(office, ali, request, quotes.quote(office, ali, request).terms)
    original = config.read_text(encoding="utf-8")

    config.write_text(original.replace("seats = 8", "seats = 5"), encoding="utf-8")
    assert "can be kept at their times:\n  #1" in ridebot("check", "--config", config)
    config.write_text(original.replace('opens = "07:00"', 'opens = "10:00"'), encoding="utf-8")
    with pytest.raises(InputError, match="--cancel-unplaceable"):
        ridebot("check", "--config", config)

    config.write_text(original, encoding="utf-8")
    assert "touches no booking" in ridebot("check", "--config", config)
    with Company(site).office() as office:
        assert len(list_open_bookings(office, ali)) == 1


def test_a_mistake_exits_2_with_its_fix_and_no_traceback(config):
    config.write_text(
        config.read_text(encoding="utf-8").replace("window_minutes", "windw_minutes"), encoding="utf-8"
    )
    result = subprocess.run(
        [sys.executable, "-m", "bot", "check", "--config", config], capture_output=True, text=True
    )
    assert result.returncode == 2
    assert "windw_minutes" in result.stderr
    assert "window_minutes" in result.stderr
    assert "Traceback" not in result.stderr


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(flag):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "bot", flag], capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"pulp", "highspy", "matplotlib", "numpy", "sqlalchemy", "telegram"}


def test_check_says_what_it_understood_and_names_a_car_that_can_never_work(config):
    with config.open("a", encoding="utf-8") as file:
        file.write('[[vehicles]]\nname = "Owl"\nseats = 4\nhome = "Factory"\nshift = "22:00-23:00"\n')
    said = ridebot("check", "--config", config)
    assert "Sat, Sun 07:00-19:00" in said
    assert "Owl can never work" in said


def test_check_names_a_driver_whose_vehicle_has_gone(config):
    site = load_site(config)
    with open_company(site).office() as office:
        office.add(Person(id=7, name="Reza", member=True))
        office.add(Posting(person_id=7, vehicle="Old van"))
    assert "Reza drove a vehicle that has gone" in ridebot("check", "--config", config)


def test_a_new_database_is_for_its_owner_alone(config):
    open_company(load_site(config)).database.close()
    assert (config.parent / "ridebot.db").stat().st_mode & 0o077 == 0


def check_in_a_process(config, stdout=subprocess.PIPE, **environment):
    arguments = [sys.executable, "-m", "bot", "check", "--config", config]
    return subprocess.run(arguments, stdout=stdout, stderr=subprocess.PIPE, env=os.environ | environment)


def test_a_console_without_persian_gets_escapes(config):
    with config.open("a", encoding="utf-8") as file:
        file.write('[[vehicles]]\nname = "جغد"\nseats = 4\nhome = "Factory"\nshift = "22:00-23:00"\n')
    result = check_in_a_process(config, PYTHONIOENCODING="cp1252")
    assert result.returncode == 0, result.stderr
    assert rb"\u062c\u063a\u062f can never work" in result.stdout


def test_a_pipe_whose_reader_has_gone_ends_a_command_quietly(config):
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "wb") as pipe:
        assert check_in_a_process(config, pipe, PYTHONUNBUFFERED="").stderr == b""


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_is_named_as_the_cause(config):
    with Path("/dev/full").open("wb") as full:
        result = check_in_a_process(config, full, PYTHONUNBUFFERED="")
    assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)
    assert b"Cannot write the output" in result.stderr


def with_webhook(config, url, api="https://api.telegram.org"):
    keys = f'webhook_url = "{url}"\napi_url = "{api}"'
    config.write_text(config.read_text("utf-8").replace("\nadmins = []", f"\n{keys}"), "utf-8")
    return config


def test_check_refuses_a_webhook_port_that_telegram_never_calls_but_the_config_still_loads(config):
    with pytest.raises(InputError, match="443, 80, 88 and 8443, not 8080"):
        ridebot("check", "--config", with_webhook(config, "https://bot.example.com:8080/hook"))
    open_company(load_site(config)).database.close()
    assert "Wrote" in ridebot("backup", "--config", config)


def test_check_only_warns_of_that_port_with_a_bot_api_server_of_one_s_own(config):
    with_webhook(config, "https://bot.example.com:8080/hook", api="http://127.0.0.1:8081")
    said = ridebot("check", "--config", config)
    assert "--local" in said and "is valid" in said


@pytest.mark.parametrize(
    "url", ["https://bot.example.com", "https://bot.example.com:8443", "http://[::1]:8080"]
)
def test_check_passes_telegram_s_ports_and_any_on_loopback(config, url):
    assert "Telegram calls only" not in ridebot("check", "--config", with_webhook(config, url))


def test_the_service_keeps_its_folder_private():
    unit = Path(__file__).parents[3] / "docs/ridebot.service"
    assert {"StateDirectoryMode=0700", "UMask=0077"} <= set(unit.read_text("utf-8").splitlines())
