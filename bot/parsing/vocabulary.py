"""Every word that the grammar knows, as {the grammar's own words: "spelling|spelling"}.

Spaces within a spelling do not count, so "پس فردا" also covers "پس‌فردا" and "پسفردا".
"""

DAY_WORDS = {
    "yesterday": "yesterday|دیروز",
    "today": "today|امروز|همین امروز",
    "tomorrow": "tomorrow|tmrw|tmr|فردا",
    "overmorrow": "day after tomorrow|پس فردا",
    "today night": "tonight|tonite|امشب",
    "today morning": "this morning",
    "today afternoon": "this afternoon",
    "today evening": "this evening",
    "next": "next",
}

WEEKDAYS = {
    "mon": "monday|mon|دو شنبه|2 شنبه",
    "tue": "tuesday|tues|tue|سه شنبه|3 شنبه",
    "wed": "wednesday|weds|wed|چهار شنبه|چار شنبه|4 شنبه",
    "thu": "thursday|thurs|thur|thu|پنج شنبه|5 شنبه",
    "fri": "friday|fri|جمعه",
    "sat": "saturday|sat|شنبه",
    "sun": "sunday|sun|یک شنبه|1 شنبه",
}

GREGORIAN_MONTHS = {
    "jan": "january|jan|ژانویه",
    "feb": "february|feb|فوریه",
    "mar": "march|mar|مارس",
    "apr": "april|apr|آوریل",
    "may": "may|مه|می",
    "jun": "june|jun|ژوئن",
    "jul": "july|jul|ژوئیه|جولای",
    "aug": "august|aug|اوت|آگوست",
    "sep": "september|sept|sep|سپتامبر",
    "oct": "october|oct|اکتبر",
    "nov": "november|nov|نوامبر",
    "dec": "december|dec|دسامبر",
}

JALALI_MONTHS = {
    "farvardin": "farvardin|فروردین",
    "ordibehesht": "ordibehesht|اردیبهشت",
    "khordad": "khordad|خرداد",
    "tir": "tir|تیر",
    "mordad": "mordad|مرداد|امرداد",
    "shahrivar": "shahrivar|شهریور",
    "mehr": "mehr|مهر",
    "aban": "aban|آبان",
    "azar": "azar|آذر",
    "dey": "dey|دی",
    "bahman": "bahman|بهمن",
    "esfand": "esfand|اسفند",
}

_TIMES = {
    "now": "now|right now|asap|as soon as possible|immediately|الان|همین الان|حالا|همین حالا|اکنون|هم اکنون",
    "am": "am|ق ظ|قبل از ظهر|پیش از ظهر",
    "pm": "pm|ب ظ",
    "morning": "morning|صبح|صب|بامداد",
    "noon": "noon|midday|ظهر",
    "afternoon": "afternoon|بعد از ظهر|بعد ظهر",
    "evening": "evening|عصر|غروب",
    "night": "night|شب",
    "midnight": "midnight|نیمه شب|نصف شب|نصفه شب",
    "oclock": "o'clock|sharp",
    "past": "past",
    "to": "to|به|مانده به|مونده به",
    "less": "کم",
    "by": "by|no later than",
    "till": "تا",
    "arrive": "arrive|arriving|arrival|be there|get there|برسم|برسیم|رسیدن|اونجا باشم|آنجا باشم",
    "leave": "leave|leaving|depart|departing|departure|حرکت",
}

_LENGTHS = {
    "min": "minutes|minute|mins|min|m|دقیقه|دقه|دیقه",
    "hour": "hours|hour|hrs|hr|ساعت",  # before a number, ساعت means "at"
    "h": "h",
    "day": "days|day|روز",
    "week": "week|هفته|هفته ی",
    "month": "ماه",
    "half": "half|a half|نیم",
    "quarter": "quarter|quarters|a quarter|ربع|یک ربع|یه ربع|1 ربع",
    "1 hour": "an hour|a hour",
    "half hour": "half an hour|half a hour",
    "and half": "و نیم",
    "and quarter": "و ربع",
    "in": "in|after|بعد از",
    "later": "later|from now|بعد|بعدی|دیگه|دیگر|آینده",
}

