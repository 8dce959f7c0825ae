"""What the heading of a column of requests is about, by its words in English or Persian."""

import re
from enum import Enum, auto

from core.text import fold


class Sense(Enum):
    """The first seven are subjects. Of two in one heading, the earlier counts: "Wait at destination"."""

    STAY = auto()
    RETURN = auto()
    PARTY = auto()
    START = auto()
    END = auto()
    BOOKING = auto()
    ID = auto()
    DATE = auto()
    TIME = auto()
    HOURS = auto()
    LENGTH = auto()
    FILLER = auto()
    UNKNOWN = auto()


_VOCABULARY = {
    Sense.STAY: "dwell wait waits waiting stay stays staying stop stopover layover standby"
    " توقف انتظار معطلی ماندن اقامت",
    Sense.RETURN: "return returns returning back again until till بازگشت برگشت مراجعت",
    Sense.PARTY: "passengers passenger pax people persons person party riders travellers travelers seats"
    " headcount occupants count تعداد نفر نفرات مسافر مسافران مسافرین سرنشین سرنشینان افراد",
    Sense.START: "origin from source start starts starting pickup depart departs departure departing leave"
    " leaves leaving outbound مبدا از حرکت رفت اعزام خروج شروع سوار",
    Sense.END: "destination dest to dropoff drop end arrive arrives arrival"
    " مقصد به تا رسیدن ورود پایان پیاده",
    Sense.BOOKING: "booked booking request requested created ordered submitted reserved reservation"
    " رزرو درخواست ثبت",
    Sense.ID: "id # no nr num number ref reference row serial شناسه ردیف شماره کد",
    Sense.DATE: "date day تاریخ روز",
    Sense.TIME: "time at when datetime timestamp زمان",
    Sense.HOURS: "hours hour hrs hr h ساعت",
    Sense.LENGTH: "length duration minutes minute mins min مدت میزان دقیقه",
    Sense.FILLER: "of the in on and s trip ride travel journey going place point location station site"
    " size total m hh mm ss dd yyyy 24h local optional planned scheduled required needed wanted"
    " و در محل مکان ایستگاه سفر ماموریت شدن شمسی میلادی",
}
WORDS = {word: sense for sense, words in _VOCABULARY.items() for word in words.split()}
SUBJECTS = list(Sense)[:7]

_PHRASES = {
    "pick up": "pickup",
    "drop off": "dropoff",
    "on site": "stay",
    "time at site": "stay",
    "time at destination": "stay",
}


def find_senses(heading: str) -> set[Sense]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100])  # PickupTime
    text = " ".join(re.findall(r"[^\W_]+|#", fold(spaced)))
    for phrase, word in _PHRASES.items():
        text = text.replace(phrase, word)
    return {WORDS.get(word, Sense.UNKNOWN) for word in text.split()} - {Sense.FILLER}


def is_heading(cell: str) -> bool:
    """Tell whether the cell is surely a heading. A title or a remark has other words too."""
    found = find_senses(cell)
    return bool(found) and Sense.UNKNOWN not in found
