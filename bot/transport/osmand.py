"""Positions from trackers and tracking apps, by the OsmAnd protocol: a query, a form, or JSON."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from aiohttp import web

from bot.transport.positions import Positions
from core.driving.positions import Device
from core.office.company import Company
from core.text import make_digest
from core.tracking.sightings import Fix, make_fix

LATEST_IN_SECONDS = 2**31 - 1  # a larger timestamp counts milliseconds
LARGEST_BODY = 16_000  # bytes


class OsmAnd:
    def __init__(self, company: Company, positions: Positions) -> None:
        self._company, self._positions = company, positions

    async def receive(self, request: web.Request) -> web.Response:
        """Answer with an empty body, since a tracker would take any other as a command."""
        is_json = request.content_type == "application/json"
        if (request.content_length or 0) > LARGEST_BODY:
            return web.Response(status=413)
        try:
            fields = _flatten(await request.json()) if is_json else request.query or await request.post()
            secret, fixes = _read_secret(fields), self._read_fixes(fields)
        except (ValueError, LookupError) as error:
            return web.Response(status=400, text=str(error))
        if await self._positions.add_if_known(Device(digest=make_digest(secret)), *fixes):
            return web.Response()
        return web.Response(status=404 if is_json else 400, text="No vehicle has this secret.")

    def _read_fixes(self, fields: Mapping[str, Any]) -> list[Fix]:
        """Read a report's fixes. One of status only, or that the tracker marks as invalid, has none."""
        point = (
            str(fields["location"]).split(",")
            if "location" in fields
            else [fields.get("lat"), fields.get("lon")]
        )
        if point == [None, None] or str(fields.get("valid", "true")).lower() not in ("true", "1"):
            return []
        if len(point) != 2:
            raise ValueError("The location must be latitude,longitude.")
        return [
            make_fix(self._read_time(fields.get("timestamp")), point[0], point[1], fields.get("accuracy"))
        ]

    def _read_time(self, value: Any) -> float:
        if value in (None, ""):
            return self._company.clock().timestamp()
        try:
            number = float(value)
        except (ValueError, TypeError):
            time = datetime.fromisoformat(str(value))
            return (time if time.tzinfo else time.replace(tzinfo=self._company.site.zone)).timestamp()
        return number if number < LATEST_IN_SECONDS else number / 1000


def _read_secret(fields: Mapping[str, Any]) -> str:
    if not (secret := fields.get("id") or fields.get("deviceid")):
        raise ValueError("The id is missing. It is the vehicle's secret.")
    return str(secret).strip()


def _flatten(body: Any) -> dict[str, Any]:
    """Give the fields of a JSON report the names that they have in a query."""
    match body:
        case {"device_id": secret, "location": {"coords": dict(coords)} as location}:
            point = {"lat": coords.get("latitude"), "lon": coords.get("longitude")}
            return {
                "id": secret,
                "timestamp": location.get("timestamp"),
                "accuracy": coords.get("accuracy"),
                **point,
            }
        case {"device_id": secret}:
            return {"id": secret}
    raise ValueError("The device_id is missing. It is the vehicle's secret.")