_PEOPLE = {
    "people": "people|persons|person|passengers|passenger|riders|rider|seats|seat|pax|ppl|p|of us"
    "|نفر|نفره|نفریم|نفرم|مسافر|صندلی",
    "me": "me|myself|من|خودم|خودمم|منم",
    "alone": "alone|solo|by myself|تنها|تنهام|تنهایی",
    "just": "just|only|فقط",
    "we": "we are|we're|party of|group of|ما",
    "are": "هستیم|هستم|ایم",
    "others": "others|other|more|colleagues|colleague|همکار|همراه",
    "x": "x|×",
}

_LINKS = {
    "at": "at|@|راس",
    "on": "on|در",
    "around": "around|about|حدود|حدودا|حوالی",
    "for": "for|برای|واسه",
    "and": "and|plus|+|و",
    "the": "the",
    "of": "of",
    "this": "this|coming|this coming|این|همین",
    "th": "st|nd|rd|th",  # a day of the Gregorian month
    "om": "ام|م",  # a day of the Jalali month
    "": "please|pls|لطفا",
}

_ENGLISH_UNITS = "one|two|three|four|five|six|seven|eight|nine"
_ENGLISH_TEENS = "ten|eleven|twelve|thirteen|fourteen|fifteen|sixteen|seventeen|eighteen|nineteen"
_ENGLISH_TENS = "twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety"
_ENGLISH_ORDINALS = "first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth"
_PERSIAN_UNITS = "یک|دو|سه|چهار|پنج|شش|هفت|هشت|نه"
_PERSIAN_TEENS = "ده|یازده|دوازده|سیزده|چهارده|پانزده|شانزده|هفده|هجده|نوزده"
_PERSIAN_TENS = "بیست|سی|چهل|پنجاه|شصت|هفتاد|هشتاد|نود"
_COLLOQUIAL = {"یه": 1, "چار": 4, "شیش": 6, "پونزده": 15, "شونزده": 16, "هیفده": 17, "هیجده": 18}


def _counting(units: str, teens: str, tens: str, joiner: str) -> dict[str, int]:
    """The words for 1 to 99."""
    words = f"{units}|{teens}".split("|")
    for ten in tens.split("|"):
        words += [ten, *(ten + joiner + unit for unit in units.split("|"))]
    return {word: number for number, word in enumerate(words, 1)}


_ENGLISH = _counting(_ENGLISH_UNITS, _ENGLISH_TEENS, _ENGLISH_TENS, " ")
_PERSIAN = _counting(_PERSIAN_UNITS, _PERSIAN_TEENS, _PERSIAN_TENS, " و ") | _COLLOQUIAL

_NUMBERS = {
    **{word: str(number) for word, number in (_ENGLISH | _PERSIAN | {"zero": 0, "صفر": 0}).items()},
    **{f"oh {word}": f"0{number}" for word, number in _ENGLISH.items() if number < 10},
    **{word: f"{number} th" for number, word in enumerate(_ENGLISH_ORDINALS.split("|"), 1)},
    **{f"{word}م".replace("سهم", "سوم"): f"{number} om" for word, number in _PERSIAN.items()},
    **{f"{word} تا": f"{number} till" for word, number in _PERSIAN.items()},  # often typed as one word
    "اول": "1 om",
}


def _by_spelling(*tables: dict[str, str]) -> dict[str, str]:
    return {
        one: word for table in tables for word, spellings in table.items() for one in spellings.split("|")
    }


DAY_SPELLINGS = _by_spelling(DAY_WORDS, WEEKDAYS)
SPELLINGS = (
    DAY_SPELLINGS
    | _by_spelling(GREGORIAN_MONTHS, JALALI_MONTHS, _TIMES, _LENGTHS, _PEOPLE, _LINKS)
    | _NUMBERS
)
