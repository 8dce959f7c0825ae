"""The roads: what has been learnt about them, and whether today is slower."""

from bot.views.buttons import Action, button
from bot.views.screen import Screen, bold, dotted, page_of
from bot.views.voice import Voice
from core.dispatch.traffic import SLOWDOWNS, Difference, Traffic

ROADS_A_PAGE = 6


def show_traffic(t: Voice, traffic: Traffic, page: int) -> Screen:
    shown, turn = page_of(t, traffic.differences, page, ROADS_A_PAGE, Action.TRAFFIC)
    lines = [
        bold(t("🚦 Traffic")),
        *_summarise(t, traffic),
        *(line for difference in shown for line in ("", *_describe(t, difference))),
        "",
        t("❄️ For the rest of today, drives take {percent}% longer.", percent=traffic.slower_by)
        if traffic.slower_by
        else t(
            "Is today slower than usual, as in snow? Tap how much longer drives take. No ride is cancelled."
        ),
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


def _summarise(t: Voice, traffic: Traffic) -> list[str | None]:
    if not traffic.is_learning:
        return [t("Learning is off, so I go by your table of travel times.")]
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
            t("I have learnt nothing yet. A drive teaches me when its driver reports its start and its end."),
            waiting,
        ]
    return [
        t("Learnt from {drives}.", drives=_count(t, traffic.drives, traffic.punctual)),
        waiting,
        t("These roads differ from your table, and I now plan with that:")
        if traffic.differences
        else t("No road differs much from your table."),
    ]


def _describe(t: Voice, found: Difference) -> list[str]:
    start, end = (t.clock(60 * hour) for hour in found.hours)
    days = t("days off") if found.on_days_off else t("working days")
    minutes = {"expected": t.duration(found.expected), "guess": t.duration(found.guess)}
    return [
        bold(t.route(found.origin, found.destination)),
        dotted(t("{start}–{end}", start=start, end=end), days),
        t("{expected}, where your table says {guess}", **minutes),
        _count(t, found.drives, found.punctual),
    ]


def _count(t: Voice, drives: int, punctual: int) -> str:
    share = round(100 * punctual / drives)
    return t.plural("{n} drive, {share}% on time", "{n} drives, {share}% on time", drives, share=share)
