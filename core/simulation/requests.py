"""Lists of requests, which the simulator replays."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from datetime import datetime
from pathlib import Path

from core.errors import InputError
from core.files.disk import require_new
from core.files.tables import Table, TableFile, read_tables, write_table
from core.simulation.account import describe_sheet
from core.simulation.columns import NAME_THEM, find_columns, has_route
from core.simulation.headings import WORDS, is_heading
from core.simulation.moments import write_moment
from core.simulation.request_sheet import RequestSheet
from core.site.config import Site
from core.site.references import StationNames
from core.text import fold


@dataclass(frozen=True)
class RequestRow:
    """Times are in UTC. No dwell means one-way, and no `return_to` means back to the origin."""

    id: str
    booked_at: datetime
    depart_at: datetime
    passengers: int
    origin: str
    destination: str
    dwell_minutes: int | None = None
    return_to: str | None = None


COLUMNS = tuple(field.name for field in fields(RequestRow))


def read_requests(path: Path, site: Site) -> list[RequestRow]:
    return read_request_file(path, site)[0]


def read_request_file(
    path: Path,
    site: Site,
    sheets: Sequence[str] = (),
    named: Mapping[str, str] | None = None,
    skip_bad_rows: bool = False,
) -> tuple[list[RequestRow], list[str]]:
    """Read the requests of a CSV or xlsx file, in its order, and say how it was read.

    `named` gives the user's own heading for a column. Raises InputError with all that is wrong.
    """
    named = named or {}
    stations = StationNames(map(dict, site.stations))
    own = {fold(heading) for heading in named.values() if heading}
    words = [*stations.spellings, *WORDS, *own]
    file = read_tables(path, lambda cell: fold(cell) in own or is_heading(cell), words, NAME_THEM)
    tables = [file.named(sheet) for sheet in dict.fromkeys(map(fold, sheets))] or [
        _only(file, named, stations)
    ]

    requests: list[RequestRow] = []
    account: list[str] = []
    for table in tables:
        sheet = RequestSheet(table, find_columns(table, named, stations), site, stations)
        if sheet.faults and not (skip_bad_rows and sheet.requests):
            problems = table.refusal(*(f"row {row}: {fault}" for row, fault in sheet.faults)).problems
            way_round = ["To go on without these rows, add --skip-bad-rows."] if sheet.requests else []
            raise InputError(*problems, *way_round)
        requests += [RequestRow(**values) for values in sheet.requests.values()]
        account += describe_sheet(sheet)
    if not requests:
        header_row = tables[0].header_row
        raise tables[0].refusal(f"there are no requests below the header in row {header_row}; add some")
    if len({request.id for request in requests} - {""}) < len(requests):
        requests = [replace(request, id=str(number)) for number, request in enumerate(requests, 1)]
        account.append("  Not every request has an id of its own, so they are numbered from 1.")
    return requests, account + file.passed_over(tables)


def _only(file: TableFile, named: Mapping[str, str], stations: StationNames) -> Table:
    lists = [table for table in file.tables if has_route(table, named, stations)]
    return file.only(lists or file.tables, "choose with --sheet NAME, once for each sheet to read")


def write_requests(path: Path, site: Site, rows: Iterable[RequestRow]) -> None:
    """Write CSV or xlsx, by the suffix, with times in the site's zone."""
    require_new(path)
    values = ([getattr(row, column) for column in COLUMNS] for row in rows)
    cells = ([write_moment(v, site.zone) if isinstance(v, datetime) else v for v in row] for row in values)
    write_table(path, [COLUMNS, *cells])
