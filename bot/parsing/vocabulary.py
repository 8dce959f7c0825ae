"""Every word that the reader knows, as {its own words: "spelling|spelling"}.

A space within a spelling may be left out, so "پس فردا" also covers "پس‌فردا" and "پسفردا".
"""

DAY_WORDS = {
    "yesterday": "yesterday|دیروز",
    "today": "today|امروز|همین امروز",
    "tomorrow": "tomorrow|tmrw|tmr|tmw|tomoz|فردا",
    "overmorrow": "day after tomorrow|پس فردا",
    "today night": "tonight|tonite|امشب",
    "today morning": "this morning",
    "today afternoon": "this afternoon",
    "today evening": "this evening",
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
    "now": "now|right now|right away|asap|as soon as|immediately|الان|حالا|اکنون|فوری",
    "am": "a m|ق ظ|قبل از ظهر|پیش از ظهر",
    "pm": "p m|ب ظ",
    "p": "p",
    "morning": "morning|صبح|صب|بامداد",
    "noon": "noon|midday|ظهر",
    "afternoon": "afternoon|بعد از ظهر|بعد ظهر",
    "evening": "evening|عصر|غروب",
    "night": "night|شب",
    "midnight": "midnight|نیمه شب|نصف شب|نصفه شب",
    "oclock": "o clock|sharp",
    "past": "past",
    "less": "کم",
    "min": "minutes|minute|mins|min|m|دقیقه|دقه|دیقه",
    "hour": "hours|hour|hrs|hr|ساعت",  # before a number, ساعت means "at"
    "h": "h",
    "day": "days|day|روز",
    "week": "week|weeks|weekend|هفته|هفته ی",
    "month": "month|ماه",
    "half": "half|نیم",
    "quarter": "quarter|quarters|ربع|یک ربع|یه ربع|1 ربع",
    "1 hour": "an hour|a hour",
    "1 hour extra": "extra hour|another hour",
    "and half": "و نیم",
    "and quarter": "و ربع",
    "next": "next",
    "later": "later|بعد|بعدی|بعدش|دیرتر|آینده",
    "earlier": "earlier|sooner|زودتر|قبل",
    "longer": "longer|طولانی تر",
    "shorter": "shorter|کوتاه تر",
    "extra": "extra|بیشتر|اضافه",
    "adding": "add|another|additional",
    "also": "هم",
    "minus": "minus|remove",
    "fewer": "fewer|less|کمتر",
    "allday": "all day|whole day|full day|rest of the day|all morning|all afternoon"
    "|تمام روز|کل روز|همه روز|تا اخر روز|تا اخر وقت|تا پایان وقت"
    "|until the end|till the end|until end of day|until closing|till closing",
    "every": "every|each|هر",
    "daily": "daily|every day|everyday|each day|هر روز|روزانه|همه روزه",
    "workdays": "weekdays|week days|every weekday|each weekday|working days|every working day|work days"
    "|روزهای کاری|روز های کاری|هر روز کاری",
    "weekly": "weekly|every week|each week|هر هفته|هفتگی",
    "hence": "from now|دیگه|دیگر",
    "th": "st|nd|rd|th",  # a day of the Gregorian month
    "om": "ام|م",  # a day of the Jalali month
}

_PEOPLE = {
    "people": "people|persons|person|passengers|passenger|riders|rider|seats|seat|pax|ppl|of us|adults|guests"
    "|نفر|نفره|نفریم|نفرم|مسافر|صندلی",
    "me": "me|myself|من|منو|خودم|خودمم|منم",
    "alone": "alone|solo|by myself|تنها|تنهام|تنهایی",
    "just": "just|only|فقط",
    "we": "we|us|we're|party of|group of|my manager|my boss|my team|my client|ما|مدیرم|رئیسم",
    "others": "others|other|more|colleagues|colleague|friends|friend|همکار|همکارم|همراه",
    "x": "x|×",
    "plus": "plus|+",
}

_VERBS = {
    "leave": "leave|leaves|leaving|depart|departs|departing|departure|start|starting|set off|ready"
    "|ends|finish|حرکت|راه بیفتم|راه بیفتیم",
    "fetch": "pick|pick up|picked|picking|collect|collected|fetch|get me|meet me|دنبالم|دنبالمون|دنبال|سوار",
    "arrive": "arrive|arrives|arriving|arrival|reach|there by|be there|get there|get me there"
    "|to be at|to be in|must be at|in time|meeting|appointment|reservation"
    "|برسم|برسیم|برسه|رسیدن|باشم|باشیم|جلسه",
    "arrive to": "get to|get me to|get us to",
    "go": "go|going|heading|headed|visit|visiting|drop|dropped|drop off|dropped off|take|stop"
    "|برم|بریم|بروم|برویم|می رم|می ریم|می روم|ببرید|ببره|پیاده",
    "go to": "destination|مقصد",
    "back": "back|returning|برگشت|بازگشت|برگردم|برگردیم|بر می گردم|بر می گردیم",
    "return": "return",
    "stay": "stay|staying|wait|waiting|توقف|می مونم|می مانم|می مونیم|بمونم|بمونه|بماند|منتظر",
    "are": "هستم|هستیم|ایم",
}

