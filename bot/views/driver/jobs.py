"""A job's own message."""

from datetime import datetime

from markupsafe import Markup

from bot.views.buttons import Action, Button, button
from bot.views.driver import stops
from bot.views.screen import Row, Screen, bold, dotted
from bot.views.voice import Voice
from core.driving.reports import list_open_pickups
from core.driving.sheets import Riders
from core.office.driver_news import News, Told, read_told
from core.office.jobs import Assignment
from core.office.rides import BOARDING
from core.planning.schedule.model import Ride, Stop
from core.planning.schedule.schedule import Schedule
from core.site.clock import instant_of


def card(t: Voice, found: Assignment, riders: Riders, now: int, for_admin: bool) -> Screen:
    """Show a job, with the stops that are still to do first."""
    row, job, told = found.row, found.job, read_told(found.row)
    entries = stops.entries(t, job, riders)
    ahead, past = (
        [line for e in entries if (e.over > now) == wanted for line in e.lines] for wanted in (True, False)
    )
    freezes = t.minute(job.set_off - t.site.service.freeze_minutes)
    lines = [
        dotted(_title(t, found, told, now), t.day(t.site.day_of(row.departs_at)), t.name(row.vehicle)),
        no_driver(t, row.vehicle) if for_admin else None,
        *(_changes(t, found, told, riders) if told.news is News.CHANGED else ()),
        stops.set_off(t, job) if now <= job.set_off else None,
        *(["", *ahead] if ahead else []),
        *(["", t("Earlier:"), *past] if past else []),
        "",
        t("Provisional: until {time} it may go to another car.", time=freezes)
        if is_provisional(found)
        else None,
        _mark(t, found, now),
    ]
    if for_admin:
        return Screen(lines, [[button(t("Give to another car"), Action.PICK_VEHICLE, row.id, 0)]])
    return Screen(lines, [] if found.is_done else _buttons(t, found, now))


def no_driver(t: Voice, vehicle: str) -> str:
    return t("⚠️ No driver of {vehicle} can be reached. Please pass this on.", vehicle=vehicle)


def is_provisional(found: Assignment) -> bool:
    return (
        found.schedule.site.service.policy == "fleet"
        and found.schedule.may_give_up(found.job)
        and not found.is_done
    )


def _title(t: Voice, found: Assignment, told: Told, now: int) -> str:
    if told.news is News.NOT_COME and not found.row.acknowledged:
        return bold(t("❗ A rider says that you have not come. Please tap where you are."))
    if told.news is News.NOT_SET_OFF and not found.row.acknowledged:
        return bold(
            t("❗ You should have set off at {time}. Are you running late?", time=t.minute(found.job.set_off))
        )
    if told.news is News.CHANGED:
        return t("🔄 Job changed")
    if told.news is News.WAY_BACK and now <= told.way_back:
        return t("⏰ The way back leaves at {time}", time=t.minute(told.way_back))
    if now > found.job.depart or told.news is None:
        return t("Job")
    return t("🆕 New job") if told.news is News.NEW else t("⏰ Nearly time to set off")


def _changes(t: Voice, found: Assignment, told: Told, riders: Riders) -> list[str]:
    def who(ride: Ride) -> dict[str, str]:
        return {
            "rider": stops.listed(t, [ride], riders),
            "time": t.minute(ride.departs),
            "station": ride.origin,
        }

    added = {ride.id: ride for ride in told.added}
    later = {ride.id: ride for ride in told.put_off}
    lines: list[str] = []
    for old in told.removed:
        new = added.pop(old.id, None)
        if new and new.errand and new.latest != old.latest:
            lines.append(t("🧭 The errand now ends at {time}.", time=t.minute(new.latest)))
        elif new and new.departs != old.departs:
            lines.append(
                t(
                    "🕒 {rider} now leaves {station} at {time}, not {was}.",
                    was=t.minute(old.departs),
                    **who(new),
                )
            )
        elif new:
            lines.append(t("👥 Now {rider} from {station} at {time}.", **who(new)))
        elif old.id in later:
            lines.append(
                t("🕒 Do not wait now: you fetch {rider} from {station} at {time}.", **who(later[old.id]))
            )
        elif any(old.departs < since <= old.latest for since, _ in found.schedule.outages):
            lines.append(t("🛠 If riders are with you, stay with them, and tell {office} where you are."))
        elif old.awaited:
            lines.append(t("✖ You need not wait: you do not drive the way back"))
        else:
            lines.append(t("➖ No longer yours: {rider} from {station} at {time}.", **who(old)))
    lines += [t("➕ Also: {rider} from {station} at {time}.", **who(ride)) for ride in added.values()]
    if told.was_set_off and not found.job.stops[0].is_reached:
        times = {"time": t.minute(found.job.set_off), "was": t.minute(told.was_set_off)}
        lines.append(t("🕒 You now set off at {time}, not {was}.", **times))
    return list(dict.fromkeys(lines))


