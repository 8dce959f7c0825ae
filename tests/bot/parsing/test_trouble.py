import pytest

from bot.parsing import Trouble, read_report, read_times_of_day


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("stuck in traffic, 25 min late", 25),
        ("I'll be half an hour late", 30),
        ("running 10 minutes late sorry", 10),
        ("delay 15", 15),
        ("running 10 mins behind", 10),
        ("late", None),
        ("I will be late, at 9:30", None),
        ("10 or 15 min late", None),
        ("یه ربع دیر میرسم", 15),
        ("ترافیکه، نیم ساعت تأخیر دارم", 30),
        ("۲۰ دقیقه دیرتر می‌رسم", 20),
    ],
)
def test_a_delay_and_its_length(text, minutes):
    report = read_report(text)
    assert Trouble.DELAY in report.troubles and report.minutes == minutes


@pytest.mark.parametrize(
    "text",
    [
        "cancel my ride, I'm not coming",
        "driver, we have not arrived",
        "هنوز نرسیدم، ۵ دقیقه صبر کنید",
        "هنوز نیومدیم",
    ],
)
def test_riders_who_speak_of_themselves_accuse_no_car(text):
    assert Trouble.NOT_COME not in read_report(text).troubles


@pytest.mark.parametrize(
    "text",
    [
        "Flat tyre",
        "the car won't start",
        "BREAKDOWN!",
        "ماشین خراب شده",
        "تصادف کردم",
        "out of fuel",
        "بنزین تموم شد",
    ],
)
def test_a_breakdown(text):
    assert Trouble.BREAKDOWN in read_report(text).troubles


@pytest.mark.parametrize(
    "text",
    [
        "My car has not come",
        "the driver isn’t here yet",
        "car didnt show up",
        "Where's my ride",
        "ماشینم نیامده",
        "راننده کجاست؟",
    ],
)
def test_a_car_that_has_not_come(text):
    assert Trouble.NOT_COME in read_report(text).troubles


@pytest.mark.parametrize(
    "text",
    [
        "half an hour later",
        "I am not late",
        "a car from HQ to Plant at 9",
        "مدیر دیروز آمد",
        "tomorrow I will be 20 min late",
    ],
)
def test_other_words_are_no_trouble(text):
    assert not read_report(text).troubles


def test_a_time_of_day():
    texts = "9:12", "0912", "۱۵.۴۰", "25:00", "9 pm", "9 or 10"
    assert [read_times_of_day(text) for text in texts] == [[552, 1272], [552], [940], [], [1260], []]
