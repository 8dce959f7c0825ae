"""A vehicle's day."""

from collections.abc import Iterator, Sequence

from bot.views.buttons import Action, button
from bot.views.driver import stops
from bot.views.driver.jobs import breakdown_row, is_provisional, no_driver
from bot.views.driver.sharing import how_to_share
from bot.views.screen import Screen, bold, grid
from bot.views.voice import Voice
from core.driving.sheets import Sheet
from core.site.calendar import ONE_DAY
from core.site.clock import NEVER, instant_of


def day_sheet(t: Voice, sheet: Sheet, now: int, for_admin: bool) -> Screen:
    vehicle, day = sheet.schedule.vehicle, sheet.day
    entries: list[tuple[int, Sequence[str | None]]] = list(_time_away(t, sheet))
    for found in sheet.assignments:
        note = t("✔ Done") if found.is_done else t("(provisional)") if is_provisional(found) else None
        lines = stops.in_order(t, found.job, sheet.riders)
        entries.append((found.job.set_off, [stops.set_off(t, found.job), *lines, note]))
    text = [
        bold(t("📋 {vehicle} on {day}", vehicle=vehicle.name, day=t.day(day))),
        no_driver(t, vehicle.name) if for_admin else None,
        None if sheet.assignments else t("No jobs so far."),
        t.plural("{n} job is another driver's.", "{n} jobs are another driver's.", sheet.others)
        if sheet.others
        else None,
    ]
    for _, entry in sorted(entries, key=lambda entry: entry[0]):
        text += ["", *entry]
    text += ["", _ending(t, sheet)]
    if sheet.assignments and t.site.positions and not for_admin:
        text += ["", how_to_share(t)]
    ahead = [found for found in sheet.assignments if found.job.end > now and not found.is_done]
    jobs = (
        button(t("Job at {time}", time=stops.format_start(t, f.job)), Action.OPEN_JOB, f.row.id)
        for f in ahead[:6]
    )
    rows = grid(jobs, 3)
    if sheet.next_day:
        rows.append(
            [
                button(
                    t("Next: {day} ›", day=t.day(sheet.next_day)), Action.SHEET, vehicle.name, sheet.next_day
                )
            ]
        )
    is_at_hand = any(found.row.reminded for found in sheet.assignments)
    return Screen(text, [*rows, breakdown_row(t, vehicle.name) if is_at_hand else []])


def _ending(t: Voice, sheet: Sheet) -> str | None:
    schedule, last = sheet.schedule, sheet.assignments[-1].job.legs[-1] if sheet.assignments else None
    if sheet.others and last not in schedule.legs_on(sheet.day)[-1:]:
        return t("🔑 Another driver takes over at {station}.", station=last.destination) if last else None
    if home := schedule.drive_home(sheet.day):
        return t("🏠 Last, drive home: {route}", route=t.route(home.origin, home.destination))
    if last and last.destination == schedule.vehicle.home:
        return t("🏠 You end the day at home, at {station}.", station=last.destination)
    return None


def _time_away(t: Voice, sheet: Sheet) -> Iterator[tuple[int, list[str]]]:
    rota = sheet.schedule.rota
    for start, end in rota.breaks(sheet.day):
        yield start, [t("☕ Break from {start} to {end}", start=t.minute(start), end=t.minute(end))]
    first, last = rota.day_begins(sheet.day), rota.day_begins(sheet.day + ONE_DAY)

    def when(minute: int) -> str:
        return t.minute(minute) if first <= minute < last else t.moment(instant_of(minute))

    for since, until in sheet.schedule.outages:
        if since < last and first < until == NEVER:
            yield since, [t("🔴 Out of service from {start} until it is put back", start=when(since))]
        elif since < last and first < until:
            yield since, [t("🔴 Out of service from {start} to {end}", start=when(since), end=when(until))]
