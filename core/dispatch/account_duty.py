"""Drivers' time on duty, and past their shift. The workbook states this rule: change the two together."""

from collections import Counter
from itertools import groupby

from core.dispatch.account_driving import Drive
from core.dispatch.account_rides import JobLog
from core.site.calendar import Rota


def count_duty(
    rota: Rota, drives: list[Drive], log: JobLog
) -> tuple[Counter[int | None], Counter[int | None]]:
    """Count one vehicle's minutes of duty, and those past the shift, by driver. Neither has the way home."""
    on_duty, overtime = Counter[int | None](), Counter[int | None]()
    worked = sorted((drive for drive in drives if not drive.is_home), key=lambda d: (d.day, d.leg.depart))
    for day, of_the_day in groupby(worked, lambda drive: drive.day):
        turns = [(driver, list(its)) for driver, its in groupby(of_the_day, log.driver_of)]
        first, last = turns[0][1][0].leg.depart, max(drive.leg.arrive for drive in turns[-1][1])
        opens, closes = rota.shift(day) or (first, last)
        edges = [min(opens, first), *(its[0].leg.depart for _, its in turns[1:]), max(closes, last)]
        for (driver, _), start, end in zip(turns, edges, edges[1:], strict=False):
            breaks = sum(max(min(end, until) - max(start, since), 0) for since, until in rota.breaks(day))
            on_duty[driver] += end - start - breaks
            overtime[driver] += max(end - max(closes, start), 0)
    return on_duty, overtime