_CUES = {
    "from": "from|form|frm|origin|out of|<-|<--|<=|←|از|مبدا",
    "to": "to|into|towards|toward|>|->|-->|=>|→|➡|⇒|به|سمت|مانده به|مونده به",
    "between": "between|بین",
    "at": "at|@|راس|در|توی|جلوی",
    "by": "by|before|no later than|not later than|latest|قبل از|حداکثر",
    "till": "تا",
    "until": "until|till|til",
    "after": "after|no earlier than|not before|بعد از",
    "around": "around|about|approximately|approx|حدود|حدودا|حوالی",
    "for": "for|برای|واسه|برا",
    "and": "and|و",
    "with": "with|با",
    "but": "but|so|because|اما|ولی|چون",
    "or": "or|یا",
    "in": "in",
    "on": "on",
    "of": "of",
    "ride": "taxi|cab|car|cars|ride|ماشین|تاکسی|خودرو|سرویس",
    "single": "one way|1 way|single|no return|just there|یک طرفه|یه طرفه|1 طرفه|یک سره|رفت|فقط رفت"
    "|بدون برگشت|بدون بازگشت",
    "round": "round trip|round|return trip|with return|two way|2 way|both ways|<->|↔"
    "|رفت و برگشت|رفت برگشت|رفت و بازگشت|دو طرفه|2 طرفه|دو سره|با برگشت",
    "not": "not|don't|doesn't|can't|cannot|won't|isn't|never|except|instead of|rather than|via|utc|gmt"
    "|نمی|نمیخوام|نمیرم|نمیتونم|نمیشه|نیست|نیستم|نباشه|بجز|به جای",
    "yes": "yes|yeah|yep|ok|okay|sure|confirm|book it|go ahead|do it|بله|اره|باشه|تایید|اوکی"
    "|confirmed|i confirm|تایید می کنم|تایید شد|تاییده|تایید کن",
    "no": "no|nope|نخیر|خیر",
    "cancel": "cancel|never mind|forget it|لغو|لغوش|کنسل|کنسلش|بی خیال|انصراف",
    "reschedule": "reschedule|postpone|move my|change my|تغییر بده|تغییر بدید|جابجا کن|عقب بنداز",
    # These end a name or a count, where a strange word would run on from it.
    "is": "i|i am|i'm|i'd|i'll|it|it's|is|are|was|will|would|should|can|could|if|when|that|there|here|need"
    "|want|like|works|that one|this one|need one|get one|book one|one more|the two|i now|don't mind"
    "|don't care|doesn't matter|اگه|اگر|که|رو|را|است|خوبه|لازم|می خوام|می خواهم|می خواستم",
    "": "a|an|the|my|our|this|coming|this week|trip|sometime|oh|please|pls|thanks|thank you|hi|hello|hey"
    "|good morning|good afternoon|good evening|good night|این|همین|این هفته|لطفا|سلام|ممنون|مرسی|صبح بخیر"
    "|عصر بخیر|ظهر بخیر|شب بخیر|روز بخیر",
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
    """Map the words for 1 to 99 to their numbers."""
    words = f"{units}|{teens}".split("|")
    for ten in tens.split("|"):
        words += [ten, *(ten + joiner + unit for unit in units.split("|"))]
    return {word: number for number, word in enumerate(words, 1)}


_ENGLISH = _counting(_ENGLISH_UNITS, _ENGLISH_TEENS, _ENGLISH_TENS, " ")
_PERSIAN = _counting(_PERSIAN_UNITS, _PERSIAN_TEENS, _PERSIAN_TENS, " و ") | _COLLOQUIAL

_NUMBERS = {
    **{word: str(number) for word, number in (_ENGLISH | _PERSIAN | {"zero": 0, "صفر": 0}).items()},
    **{f"oh {word}": f"0{number}" for word, number in _ENGLISH.items() if number < 10},
    **{word: f"{number} nth" for number, word in enumerate(_ENGLISH_ORDINALS.split("|"), 1)},
    **{f"{word}م".replace("سهم", "سوم"): f"{number} om" for word, number in _PERSIAN.items()},
    "اول": "1 nth",
}


def _by_spelling(*tables: dict[str, str]) -> dict[str, str]:
    return {
        one: word for table in tables for word, spellings in table.items() for one in spellings.split("|")
    }


_EVERY_WEEK = {
    plural: f"every {day}"
    for day, spellings in WEEKDAYS.items()
    for one in spellings.split("|")
    for plural in ([f"{one}s"] if one.endswith("day") else [f"{one} ها"] if not one.isascii() else [])
}

SPELLINGS = (
    _NUMBERS
    | _EVERY_WEEK
    | _by_spelling(DAY_WORDS, WEEKDAYS, GREGORIAN_MONTHS, JALALI_MONTHS, _TIMES, _PEOPLE, _VERBS, _CUES)
)
# Passing over a mistyped day or "arrive" would change the ride.
MAY_BE_MISTYPED = [
    *(
        word
        for word in _by_spelling(DAY_WORDS, WEEKDAYS)
        if len(word) > 4 and word.endswith(("day", "w", "ght"))
    ),
    *("arrive", "arriving", "leaving", "departure", "destination"),
]
