"""How a sheet of requests was read, in words, so that nothing is assumed or dropped unseen."""

from collections import defaultdict
from collections.abc import Iterator

from core.files.disk import MOST_PROBLEMS
from core.files.tables import listing, row_numbers
from core.simulation.columns import STAYS
from core.simulation.request_sheet import RequestSheet

_LIKE_HOURS = 10  # when every stay is shorter than this many minutes


def describe_sheet(sheet: RequestSheet) -> list[str]:
    stays = {row: r["dwell_minutes"] for row, r in sheet.requests.items() if r["dwell_minutes"] is not None}
    span = f", with stays of {min(stays.values())} to {max(stays.values())} minutes" if stays else ""
    counts = f"Requests: {len(sheet.requests):,}. Round trips: {len(stays):,}{span}."
    details = [
        *_describe_columns(sheet),
        *_describe_rows(sheet),
        *_list_warnings(sheet, stays),
        *_describe_skipped(sheet.faults),
    ]
    return [f"Read {sheet.table.name}. {counts}", *(f"  {line}" for line in details)]


def _describe_columns(sheet: RequestSheet) -> Iterator[str]:
    table, columns = sheet.table, sheet.columns
    labels = {name: table.label(columns[name]) for name in sorted(columns, key=columns.__getitem__)}
    read_as = (name if label == f'"{name}"' else f"{label} as {name}" for name, label in labels.items())
    yield f"Columns, in row {table.header_row}: {', '.join(read_as)}."
    if unused := table.unused(columns.values()):
        yield f"Columns not used: {listing(unused)}."
    if "passengers" not in columns:
        yield (
            "No column is read as the size of the party, so each row is one person."
            ' If one holds it, add --column passengers="HEADING".'
        )
    if unused and columns.keys().isdisjoint(STAYS):
        yield (
            "Warning: no column is read as a stay, so every request is one-way. If one holds it,"
            ' add --column dwell_minutes="HEADING", or dwell_hours or return_at likewise.'
        )
    if "return_at" in columns:
        yield f"Unless its length is given, a stay runs from the arrival until {labels['return_at']}."


def _describe_rows(sheet: RequestSheet) -> Iterator[str]:
    if sheet.passed_over:
        yield f"Passed over, with no request: {row_numbers(sheet.passed_over)}."
    if sheet.undated:
        yield f"Given the date of the row above: {row_numbers(sheet.undated)}."
    if sheet.unbooked:
        which = f" in {row_numbers(sheet.unbooked)}" if "booked_at" in sheet.columns else ""
        yield (
            f"With no booked_at{which}, a notice of {sheet.notice_minutes} minutes is assumed."
            " Shorter notice needs more cars."
        )


def _list_warnings(sheet: RequestSheet, stays: dict[int, int]) -> Iterator[str]:
    if zeros := [row for row, stay in stays.items() if not stay]:
        yield (
            f"Warning: a stay of 0 is a round trip that turns straight back ({row_numbers(zeros)})."
            " For one-way, leave the cell empty."
        )
    if "dwell_minutes" in sheet.columns and 0 < max(stays.values(), default=0) < _LIKE_HOURS:
        heading = sheet.table.label(sheet.columns["dwell_minutes"]).removeprefix("column ")
        yield f"Warning: stays are read as minutes. If they are hours, add --column dwell_hours={heading}."


def _describe_skipped(faults: list[tuple[int, str]]) -> Iterator[str]:
    if rows := sorted({row for row, _ in faults}):
        yield f"Bad rows skipped: {len(rows):,} ({row_numbers(rows)})."
    by_fault = defaultdict(list)
    for row, fault in faults:
        by_fault[fault].append(row)
    for fault in sorted(by_fault, key=lambda fault: -len(by_fault[fault]))[:MOST_PROBLEMS]:
        yield f"  {row_numbers(by_fault[fault])}: {fault}"
