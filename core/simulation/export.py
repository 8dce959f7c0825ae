"""A run's answers and legs as a JSON file."""

import json
from datetime import date
from pathlib import Path

from core.files.disk import write_bytes
from core.planning.model import Leg
from core.simulation.replay import Run


def write_plan(path: Path, run: Run) -> None:
    requests = [
        {"id": answer.row.id, "accepted": answer.accepted, "decide_ms": round(answer.decide_ms, 3)}
        for answer in run.answers
    ]
    legs = [
        _leg(run, day, vehicle, leg)
        for day, plan in run.plans.items()
        for vehicle, duty in plan.duties.items()
        for leg in duty.legs
    ]
    write_bytes(path, json.dumps({"requests": requests, "legs": legs}, ensure_ascii=False, indent=1).encode())


def _leg(run: Run, day: date, vehicle: str, leg: Leg) -> dict[str, object]:
    def local(minute: int) -> str:
        return f"{run.site.instant(day, minute).astimezone(run.site.zone):%Y-%m-%d %H:%M}"

    return {
        "vehicle": vehicle,
        "origin": leg.origin,
        "destination": leg.destination,
        "depart": local(leg.depart),
        "arrive": local(leg.arrive),
        "riders": [
            {"request": run.answers[seats.booking].row.id, "passengers": seats.passengers, "part": seats.part}
            for seats in leg.seats
        ],
    }
