"""A run's answers and legs as a JSON file."""

import json
from pathlib import Path

from core.files.disk import write_bytes
from core.planning.schedule.model import OUTBOUND, RETURN, Leg
from core.simulation.replay import Answer, Run
from core.site.clock import instant_of

_PARTS = {OUTBOUND: "outbound", RETURN: "return"}
_PROMISES = {OUTBOUND: "promised", RETURN: "promised_return"}


def write_plan(path: Path, run: Run) -> None:
    driven = [(vehicle, leg) for vehicle, legs in run.legs.items() for leg in legs]
    driven.sort(key=lambda found: run.site.calendar.service_day(found[1].depart))
    plan = {
        "requests": [_export_answer(run, answer) for answer in run.answers],
        "legs": [_export_leg(run, vehicle, leg) for vehicle, leg in driven],
    }
    write_bytes(path, json.dumps(plan, ensure_ascii=False, indent=1).encode())


def _format_time(run: Run, minute: int) -> str:
    return f"{instant_of(minute).astimezone(run.site.zone):%Y-%m-%d %H:%M}"


def _export_answer(run: Run, answer: Answer) -> dict[str, object]:
    promised: dict[str, list[str]] = {}
    for ride in answer.rides:
        promised.setdefault(_PROMISES[ride.part], []).append(_format_time(run, ride.departs))
        if ride.part == OUTBOUND:
            promised.setdefault("latest", []).append(_format_time(run, ride.latest))
    return {
        "id": answer.row.id,
        "accepted": answer.accepted,
        "decide_ms": round(answer.decide_ms, 3),
        **promised,
    }


def _export_leg(run: Run, vehicle: str, leg: Leg) -> dict[str, object]:
    return {
        "vehicle": vehicle,
        "origin": leg.origin,
        "destination": leg.destination,
        "depart": _format_time(run, leg.depart),
        "arrive": _format_time(run, leg.arrive),
        "riders": [
            {
                "request": run.answers[ride.booking].row.id,
                "passengers": ride.passengers,
                "part": _PARTS[ride.part],
            }
            for ride in leg.rides
        ],
    }
