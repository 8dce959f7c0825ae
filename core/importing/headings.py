"""What a column holds, by the words of its heading in English or Persian."""

import re
from functools import lru_cache

from core.text import fold

_VOCABULARY = {
    "ridebot": "ridebot",
    "lat": "lat latitude عرض",
    "lon": "lon lng long longitude طول",
    "x": "x",
    "y": "y",
    "position": "coordinates coordinate coords gps map maps link pin geo url مختصات موقعیت لوکیشن نقشه لینک",
    "seats": "seats seat capacity passengers pax ظرفیت صندلی سرنشین مسافر",
    "plate": "plate plates registration reg rego licence license پلاک انتظامی",
    "driver": "driver chauffeur راننده",
    "mobile": "mobile cell cellphone mob gsm telegram همراه موبایل تلگرام",
    "phone": "phone telephone tel contact تلفن تماس",
    "other": "position extension ext fax email mail national birth father manager emergency job notes"
    " note remarks comments status colour color year date داخلی فکس ایمیل ملی تولد پدر مدیر"
    " مسیول اضطراری سمت شغلی توضیحات وضعیت رنگ سال تاریخ",
    "address": "address street نشانی ادرس",
    "staff": "staff employee employees emp personnel person badge payroll پرسنلی پرسنل کارمندی کارمند"
    " استخدامی",
    "code": "id code no nr num number کد شماره شناسه",
    "row": "# row ردیف",
    "department": "department dept division unit team section واحد بخش قسمت دپارتمان معاونت اداره",
    "first": "first given forename firstname کوچک",
    "last": "last family surname lastname خانوادگی فامیل",
    "full": "full fullname کامل",
    "home": "home base based depot garage parking parked stationed استقرار پایگاه پارکینگ مقر",
    "shift": "shift working شیفت کاری کار",
    "breaks": "break breaks lunch استراحت",
    "trips": "trips سفر سفرها",
    "rate": "rate cost price نرخ هزینه کرایه",
    "day": "day daily روز روزانه",
    "hour": "hour hours hourly h hr hrs ساعت ساعتی ساعات",
    "distance": "km kms kilometre kilometres kilometer kilometers distance miles metres meters کیلومتر"
    " مسافت فاصله متر",
    "time": "minutes minute min mins time duration seconds sec secs دقیقه زمان مدت ثانیه",
    "alias": "alias aliases aka nickname short other also مستعار دیگر اختصاری",
    "english": "english en latin انگلیسی لاتین",
    "persian": "persian farsi fa فارسی",
    "meeting": "meeting pickup سوار قرار",
    "from": "from origin source مبدا از",
    "to": "to destination مقصد به تا",
    "model": "model make type مدل نوع",
    "car": "car cars fleet vehicle vehicles خودرو ماشین",
    "place": "place places site sites station location branch office building مکان محل سایت ایستگاه"
    " شعبه ساختمان مرکز",
    "name": "name names title نام عنوان اسم",
    "setting": "setting تنظیم",
    "value": "value مقدار",
    "": "of the a in at per and or s m point google work travel drive drives assigned known"
    " as called max deg degrees و در هر های ی جغرافیایی سازمانی تعداد شدن گوگل نفر حداکثر",
}
WORDS = {word: tag for tag, words in _VOCABULARY.items() for word in words.split()}

# The first rule whose tags a heading all has names its column.
_RULES = [
    (frozenset(tags.split()), column)
    for tags, column in (
        *(
            ("ridebot", "id"),
            ("other", "other"),
            ("staff row", "number"),
            ("row", "other"),
            ("lat lon", "position"),
            ("x y", "position"),
        ),
        *(("rate distance", "rate_per_km"), ("rate hour", "rate_per_hour"), ("rate day", "rate_per_day")),
        *(
            ("rate", "other"),
            ("trips day", "daily_trips"),
            ("breaks", "breaks"),
            ("distance", "km"),
            ("time", "minutes"),
        ),
        *(("lat", "latitude"), ("lon", "longitude"), ("y", "latitude"), ("x", "longitude")),
        *(("position", "position"), ("seats", "seats"), ("driver plate", "other"), ("plate", "plate")),
        *(
            ("driver mobile", "driver_phone"),
            ("driver phone", "driver_phone"),
            ("driver code", "driver_phone"),
        ),
        *(("driver car", "car"), ("driver", "driver"), ("mobile", "mobile"), ("phone", "phone")),
        *(
            ("address", "address"),
            ("staff code", "number"),
            ("department code", "other"),
            ("department", "department"),
        ),
        *(
            ("first last", "person"),
            ("full", "person"),
            ("first", "first_name"),
            ("last", "last_name"),
            ("home", "home"),
        ),
        *(("shift place", "place"), ("shift", "shift"), ("hour", "hours"), ("alias", "aliases")),
        *(("english", "name_en"), ("persian", "name_fa"), ("meeting", "meeting_point")),
        *(("from to", "other"), ("from", "origin"), ("to", "destination"), ("model", "model")),
        *(
            ("car code", "car_code"),
            ("car", "car"),
            ("place code", "other"),
            ("place", "place"),
            ("staff", "person"),
        ),
        *(("name", "name"), ("code", "code"), ("setting", "setting"), ("value", "value")),
    )
]


def _list_tags(heading: str) -> list[str | None]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading[:100])  # FirstName
    text = re.sub(r"نام ?و ?نام ?خانوادگی", "نام کامل", fold(spaced)).replace("نامخانوادگی", "نام خانوادگی")
    return [WORDS.get(word) for word in re.findall(r"[^\W_]+|#", text)]


def name_column(heading: str) -> str | None:
    tags = set(_list_tags(heading))
    return next((column for needed, column in _RULES if needed <= tags), None)


@lru_cache(10_000)
def is_heading(cell: str) -> bool:
    """Tell whether it is sure to be one. A title or a name has other words too."""
    return None not in _list_tags(cell) and bool(name_column(cell))


def puts_longitude_first(heading: str) -> bool:
    axes = [tag for tag in _list_tags(heading) if tag in ("lat", "lon", "x", "y")]
    return axes in (["lon", "lat"], ["x", "y"])
