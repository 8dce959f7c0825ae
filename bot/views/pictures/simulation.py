"""The simulator's pictures. Like the rest of the command line, they are in English."""

from collections.abc import Iterator, Mapping

from matplotlib.ticker import MaxNLocator

from bot.views.pictures import canvas
from bot.views.pictures.canvas import BLUE, GREEN, GREY, HEADING, INK, ORANGE, TEXT
from bot.views.pictures.timeline import ROWS_A_PICTURE, draw_timeline
from bot.views.voice import Voice
from core.simulation.figures import Figures
from core.simulation.policy import Policy
from core.simulation.replay import Run
from core.simulation.sweep import Sweep

COLOURS = {Policy.LOCAL: GREY, Policy.PRIORITY: ORANGE, Policy.FLEET: BLUE}


def draw_comparison(results: Mapping[Policy, Figures]) -> bytes:
    figures = results.values()
    panels = [
        ("Requests accepted", "{:.1%}", [f.accepted_share for f in figures]),
        ("Rides shared", "{:.1%}", [f.shared_share for f in figures]),
        ("Driving, minutes a ride", "{:.1f}", [f.driven_minutes for f in figures]),
        ("Empty driving, minutes a ride", "{:.1f}", [f.empty_minutes for f in figures]),
        ("Shift from the time asked, minutes", "{:.1f}", [f.shift_minutes for f in figures]),
        ("Legs a vehicle, st. dev.", "{:.1f}", [f.legs_stdev for f in figures]),
    ]
    figure = canvas.new_figure(7, 1.4 + 0.8 * len(results))
    for axes, (title, form, values) in zip(figure.subplots(3, 2).flat, panels, strict=True):
        canvas.plain(axes)
        bars = axes.barh([policy.value for policy in results], values, color=[COLOURS[p] for p in results])
        axes.bar_label(bars, fmt=form, padding=3, fontsize=TEXT, color=INK)
        axes.set_title(title, loc="left", fontsize=TEXT + 0.5, fontweight="bold", color=INK)
        axes.set(xlim=(0, 1.25 * max(values) or 1), xticks=[])
        axes.invert_yaxis()
    return canvas.png(figure)


def draw_sweep(sweep: Sweep) -> bytes:
    percent = {cars: 100 * figures.accepted_share for cars, figures in sweep.tried.items()}
    figure = canvas.new_figure(7, 3.6)
    axes = figure.subplots()
    canvas.plain(axes)
    axes.plot(list(percent), list(percent.values()), color=BLUE, marker="o", markersize=4)
    axes.axhline(sweep.target, color=GREY, linestyle="--", linewidth=1, label=f"Target: {sweep.target:g}%")
    marks = ((sweep.present, "Present", "s", ORANGE), (sweep.needed, "Needed", "D", GREEN))
    for cars, name, marker, colour in marks:
        if cars:
            label = f"{name} fleet: {cars}, accepting {percent[cars]:.1f}%"
            axes.plot(cars, percent[cars], marker, color=colour, markersize=8, label=label)
    title = f"Requests accepted under {sweep.policy}, by fleet size"
    axes.set_title(title, loc="left", fontsize=HEADING, fontweight="bold", color=INK)
    axes.set_xlabel("Cars", fontsize=TEXT, color=INK)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.grid()
    axes.legend(loc="lower right", fontsize=TEXT, edgecolor="none")
    return canvas.png(figure)


def draw_busiest_day(run: Run) -> Iterator[bytes]:
    """Yield the pages of the busiest day's timeline. There are none if no ride was accepted."""
    schedules = list(run.plan.schedules.values())
    if not any(schedule.legs for schedule in schedules):
        return
    day = max(run.days, key=lambda day: sum(len(schedule.legs_on(day)) for schedule in schedules))
    for start in range(0, len(schedules), ROWS_A_PICTURE):
        yield draw_timeline(Voice(run.site, "en"), day, schedules[start : start + ROWS_A_PICTURE], None)
