"""A hired car: adding it, its days and its rates."""

from collections.abc import Sequence
from datetime import date

from bot.views.buttons import Action, button
from bot.views.choosing import day_rows, name_apart
from bot.views.driver.postings import dates
from bot.views.office.disruptions import Effects, back, effects
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold, dotted, grid, page_of
from bot.views.voice import Voice
from core.dispatch.rates import Rates
from storage.tables import Draft, Person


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
        t("Tap them, or type them, such as tomorrow to Friday."),
    ]
    go_on = [button(t("Choose its driver ›"), Action.HIRE_DRIVERS, draft, 0)] if chosen else []
    return Screen(
        lines, [*day_rows(t, days, chosen, Action.FORM_DAY, draft), go_on, navigation(t, draft, None)]
    )


def ask_driver(t: Voice, draft: Draft, so_far: str, people: Sequence[Person], page: int) -> Screen:
    shown, turn = page_of(t, people, page, 12, Action.HIRE_DRIVERS, draft)
    names = name_apart(t, people)
    choices = (button(names[person.id], Action.HIRE, draft, person.id) for person in shown)
    nobody = [button(t("Nobody yet: I will invite the driver"), Action.HIRE, draft, None)]
    lines = [so_far, "", bold(t("Who drives it?")), t("Tap a name, or type part of one. That adds the car.")]
    return Screen(lines, [nobody, *grid(choices, 2), turn, navigation(t, draft, None)])


def hired(t: Voice, name: str) -> str:
    return t("{vehicle} has joined the fleet.", vehicle=name)


def change_days(
    t: Voice,
    draft: Draft,
    vehicle: str,
    days: Sequence[date],
    chosen: Sequence[date],
    result: Effects,
    seen: int,
) -> Screen:
    lines = [
        bold(t("On which days is {vehicle} hired from now on?", vehicle=vehicle)),
        dates(t, chosen) if chosen else t("None: the hire ends. A job that is under way is finished first."),
        t("Tap them, or type them, such as tomorrow to Friday."),
        "",
        t("Nothing has changed yet. If you confirm:"),
        *effects(t, result),
    ]
    confirm = [button(t("✅ Confirm"), Action.SET_HIRE_DAYS, draft, seen)]
    return Screen(
        lines, [*day_rows(t, days, chosen, Action.FORM_DAY, draft), confirm, navigation(t, draft, None)]
    )


def _name_rates(t: Voice) -> dict[str, str]:
    return {"per_km": t("By the kilometre"), "per_hour": t("By the hour"), "per_day": t("By the day")}


def rates(t: Voice, vehicle: str, its: Rates) -> Screen:
    names = list(_name_rates(t).values())
    amounts = (t.digits(f"{amount:,.3f}".rstrip("0").rstrip(".")) for amount in its)
    lines = [
        bold(t("What {vehicle} costs", vehicle=vehicle)),
        *(dotted(name, amount) for name, amount in zip(names, amounts, strict=True)),
        "",
        t("Tap one to set it, for the whole of the hire."),
    ]
    choices = [button(name, Action.ASK_RATE, vehicle, place) for place, name in enumerate(names)]
    return Screen(lines, [choices, back(t, vehicle)])


def ask_rate(t: Voice, draft: Draft, vehicle: str, name: str) -> Screen:
    lines = [
        bold(dotted(t.name(vehicle), _name_rates(t)[name])),
        not_an_amount(t),
        t("It holds for the whole of this hire, its past days too."),
    ]
    return Screen(lines, [navigation(t, draft, None)])


def not_an_amount(t: Voice) -> str:
    return t("Type the amount as a number, such as 2500000 or 0.45.")
