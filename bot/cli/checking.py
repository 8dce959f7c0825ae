"""What `ridebot check` says of a config that is valid."""

from calendar import day_abbr
from collections import defaultdict
from collections.abc import Callable
from datetime import date, timedelta
from itertools import permutations
from pathlib import Path
from urllib.parse import urlsplit

from telegram.constants import SUPPORTED_WEBHOOK_PORTS

from core.errors import InputError
from core.site.addresses import is_loopback
from core.site.clock import DAY
from core.site.config import Site
from core.site.values import from_to
from core.site.week import Factors, Periods, Value, Week
from core.text import clock_time


def describe_site(site: Site) -> list[str]:
    """Say how the site was understood, so that a mistake in a valid config shows."""
    service, drives = (
        site.service,
        [site.travel_minutes[pair] for pair in permutations(site.station_names, 2)],
    )
    usual = ((from_to(service.opens, service.closes),),) * 7
    weekly = [
        (own if own is not None else usual[day]) if day in service.days else ()
        for day, own in enumerate(service.hours.by_weekday)
    ]
    hours = Week(tuple(weekly), service.hours.by_date)
    lines = [
        f"Cars run ({site.timezone}): {_describe_week(hours, _describe_hours)}.",
        f"Drives take {min(drives)} to {max(drives)} minutes.",
    ]
    given = {frozenset((s.name, other)) for s in site.stations for other in s.minutes_to}
    if estimated := len(drives) // 2 - len(given):
        lines.append(f"Roads whose time is an estimate: {estimated} of {len(drives) // 2}.")
    if service.detour_minutes and not service.detour:
        lines.append("detour_minutes has no effect: it needs the fleet policy.")
    if any(service.traffic.by_weekday) or service.traffic.by_date:
        lines.append(
            f"Drives take so many times as long: {_describe_week(service.traffic, _describe_factors)}."
        )
    year = [date.today() + timedelta(days=n) for n in range(366)]
    for vehicle in site.vehicles:
        if vehicle.shift:
            lines.append(f"{vehicle.name} works: {_describe_week(vehicle.shift, _describe_hours)}.")
        if vehicle.breaks != Week():
            lines.append(f"{vehicle.name} has breaks: {_describe_week(vehicle.breaks, _describe_hours)}.")
        if vehicle.shift and not any(map(site.rota(vehicle.shift, vehicle.breaks).shift, year)):
            lines.append(f"{vehicle.name} can never work: its shift lies outside those hours.")
    return lines


def _describe_hours(periods: Periods) -> str:
    spans = (
        f"{clock_time(start)}-{clock_time(end) if end <= DAY else clock_time(end - DAY) + ' next day'}"
        for start, end in periods
    )
    return " and ".join(spans) or "off"


def _describe_factors(factors: Factors) -> str:
    return ", ".join(f"{_describe_hours((period,))} × {factor:g}" for period, factor in factors) or "as usual"


def _describe_week(week: Week[Value], describe: Callable[[Value], str]) -> str:
    alike = defaultdict(list)
    for day, value in enumerate(week.by_weekday):
        if value:
            alike[value].append(day_abbr[day])
    weekly = [f"{', '.join(days)} {describe(value)}" for value, days in alike.items()]
    dated = [
        f"{first}{f' to {last}' * (last > first)} {describe(value)}" for first, last, value in week.by_date
    ]
    return "; ".join(weekly + dated) or "never"


def list_address_warnings(site: Site) -> list[str]:
    """Warn of an address at which the pages would be unsafe, or that Telegram shows as plain text."""
    if not site.telegram.listen:
        return []
    address, warnings = urlsplit(site.telegram.address), []
    if address.scheme != "https" and not is_loopback(urlsplit(f"//{site.telegram.listen}").hostname or ""):
        warnings.append(
            "Warning: the pages are served over plain HTTP, so others on the network can take over a sign-in."
            " Put a proxy with HTTPS in front, and set web_url."
        )
    if "." not in (host := address.hostname or "") or host == "0.0.0.0":
        warnings.append(
            f"Warning: Telegram cannot make links to {host} tappable. Set web_url to a full address."
        )
    return warnings


def check_webhook(config: Path, site: Site) -> None:
    """Refuse a port that Telegram does not call. With a Bot API server of one's own, only warn."""
    webhook, api = urlsplit(site.telegram.webhook_url or ""), urlsplit(site.telegram.api_url)
    if webhook.port in (None, *SUPPORTED_WEBHOOK_PORTS) or is_loopback(webhook.hostname or ""):
        return
    problem = (
        f"{config}: telegram.webhook_url: Telegram calls only the ports 443, 80, 88 and 8443, not "
        f"{webhook.port}; use one of those, unless api_url is your own Bot API server, run with --local."
    )
    if api.hostname == "api.telegram.org":
        raise InputError(problem)
    print(problem)
