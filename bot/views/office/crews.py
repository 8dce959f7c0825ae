"""Arranging who drives when."""

from collections.abc import Sequence
from datetime import date

from bot.views.buttons import Action, button
from bot.views.choosing import day_rows, weekday_rows
from bot.views.driver.postings import when
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, grid, marked, page_of
from bot.views.voice import Voice
from core.planning.schedule.model import Job
from core.site.clock import instant_of
from storage.tables import Draft, Person, Posting

Crew = Sequence[tuple[Posting, Person]]


def crew_lines(t: Voice, crew: Crew) -> list[str]:
    return [marked("🔑", dotted(t.name(person.name), when(t, posting))) for posting, person in crew[:20]]


def pick_vehicle(t: Voice, person: Person, page: int, alone: bool) -> Screen:
    """Ask which vehicle the person drives, either `alone` or for some of the time."""
    again, chosen = (
        (Action.PICK_DRIVEN, Action.ASK_DRIVEN) if alone else (Action.PICK_POSTED, Action.ASK_POSTING)
    )
    shown, turn = page_of(t, list(t.site.fleet), page, 24, again, person.id)
    choices = (button(t.name(name), chosen, person.id, name) for name in shown)
    title = bold(t("Which vehicle does {name} drive?", name=person.name))
    return Screen([title], [*grid(choices, 4), turn, [button(t("‹ Back"), Action.PERSON, person.id)]])


def ask_to_replace(t: Voice, person: Person, vehicle: str, crew: Crew) -> Screen:
    lines = [
        bold(t("Shall {name} be the only driver of {vehicle}?", name=person.name, vehicle=vehicle)),
        t("They would take the place of:"),
        *crew_lines(t, crew),
    ]
    rows = [
        [button(t("Yes, replace them"), Action.SET_DRIVEN, person.id, vehicle)],
        [button(t("No: a shift, or a stand-in"), Action.ASK_POSTING, person.id, vehicle)],
        [button(t("‹ Back"), Action.PERSON, person.id)],
    ]
    return Screen(lines, rows)


def posting_form(
    t: Voice,
    draft: Draft,
    person: Person,
    posting: Posting,
    crew: Crew,
    days: Sequence[date] | None,
    also: Sequence[str],
) -> Screen:
    """Ask when the person drives. With `days`, they are a stand-in. `also` has their other vehicles."""
    chosen = bool(posting.days if days else posting.weekdays)
    lines = [
        bold(t("When does {name} drive {vehicle}?", name=person.name, vehicle=posting.vehicle)),
        marked("▶️", when(t, posting) or t("Every day")) if chosen else None,
        t("Tap the days. For a part of the day, type its hours, such as 06:00-14:00."),
        *(["", t("At those times they take the place of:"), *crew_lines(t, crew)] if crew else []),
        t("⚠️ They drive {vehicles} too. Nobody can drive two at once.", vehicles=t.listed(also))
        if also
        else None,
    ]
    if days:
        rows = day_rows(t, days, set(map(date.fromisoformat, posting.days)), Action.FORM_DAY, draft)
        rows.append([button(t("Every week instead"), Action.FORM_WEEKDAYS, draft, 0)])
    else:
        rows = weekday_rows(t, posting.weekdays, Action.FORM_WEEKDAYS, draft)
        rows.append([button(t("Stand in on chosen dates"), Action.FORM_DAY, draft, None)])
    confirm = [button(t("✅ Confirm"), Action.POST, draft)] if chosen else []
    return Screen(lines, [*rows, confirm, navigation(t, draft, None)])


def not_a_turn(t: Voice) -> str:
    return t(
        "Type hours such as 06:00-14:00, weekdays such as sat-wed, or dates such as 2027-03-01..2027-03-20."
    )


def across_a_change(t: Voice, jobs: Sequence[Job]) -> str | None:
    if not jobs:
        return None
    return t(
        "No other car can take these jobs, so each stays with the driver who begins it: {times}",
        times=t.listed(t.moment(instant_of(job.depart)) for job in jobs[:10]),
    )
