"""The roads: what has been learnt about them, and whether today is slower."""

from bot.views.buttons import Action, button
from bot.views.screen import Screen, bold, dotted, page_of
from bot.views.voice import Voice
from core.dispatch.traffic import SLOWDOWNS, Difference, Traffic
from core.planning.actions.repair import PUNCTUAL

ROADS_A_PAGE = 6
WORTH_SAYING = 5  # percent


def show_traffic(t: Voice, traffic: Traffic, page: int) -> Screen:
    shown, turn = page_of(t, traffic.differences, page, ROADS_A_PAGE, Action.TRAFFIC)
    lines = [
        bold(t("🚦 Traffic")),
        *_summarise(t, traffic),
        *(line for difference in shown for line in ("", *_describe(t, difference))),
        "",
        *_describe_today(t, traffic),
        t.plural(
            "⚠️ {n} ride is expected to be late.", "⚠️ {n} rides are expected to be late.", traffic.late_rides
        )
        if traffic.late_rides
        else None,
    ]
    slower = [
        button(t("{percent}% longer", percent=percent), Action.SLOW_DOWN, percent)
        for percent in SLOWDOWNS
        if percent != traffic.slower_by
    ]
    usual = [button(t("Back to usual"), Action.SLOW_DOWN, 0)] if traffic.slower_by else []
    return Screen(lines, [turn, slower, usual])


def _describe_today(t: Voice, traffic: Traffic) -> list[str]:
    until = t.clock(traffic.day_ends)
    if traffic.slower_by:
        slow = t(
            "❄️ Until {time}, I plan for drives that take {percent}% longer than usual.",
            time=until,
            percent=traffic.slower_by,
        )
        return [slow]
    return [
        t(
            "Is today slower than usual, as in snow? Tap how much longer drives take until {time}.",
            time=until,
        ),
        t("No ride is cancelled. Riders who will be late are told."),
    ]


def _summarise(t: Voice, traffic: Traffic) -> list[str | None]:
    if not traffic.is_learning:
        return [t("Learning is off, so I go by the travel times in your settings.")]
    waiting = (
        t.plural(
            "{n} new drive will count from tomorrow.",
            "{n} new drives will count from tomorrow.",
            traffic.to_learn,
        )
        if traffic.to_learn
        else None
    )
    if not traffic.drives:
        return [
            t("I have learnt nothing yet, so I go by the travel times in your settings."),
            t("Each night I learn from the drives seen by positions, or by “At the pickup” and “Done”."),
            waiting,
        ]
    return [
        t("Learnt from {drives}.", drives=_count(t, traffic.drives, traffic.punctual)),
        t("On time means arriving at most {delay} later than promised.", delay=t.duration(PUNCTUAL)),
        waiting,
        _describe_overall(t, traffic.overall),
        t("These roads differ from your settings. I plan with what I have learnt:")
        if traffic.differences
        else t("No road has differed much from your settings on several drives."),
    ]


def _describe_overall(t: Voice, percent: int) -> str | None:
    if abs(percent) < WORTH_SAYING:
        return None
    if percent > 0:
        return t("Over all roads, I expect {percent}% more time than your settings say.", percent=percent)
    return t("Over all roads, I expect {percent}% less time than your settings say.", percent=-percent)


def _describe(t: Voice, found: Difference) -> list[str]:
    start, end = (t.clock(60 * hour) for hour in found.hours)
    days = t("days off") if found.on_days_off else t("working days")
    minutes = {"expected": t.duration(found.expected), "guess": t.duration(found.guess)}
    return [
        bold(t.route(found.origin, found.destination)),
        dotted(t("{start}–{end}", start=start, end=end), days),
        t("I expect {expected}; your settings say {guess}", **minutes),
        _count(t, found.drives, found.punctual),
    ]


def _count(t: Voice, drives: int, punctual: int) -> str:
    share = round(100 * punctual / drives)
    return t.plural("{n} drive, {share}% on time", "{n} drives, {share}% on time", drives, share=share)