def _mark(t: Voice, found: Assignment, now: int) -> str | None:
    if found.is_done:
        return t("✔ Done")
    if _find_boarding(found, now):
        return t("✔ You are at the pickup")
    return t("✔ Got it") if found.row.acknowledged else None


def _find_boarding(found: Assignment, now: int) -> Stop | None:
    """Find the pickup at which the vehicle was seen, and from which it has not been seen to leave."""
    there = (stop for stop in found.pickups if stop.is_waiting and not found.has_left(stop))
    return next((stop for stop in there if now <= max(stop.leaves, stop.waited or 0) + BOARDING), None)


def _buttons(t: Voice, found: Assignment, now: int) -> list[Row]:
    row, several = found.row, len({stop.station for stop in found.pickups}) > 1
    late = button(t("🐢 Running late"), Action.ASK_LATE, row.id)
    rows = [] if row.acknowledged else [[button(t("👍 Got it"), Action.GOT_IT, row.id)]]
    if not row.reminded:
        return [*rows, [late]]

    def at(stop: Stop, label: str, action: Action) -> Button:
        where = t("{station} at {time}", station=stop.station, time=t.minute(stop.promised))
        return button(dotted(label, where if several else None), action, row.id, instant_of(stop.promised))

    if (boarding := _find_boarding(found, now)) and now >= boarding.promised:
        rows.append([at(boarding, t("🚗 Leaving now"), Action.LEAVING)])
    shown = list_open_pickups(found, now) or found.pickups[-1:]
    for stop in shown:
        both = [at(stop, t("📍 At the pickup"), Action.AT_STOP), at(stop, t("🚫 No-show"), Action.ASK_ABSENT)]
        rows += [[one] for one in both] if several else [both]
    left = [stop for stop in found.pickups if found.was_at(stop) and stop.leaves < now]
    if several and left and left[-1] not in (*shown, found.pickups[-1]):
        rows.append([at(left[-1], t("🚫 No-show"), Action.ASK_ABSENT)])
    return [*rows, [late, button(t("✔ Done"), Action.DONE, row.id)], breakdown_row(t, row.vehicle)]


def breakdown_row(t: Voice, vehicle: str) -> Row:
    return [button(t("🛠 Breakdown"), Action.BREAKDOWN, vehicle)]


def gone(t: Voice, struck: str, moved: bool, schedule: Schedule | None, now: int) -> Screen:
    """Say that a job is cancelled or has moved. `schedule` is None if the vehicle has left the fleet."""
    lines = [bold(t("↪ This job has gone to another car") if moved else t("✖ Job cancelled")), struck]
    driving = schedule.driving(now) if schedule and not schedule.is_away(now, now + 1) else None
    if driving and not driving.rides:
        lines.append(t("Drive on to {station}.", station=driving.destination))
    return Screen([*lines, t("You need not drive it. /today shows what is left.")])


def joined(t: Voice, struck: str) -> Screen:
    return Screen(
        [bold(t("🔄 These riders are now part of another job of yours")), struck, t("/today shows it.")]
    )


def broken_down(t: Voice, struck: str, fetched: bool) -> Screen:
    title = (
        t("🛠 Another car is coming for your riders") if fetched else t("🛠 No other car can fetch your riders")
    )
    return Screen([bold(title), struck, t("Stay with them, and tell {office} where you are.")])


def struck(t: Voice, vehicle: str, departs_at: datetime, origin: str, destination: str) -> str:
    return Markup("<s>{}</s>").format(
        dotted(t.name(vehicle), t.moment(departs_at), t.route(origin, destination))
    )


def not_yours(t: Voice) -> Screen:
    return Screen([t("This now goes to the vehicle's present driver.")])
