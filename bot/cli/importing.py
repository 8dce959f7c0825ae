"""`ridebot import` and `ridebot workbook`."""

import re
import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.options import ConfigOption
from core.errors import InputError

MOST_LINES = 250  # of each part of the preview


def import_files(
    files: Annotated[list[Path], typer.Argument(help="CSV or xlsx files.")],
    yes: Annotated[bool, typer.Option("--yes", help="Apply it without asking.")] = False,
    remove: Annotated[
        bool,
        typer.Option("--remove", help="Also remove the places, cars and people that their list leaves out."),
    ] = False,
    anyway: Annotated[
        bool,
        typer.Option("--anyway", help="With --yes, apply it though it raises questions or cancels rides."),
    ] = False,
    config: ConfigOption = None,
) -> None:
    """Read places, cars, people and travel times from spreadsheets. Safe while the bot runs."""
    from bot.cli.company import database_errors, open_company, read_config
    from bot.views.office.site_changes import list_parts, tell_outcome
    from bot.views.voice import Voice
    from core.dispatch import site_changes
    from core.files.disk import read_bytes
    from core.files.tables import MOST_MEGABYTES
    from core.files.workbook import TO_SHRINK
    from core.importing.reading import read_spreadsheets
    from core.office.audit import SERVER
    from core.office.previews import StalePreview

    config, settings, _ = read_config(config)
    contents = [(path, read_bytes(path, MOST_MEGABYTES, TO_SHRINK)) for path in files]
    with database_errors(config, settings), closing((company := open_company(settings)).database):
        with company.snapshot() as office:
            site = site_changes.read_site(office, SERVER).site
        change = read_spreadsheets(contents, site)
        change.removes = remove
        site_changes.add_routes(settings.osrm_url, site, change)
        with company.rehearsal() as office:
            preview = site_changes.preview(office, SERVER, change)
        effect, t = preview.effect, Voice(company.site, "en")
        for part in list_parts(t, change, effect, MOST_LINES):
            print(*(make_plain(line) for line in (part.title, *part.lines)), sep="\n  ")
        print(make_plain(tell_outcome(t, effect)))
        if not effect or not _is_wanted(
            yes, anyway or not (effect.questions or effect.lost or effect.staff.rides)
        ):
            return
        try:
            with company.office() as office:
                site_changes.apply(office, SERVER, change, preview.digest)
        except StalePreview:
            raise InputError(
                "The site or its rides have changed meanwhile, so nothing was imported. Run it again."
            ) from None
    print("Imported.")


def _is_wanted(yes: bool, is_settled: bool) -> bool:
    if yes and not is_settled:
        raise InputError(
            "Nothing was imported. See the questions and rides above; correct the files or add --anyway."
        )
    if yes or (sys.stdin.isatty() and typer.confirm("Apply this?")):
        return True
    print("Nothing was imported. To apply this, add --yes.")
    return False


def make_plain(line: str) -> str:
    """Turn a line of a view into text for a terminal."""
    from markupsafe import escape

    return re.sub("[\u2066-\u2069]", "", escape(line).unescape())


def workbook(
    out: Annotated[Path, typer.Argument(help="A new .xlsx file.")] = Path("site.xlsx"),
    config: ConfigOption = None,
) -> None:
    """Write the site and its staff list as one workbook, which `ridebot import` reads back."""
    from bot.cli.company import database_errors, open_company, read_config
    from core.dispatch import site_changes
    from core.dispatch.current_site import has_database
    from core.files.disk import refusal, require_new, write_bytes
    from core.importing.template import write_workbook
    from core.site.description import describe

    if out.suffix.lower() != ".xlsx":
        raise refusal(out, "the site is a workbook; end the name with .xlsx")
    require_new(out)
    config, settings, _ = read_config(config)
    if has_database(settings):
        with (
            database_errors(config, settings),
            closing((company := open_company(settings)).database),
            company.snapshot() as office,
        ):
            content = site_changes.export(office, office.site.language == "fa")
    else:
        content = write_workbook(describe(settings), [], settings.language == "fa")
    write_bytes(out, content)
    print(f"Wrote {out}.")
