"""`ridebot account`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from bot.cli.options import ConfigOption, day_option
from core.errors import InputError

MOST_LINES = 1_000_000  # a sheet holds 1,048,576 rows


def account(
    out: Annotated[
        Path | None, typer.Argument(help="A new .xlsx file, or a folder. By default, named after the period.")
    ] = None,
    month: Annotated[
        str | None, typer.Option(help="Such as 2027-01 or 1405-10. By default, last month.")
    ] = None,
    first: Annotated[str | None, typer.Option("--from", help="The first day, in either calendar.")] = None,
    last: Annotated[str | None, typer.Option("--to", help="The last day. By default, today.")] = None,
    language: Annotated[str | None, typer.Option(help="en or fa. By default, the site's.")] = None,
    config: ConfigOption = None,
) -> None:
    """Write a period's rides, and totals by department, car and driver, as a workbook."""
    from bot.cli.company import database_errors, open_company, read_config, require_database
    from bot.views.office.account import file_name
    from bot.views.office.account_sheets import account_workbook
    from bot.views.voice import LANGUAGES, Voice
    from core.dispatch import account as accounts
    from core.dispatch.account_rides import count_lines
    from core.files.disk import refusal, require_new, write_bytes

    if language is not None and language not in LANGUAGES:
        raise InputError(f"--language {language}: there is no such language; write {' or '.join(LANGUAGES)}.")
    config, site, _ = read_config(config)
    require_database(config, site)
    with database_errors(config, site), open_company(site).snapshot() as office:
        t = Voice(office.site, language)
        period = _period(month, first, last, office.today, t.persian)
        out = out or Path()
        out = out / file_name(t, *period) if out.is_dir() else out
        if out.suffix.lower() != ".xlsx":
            raise refusal(out, "the account is a workbook; end the name with .xlsx")
        require_new(out)
        if count_lines(office, *period) > MOST_LINES:
            raise InputError("That period has more rides than a sheet can hold. Take a shorter one.")
        found = accounts.make_account(office, *period)
    write_bytes(out, account_workbook(t, found))
    print(f"Wrote the account from {period[0]} to {period[1]} to {out}. Rides listed: {len(found.lines):,}.")


def _period(
    month: str | None, first: str | None, last: str | None, today: date, jalali: bool
) -> tuple[date, date]:
    from core.dispatch.account_period import MOST_DAYS, find_month_before, parse_month

    if first is None and last is None:
        try:
            return find_month_before(today, jalali) if month is None else parse_month(month)
        except ValueError as error:
            raise InputError(f"--month {month}: {error}") from None
    if month is not None:
        raise InputError("--month and --from or --to both name the period. Leave one out.")
    if first is None:
        raise InputError("--to needs a first day. Add --from.")
    since, until = day_option("--from", first, today), day_option("--to", last, today)
    if since > until:
        raise InputError(f"--from ({since}) is after --to ({until}). Give an earlier --from or a later --to.")
    if (until - since).days >= MOST_DAYS:
        raise InputError(f"From {since} to {until} is over a year. Take one year at a time.")
    return since, until
