"""A period's figures, and the captions of the admins' pictures."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial

from bot.views.buttons import Action, button
from bot.views.legend import count_departures
from bot.views.office.causes import cause_words
from bot.views.office.day_bookings import day_turner
from bot.views.screen import Screen, bold, dotted, page_of
from bot.views.voice import Voice
from core.dispatch.reports import Report
from core.office.history import Kind, Why
from core.planning.actions.repair import PUNCTUAL
from core.planning.schedule.schedule import Schedule

ROUTES_LISTED = 10


def _title(t: Voice, report: Report) -> str:
    return bold(t("Report from {first} to {last}", first=t.day(report.first), last=t.day(report.last)))


def _share(t: Voice, part: int, whole: int) -> str:
    return t("{percent}%", percent=round(100 * part / whole) if whole else 0)


def figures(t: Voice, report: Report, today: date) -> Screen:
    accepted, refused = report.accepted.total(), report.refused.total()
    loaded = sum(work.loaded_minutes for work in report.vehicles.values())
    empty = sum(work.empty_minutes for work in report.vehicles.values())
    made_room, site_changed = report.losses[Why.MADE_ROOM], report.losses[Why.SITE_CHANGED]
    lines = [
        _title(t, report),
        t("Accepted: {count} ({share})", count=accepted, share=_share(t, accepted, accepted + refused)),
        t(
            "Refused: {count}, of which {rebooked} then booked another way",
            count=refused,
            rebooked=report.rebooked,
        ),
        t(
            "Cancelled: {cancelled}. Lost to outages: {lost}. No-shows: {missed}.",
            cancelled=report.endings[Kind.CANCELLED],
            lost=report.endings[Kind.LOST] - made_room - site_changed,
            missed=report.endings[Kind.NO_SHOW],
        ),
        t(
            "Lost to make room: {room}. Lost to changes of the fleet or the site: {site}.",
            room=made_room,
            site=site_changed,
        )
        if made_room or site_changed
        else None,
        t(
            "Shared rides: {count} ({share})",
            count=report.shared_rides,
            share=_share(t, report.shared_rides, report.rides),
        ),
        t("Rides with stops on the way: {count}", count=report.rides_with_stops),
        count_departures(t, report.departures),
        t(
            "Late is over {late} after the promise. Unknown is what nobody confirmed.",
            late=t.duration(PUNCTUAL),
        ),
        t(
            "Empty driving: {time} ({share} of all driving)",
            time=t.duration(empty),
            share=_share(t, empty, empty + loaded),
        ),
        *_refusals(t, report),
        *_routes(t, report),
        "",
        bold(t("Load for each vehicle")),
    ]
    for name, work in report.vehicles.items():
        driving = t(
            "{loaded} with riders, {empty} empty",
            loaded=t.duration(work.loaded_minutes),
            empty=t.duration(work.empty_minutes),
        )
        lines.append(dotted(t.name(name), t.plural("{n} trip", "{n} trips", work.trips), driving))
    periods = [
        button(t.plural("{n} day", "{n} days", n), Action.REPORT, today - timedelta(days=n - 1), today)
        for n in (1, 7, 30)
    ]
    return Screen(lines, [periods])


def _refusals(t: Voice, report: Report) -> list[str]:
    if not report.refused:
        return []
    words = cause_words(t)
    by_cause = (
        t("{what} ({count})", what=words[cause], count=count) for cause, count in report.causes.most_common()
    )
    by_hour = (
        t("{what} ({count})", what=t.digits(f"{hour:02}:00"), count=count)
        for hour, count in sorted(report.refused.items())
    )
    return [
        "",
        bold(t("Refusals")),
        t("By cause: {list}", list=t.listed(by_cause)),
        t("By hour: {list}", list=t.listed(by_hour)),
    ]


def _routes(t: Voice, report: Report) -> list[str]:
    asked = report.accepted_routes + report.refused_routes
    worst_first = sorted(asked, key=lambda route: (-report.refused_routes[route], -asked[route]))
    lines = [
        t(
            "{route}: {accepted} accepted, {refused} refused",
            route=t.route(*route),
            accepted=report.accepted_routes[route],
            refused=report.refused_routes[route],
        )
        for route in worst_first[:ROUTES_LISTED]
    ]
    if len(asked) > ROUTES_LISTED:
        lines.append(t("… and {count} more", count=len(asked) - ROUTES_LISTED))
    return ["", bold(t("Routes")), *lines] if lines else []


def usage(t: Voice) -> Screen:
    return Screen(
        [
            t(
                "Send /report for the last 7 days, /report 30 for the last 30, "
                "or /report and two dates such as 2027-01-01 2027-01-31. A year at most."
            )
        ]
    )


def chart(t: Voice, report: Report) -> Screen:
    def draw() -> bytes:
        from bot.views.pictures.report import draw_report  # matplotlib is large, and seldom needed

        return draw_report(t, report)

    return Screen([_title(t, report)], photo=draw)


def timeline(t: Voice, day: date, schedules: Sequence[Schedule], now: int | None, page: int) -> Screen:
    from bot.views.pictures.timeline import ROWS_A_PICTURE, draw_timeline

    shown, turn = page_of(t, schedules, page, ROWS_A_PICTURE, Action.TIMELINE, day)
    rows = [turn, day_turner(t, day, Action.TIMELINE)]
    return Screen(
        [bold(t("The fleet on {day}", day=t.day(day)))],
        rows,
        photo=partial(draw_timeline, t, day, shown, now),
    )
