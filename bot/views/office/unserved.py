"""Today's refusals, the rides that were lost, and the waiting list."""

from collections.abc import Sequence

from bot.views.buttons import Action, button
from bot.views.rider.itinerary import route_of
from bot.views.screen import Screen, bold, dotted, marked, page_of, shortened
from bot.views.voice import Voice
from core.dispatch.refusals import Unserved

A_PAGE = 10


def _about(t: Voice, entry: Unserved) -> str:
    request = entry.request
    return dotted(
        t.name(entry.name), t.moment(request.time), route_of(t, request), t.people(request.passengers)
    )


def listing(
    t: Voice, waiting: Sequence[Unserved], refused: Sequence[Unserved], lost: Sequence[Unserved], page: int
) -> Screen:
    entries = [
        *(("🛠", Action.ROOM_FOR_REFUSAL, e) for e in lost),
        *(("⏳", Action.WAITLIST_ENTRY, e) for e in waiting),
        *(("✖", Action.ROOM_FOR_REFUSAL, e) for e in refused),
    ]
    shown, turn = page_of(t, entries, page, A_PAGE, Action.UNSERVED)
    lines = [
        bold(
            t(
                "⏳ On the waiting list: {waiting}. ✖ Refused today: {refused}.",
                waiting=len(waiting),
                refused=len(refused),
            )
        ),
        bold(t("🛠 Left without a car: {count}.", count=len(lost))) if lost else None,
        "",
        *(marked(mark, _about(t, entry)) for mark, _, entry in shown),
        *(["", t("Tap one to make room for it.")] if shown else []),
    ]
    rows = [
        [
            button(
                marked(
                    mark,
                    dotted(
                        t.moment(e.request.time),
                        t.name(shortened(e.name, 20)),
                        t.station(e.request.destination),
                    ),
                ),
                action,
                e.number,
            )
        ]
        for mark, action, e in shown
    ]
    return Screen(lines, [*rows, turn, [button(t("Refresh"), Action.UNSERVED, page)]])


def entry(t: Voice, entry: Unserved) -> Screen:
    rows = [
        [button(t("Make room"), Action.ROOM_FOR_WAITLISTED, entry.number)],
        [button(t("Take them off the list, and tell them"), Action.DROP_FROM_WAITLIST, entry.number)],
        [button(t("‹ Back"), Action.UNSERVED, 0)],
    ]
    phone = marked("☎️", t.name(entry.asker.phone)) if entry.asker and entry.asker.phone else None
    return Screen([bold(t("On the waiting list")), _about(t, entry), phone], rows)
