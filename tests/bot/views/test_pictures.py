from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest
from markupsafe import Markup

from bot.views.pictures import timeline
from bot.views.pictures.canvas import short_name, words
from bot.views.pictures.report import draw_report
from bot.views.pictures.timeline import abbreviations, draw_timeline
from bot.views.voice import Voice
from core.dispatch.board.stretches import Doing, stretches
from core.dispatch.reports import Report, Workload
from core.site.clock import NEVER
from tests.core.planning.days import Day
from tests.core.sites import car, minute

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # a missing glyph or a collapsed layout

DAY = date(2027, 1, 4)
NAMES = ["پژو ۴۰۵", r"$\nonsense$", "\u2068🚐 Van\u2069", "W" * 60]
START = minute("00:00")
DAY_PLAN = Day(*(car(name=name, breaks=["12:00-13:00"]) for name in NAMES))
SITE = DAY_PLAN.plan.site
DAY_PLAN.book("BC", "09:00", 2, dwell=30, exact=True)
ROUND_TRIP = DAY_PLAN.plan.pool[0].stops
SCHEDULES = [
    replace(one, past=ROUND_TRIP, jobs=(), outages=((START + 900, NEVER),)) for one in DAY_PLAN.plan.pool
]


def height_over_width(png):
    assert png.startswith(b"\x89PNG")
    return int.from_bytes(png[20:24]) / int.from_bytes(png[16:20])


def test_a_day_is_told_apart_down_to_the_drive_home():
    drawn = sorted(stretches(SCHEDULES[0], DAY), key=lambda stretch: stretch.start)
    assert [(s.doing, s.start - START, s.end - START) for s in drawn] == [
        (Doing.EMPTY, 530, 540),
        (Doing.LOADED, 540, 550),
        (Doing.WAITING, 550, 580),
        (Doing.LOADED, 580, 590),
        (Doing.EMPTY, 590, 600),
        (Doing.BREAK, 720, 780),
        (Doing.OUT_OF_SERVICE, 900, 1140),
    ]


def test_a_vehicle_that_is_out_of_service_does_not_drive_home():
    broken = replace(SCHEDULES[0], outages=((START + 590, NEVER),))
    assert [s.start - START for s in stretches(broken, DAY) if s.doing is Doing.EMPTY] == [530]


def test_places_that_begin_alike_get_different_letters():
    names = ["Lab", "Head office", "Hangar", "Harbour", "Hall 2", "H"]
    codes = abbreviations({name: name for name in names}, 1)
    assert [codes[name] for name in names] == ["Lab", "Ho", "Ha", "Hr", "H2", "H"]


def test_text_is_unescaped_and_loses_what_the_font_lacks():
    assert words(Markup("\u2068R&amp;D\u2069")) == "R&D"
    assert short_name("🚐 Van") == "Van"


def test_long_names_keep_the_end_that_tells_them_apart():
    assert short_name("Toyota Corolla white 12") == "Toyota Coro…12"


def test_a_full_page_of_odd_names_in_persian_fits_a_phone():
    page = (SCHEDULES * timeline.ROWS_A_PICTURE)[: timeline.ROWS_A_PICTURE]
    assert height_over_width(draw_timeline(Voice(SITE, "fa"), DAY, page, START + 600)) < 2


def test_threads_draw_the_same_picture_and_now_shows_only_within_the_day():
    with ThreadPoolExecutor(3) as pool:
        without, night, noon = pool.map(
            lambda now: draw_timeline(Voice(SITE), DAY, SCHEDULES, now), [None, START + 60, START + 720]
        )
    assert without == night != noon


@pytest.mark.parametrize(("vehicles", "language"), [(3, "fa"), (35, "en"), (350, "fa")])
def test_a_report_of_any_fleet_fits_a_phone(vehicles, language):
    fleet = {f"{NAMES[i % 4]} {i}": Workload(1, 10 * i, i) for i in range(vehicles)}
    report = Report(DAY, DAY, Counter({9: 30}), Counter({9: 2, 23: 1}), vehicles=fleet)
    assert height_over_width(draw_report(Voice(SITE, language), report)) < 2.2


def test_a_report_without_data_is_still_a_picture():
    assert height_over_width(draw_report(Voice(SITE), Report(DAY, DAY, vehicles={"V1": Workload()}))) < 1
