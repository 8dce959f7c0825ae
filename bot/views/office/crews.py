"""Arranging who drives when, and adding a hired car."""

from collections.abc import Sequence
from datetime import date

from bot.views.buttons import Action, button
from bot.views.choosing import day_rows, weekday_rows
from bot.views.driver.postings import dates, when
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
    """As its only driver, or for some of the time."""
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
    """With `days` to choose from, it is for a stand-in. The person drives `also` those vehicles."""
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


def hire_summary(t: Voice, name: str, seats: int, home: str, days: Sequence[date]) -> str:
    return dotted(
        t.name(name) if name else None,
        t.plural("{n} seat", "{n} seats", seats) if seats else None,
        t.station(home) if home else None,
        dates(t, days) if days else None,
    )


def ask_name(t: Voice, draft: Draft) -> Screen:
    lines = [
        bold(t("What shall the hired car be called?")),
        t("Riders will see this, so its make and plate help."),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def name_taken(t: Voice, name: str) -> str:
    return t("There is a vehicle called “{name}” already. Please choose another name.", name=name)


def ask_seats(t: Voice, draft: Draft, so_far: str) -> Screen:
    sizes = (button(t.digits(seats), Action.HIRE_SEATS, draft, seats) for seats in (3, 4, 6, 8, 12, 16))
    lines = [so_far, "", bold(t("How many seats has it for riders?")), t("For more, type the number.")]
    return Screen(lines, [*grid(sizes, 6), navigation(t, draft, None)])


def ask_home(t: Voice, draft: Draft, so_far: str) -> Screen:
    homes = (button(t.station(name), Action.HIRE_HOME, draft, name) for name in t.site.station_names[:24])
    lines = [so_far, "", bold(t("Where does it start the day?")), t("Tap a place or type its name.")]
    return Screen(lines, [*grid(homes, 2), navigation(t, draft, None)])


def ask_days(t: Voice, draft: Draft, so_far: str, days: Sequence[date], chosen: Sequence[date]) -> Screen:
    lines = [
        so_far,
        "",
        bold(t("On which days?")),
        t("Tap them, or type dates such as 2027-03-01..2027-03-20."),
    ]
    go_on = [button(t("Choose its driver ›"), Action.HIRE_DRIVERS, draft, 0)] if chosen else []
    return Screen(
        lines, [*day_rows(t, days, chosen, Action.FORM_DAY, draft), go_on, navigation(t, draft, None)]
    )


def ask_driver(t: Voice, draft: Draft, so_far: str, people: Sequence[Person], page: int) -> Screen:
    shown, turn = page_of(t, people, page, 12, Action.HIRE_DRIVERS, draft)
    choices = (button(t.name(person.name), Action.HIRE, draft, person.id) for person in shown)
    nobody = [button(t("Nobody yet: I will invite the driver"), Action.HIRE, draft, None)]
    lines = [so_far, "", bold(t("Who drives it?")), t("Tap a name, or type part of one. That adds the car.")]
    return Screen(lines, [nobody, *grid(choices, 2), turn, navigation(t, draft, None)])


def hired(t: Voice, name: str) -> str:
    return t("{vehicle} has joined the fleet.", vehicle=name)
