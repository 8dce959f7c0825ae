"""The rows of one table of requests."""

import re
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import cache
from math import ceil
from typing import Any

from core.files.tables import NOTHING, Table, legible
from core.files.workbook import UNSAVED
from core.simulation.columns import ONE_WAY, REQUIRED, STAYS, Columns
from core.simulation.moments import Moments, is_time_of_day
from core.site.clock import DAY
from core.site.config import Site
from core.site.durations import duration
from core.site.references import StationNames
from core.site.values import shown, whole
from core.text import fold

USUAL_NOTICE_MINUTES = 60

_MINUTE = timedelta(minutes=1)

Row = dict[str, str]
Values = dict[str, Any]


class RequestSheet:
    """`requests` holds the fields of each good row, and `faults` what is wrong with the others."""

    def __init__(self, table: Table, columns: Columns, site: Site, stations: StationNames) -> None:
        self.table, self.columns, self._site = table, columns, site
        self.notice_minutes = max(USUAL_NOTICE_MINUTES, site.service.notice_minutes)
        times = {
            c for name in columns if name.endswith(("_at", "_date")) for c in table.column(columns[name])
        }
        moments = Moments(times, site.zone)
        ids = table.column(columns["id"]) if "id" in columns else []
        float_ids = all(re.fullmatch(r"\d+\.0", cell) for cell in ids)  # as data frames export them
        # A column such as "#" may start again each day, but one headed "id" should not.
        self._strict_ids = "id" in columns and fold(table.header[columns["id"]]) in ("id", "شناسه")
        # Cells repeat a great deal, so each is read once.
        self._moment, self._find = cache(moments.read), cache(stations.find)
        self._readers: dict[str, Callable[[str], Any]] = {
            "id": lambda cell: cell.removesuffix(".0") if float_ids else cell,
            "passengers": cache(lambda cell: whole(fold(cell).removesuffix("نفر"), 1, 1000)),
            "dwell_minutes": cache(duration),
            "dwell_hours": cache(lambda cell: duration(cell, in_hours=True)),
            **dict.fromkeys(("origin", "destination", "return_to"), cache(stations.resolve)),
            **dict.fromkeys(("booked_date", "depart_date", "return_date"), cache(moments.day)),
        }
        self.requests: dict[int, Values] = {}
        self.faults: list[tuple[int, str]] = []
        self.passed_over: list[int] = []
        self.undated: list[int] = []
        self.unbooked: list[int] = []
        self._read_rows()

    def _read_rows(self) -> None:
        first_rows: dict[str, int] = {}
        date_above = ""
        for place, cells in self.table.rows:
            row = {name: cells[at] for name, at in self.columns.items() if _is_filled(name, cells[at])}
            date_above = row.get("depart_date", date_above)
            if not self._is_request(row):
                self.passed_over.append(place)
                continue
            if date_above and "depart_date" not in row:  # merged cells, or a date written once a day
                row["depart_date"] = date_above
                self.undated.append(place)
            values, faults = self._read_values(row)
            if any(cells[len(self.table.header) :]):
                faults.append(
                    "it has more cells than the header; put quotes round a cell that holds a separator"
                )
            if self._strict_ids and "id" in values and first_rows.setdefault(values["id"], place) != place:
                first = first_rows[values["id"]]
                faults.append(f"id: {shown(values['id'])} is also in row {first}; give each request its own")
            self.faults += [(place, fault) for fault in faults]
            if not faults:
                self.requests[place] = self._make_request(values)
                self.unbooked += [place] * ("booked_at" not in values)

    def _is_request(self, row: Row) -> bool:
        """Tell a request, even one with a mistake, from a total, a signature or an empty numbered row."""
        origin, destination, time = (row.get(name, "") for name in ("origin", "destination", "depart_at"))
        signs = (
            self._find(origin),
            self._find(destination),
            origin and destination,
            re.search(r"\d[:.]\d\d", time),
            row.get("passengers", "")[:1].isdecimal(),
        )
        return sum(map(bool, signs)) >= 2 or UNSAVED in (origin, destination, time)

    def _read_values(self, row: Row) -> tuple[Values, list[str]]:
        values: Values = {}
        faults = [
            f"{name}: the cell is empty; fill it in"
            for name in (*REQUIRED, "passengers")
            if name not in row and name in self.columns
        ]
        # A time needs its date, and the others may need the departure's.
        for name in sorted(row, key=lambda name: (name.endswith("_at"), name != "depart_at")):
            try:
                values[name] = self._read_value(name, legible(row[name]), row, values)
            except ValueError as error:
                faults.append(f"{name}: {error}")

        for name in ("origin", "return_to"):
            if name in values and values[name] == values.get("destination"):
                faults.append(f"{name}: {shown(values[name])} is also the destination; change one of them")
        if "return_to" in values and row.keys().isdisjoint(STAYS):
            faults.append("return_to: a return needs a dwell; fill in dwell_minutes, or empty return_to")
        if values.keys() & STAYS == {"return_at"} and not faults:
            dated = "return_date" in row or not is_time_of_day(row["return_at"])
            values["dwell_minutes"] = self._measure_stay(values, dated)
            if not 0 <= values["dwell_minutes"] <= DAY:
                fix = "write when the party leaves the destination, on the 24-hour clock"
                faults.append(
                    f"return_at: {shown(row['return_at'])} is not within a day after the arrival; {fix}"
                )
        return values, faults

    def _read_value(self, name: str, cell: str, row: Row, values: Values) -> Any:
        if name in self._readers:
            return self._readers[name](cell)
        own_date = name.replace("_at", "_date")
        day: date | None = values.get(own_date)
        if not day and values.get("depart_at"):
            day = values["depart_at"].astimezone(self._site.zone).date()
        if not day and (own_date in row or name != "depart_at") and is_time_of_day(cell):
            return None  # its date is at fault, and is reported
        return self._moment(cell, day)

    def _measure_stay(self, values: Values, dated: bool) -> int:
        """Return the minutes from the arrival until the party leaves again."""
        away: int = ceil((values["return_at"] - values["depart_at"]) / _MINUTE)
        if not dated and away < -DAY // 2:  # after midnight; a smaller step back is 2:00 written for 14:00
            away += DAY
        return away - self._site.travel_minutes.get((values["origin"], values["destination"]), 0)

    def _make_request(self, values: Values) -> Values:
        depart_at: datetime = values["depart_at"]
        return {name: values[name] for name in REQUIRED} | {
            "id": values.get("id", ""),
            "passengers": values.get("passengers", 1),
            "booked_at": values.get("booked_at", depart_at - self.notice_minutes * _MINUTE),
            "dwell_minutes": values.get("dwell_minutes", values.get("dwell_hours")),
            "return_to": values.get("return_to"),
        }


def _is_filled(name: str, cell: str) -> bool:
    if name in STAYS and not cell[:1].isdecimal() and fold(cell) in ONE_WAY:
        return False
    return cell not in NOTHING or (name == "id" and bool(cell))
