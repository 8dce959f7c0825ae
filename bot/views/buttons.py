"""What a button carries: an action's code, then its arguments as numbers.

Buttons outlive releases in people's chats. Never give a code another meaning or other arguments.
"""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum, unique
from zlib import crc32

from markupsafe import Markup

from storage.tables import Draft

Argument = int | str | date | datetime | Draft | None


@unique
class Action(StrEnum):
    ASK_ACCESS = "access"
    LANGUAGE = "lang"
    STOP = "stop"
    UNDO = "undo"
    PASS_ON = "pass"
    SIGN_IN_LINK = "signin"
    SIGN_OUT = "signout"
    CONNECT_TELEGRAM = "connect"
    # The booking dialogue
    BOOK = "book"
    STATION = "station"
    STATION_PAGE = "stations"
    PARTY = "party"
    DAY = "day"
    OTHER_DAY = "days"
    ARRIVE_BY = "by"
    TIME = "time"
    EXACT_TIME = "exact"
    ONE_WAY = "oneway"
    ROUND_TRIP = "round"
    QUICK_ROUND_TRIP = "quick"
    DWELL = "dwell"
    OTHER_FINAL = "final"
    OTHER_TIMES = "times"
    NEW_TIME = "retime"
    TOGETHER = "together"
    REVIEW = "review"
    BACK = "back"
    CONFIRM = "confirm"
    JOIN_WAITING = "wait"
    ERRAND = "errand"
    ADD_STAY = "stay"
    FOR_RIDER = "for"
    PAYER = "payer"
    WITHOUT_NOTE = "nonote"
    MEANT_AS = "meant"
    # One's rides
    RIDES = "rides"
    RIDE = "ride"
    ASK_CANCEL = "cancel?"
    CANCEL = "cancel"
    NEVER_LEFT = "neverleft"
    ASK_CHANGE = "change"
    CHANGE_TIME = "chtime"
    CHANGE_PARTY = "chparty"
    AGAIN = "again"
    WAY_BACK = "wayback"
    REBOOK = "rebook"
    CALENDAR = "ics"
    RETURN_TIMES = "returns"
    MOVE_RETURN = "return"
    REPEAT_DAYS = "weekdays"
    REPEAT_QUOTE = "repeat?"
    REPEAT = "repeat"
    TAKE_ROOM = "room"
    LEAVE_WAITING = "unwait"
    CHANGE_STAY = "chstay"
    NEARBY_TIMES = "nearby"
    CHANGE_TO = "chto"
    REPEAT_FOR_GOOD = "repeat!"
    STANDING = "standing"
    CHANGE_ONWARD = "onward"
    END_STANDING = "unstand"
    RETRY = "retry"
    ASK_NOTE = "note?"
    DROP_NOTE = "unnote"
    PHONE = "phone"
    ASK_PHONE = "phone?"
    DROP_PHONE = "unphone"
    NOT_COME = "notcome"
    NOT_COME_AT = "notcomeat"
    CHANGE_FURTHER_STAY = "chvia"
    ASK_PURPOSE = "purpose?"
    DROP_PURPOSE = "unpurpose"
    RIDE_HISTORY = "ridelog"
    MORE = "more"
    # Drivers
    SHEET = "sheet"
    JOB = "job"
    OPEN_JOB = "openjob"
    GOT_IT = "gotit"
    AT_PICKUP = "here"
    ASK_LATE = "late?"
    LATE = "late"
    ASK_NO_SHOW = "noshow?"
    NO_SHOW = "noshow"
    DONE = "done"
    AT_STOP = "atstop"
    ASK_ABSENT = "absent?"
    THERE_FOR_ABSENT = "there"
    ABSENT = "absent"
    ASK_LATE_ABOARD = "slow?"
    LATE_ABOARD = "slow"
    LATE_UNTIL = "until"
    LEAVING = "leaving"
    BREAKDOWN = "breakdown"
    # Admins
    FLEET = "fleet"
    VEHICLE = "vehicle"
    OUTAGE_START = "out"
    OUTAGE_END = "outend"
    OUTAGE_PREVIEW = "out?"
    TAKE_OUT = "takeout"
    PUT_BACK = "putback"
    PICK_POSITION = "where"
    POSITION_PREVIEW = "move?"
    RELOCATE = "move"
    BOOKINGS = "bookings"
    BOOKING = "booking"
    ASK_REASON = "reason"
    PICK_VEHICLE = "give?"
    GIVE_JOB = "give"
    ASK_GIVE_JOB = "giveto?"
    GIVE_JOB_AS_SEEN = "give!"
    ASK_CLOSE_DAY = "close"
    OPEN_DAY = "open"
    TIMELINE = "timeline"
    REPORT = "report"
    PEOPLE = "people"
    PERSON = "person"
    ANSWER_REQUEST = "approve"
    SET_ADMIN = "admin"
    PICK_DRIVEN = "drives?"
    SET_DRIVEN = "drives"
    ASK_REMOVE = "remove?"
    REMOVE = "remove"
    INVITES = "invites"
    INVITE_DRIVER = "invite"
    REVOKE = "revoke"
    HISTORY = "log"
    REMOVE_AS_SEEN = "remove!"
    SET_SECRETARY = "secretary"
    ASK_DEPARTMENT = "dept?"
    SET_DEPARTMENT = "dept"
    ASK_DRIVEN = "drives!"
    PICK_POSTED = "posted?"
    ASK_POSTING = "post?"
    FORM_WEEKDAYS = "formweek"
    FORM_DAY = "formday"
    POST = "post"
    END_POSTING = "unpost"
    RESERVE = "reserve"
    ASK_HIRE = "hire?"
    HIRE_SEATS = "hireseats"
    HIRE_HOME = "hirehome"
    HIRE_DRIVERS = "hiredrivers"
    HIRE = "hire"
    ACCOUNT = "account"
    SITE_WORKBOOK = "sitebook"
    APPLY_CHANGE = "apply"
    CHANGE_REMOVES = "removes"
    DISCARD_CHANGE = "discard"
    ASK_MATCH = "askmatch"
    MATCH = "match"
    TRAFFIC = "traffic"
    SLOW_DOWN = "slower"
    CANCEL_FOR_RIDER = "cancel!"
    CLOSE_DAY = "close!"
    ASK_MOVE = "retime?"
    ASK_SEARCH = "find"
    FOUND = "found"
    UNSERVED = "unserved"
    WAITLIST_ENTRY = "waiter"
    DROP_FROM_WAITLIST = "unwait!"
    ROOM_FOR_REFUSAL = "room?r"
    ROOM_FOR_WAITLISTED = "room?w"
    ROOM_FOR_DRAFT = "room?d"
    MAKE_ROOM = "room!"
    OPEN_BOOKING = "openbooking"
    ASK_ANSWER = "answer?"
    TRACKER = "tracker"
    RENEW_TRACKER = "tracker!"
    END_TRACKER = "untrack"
    RIDE_TIMES = "ridetimes"
    ASK_TIME = "ridetime?"
    BOOKING_HISTORY = "bookinglog"
    ASK_HIRE_DAYS = "hiredays?"
    SET_HIRE_DAYS = "hiredays"
    RATES = "rates"
    ASK_RATE = "rate?"
    ASK_ENTRY = "enter?"
    ENTRY_VEHICLES = "entercars"
    ENTER = "enter"
    STRIKE_OUT = "strike"
    ADD_PERSON = "person+"
    ASK_NAME = "name?"
    ASK_ANNOUNCE = "announce?"
    ANNOUNCE = "announce"


@dataclass(frozen=True)
class Button:
    label: str
    data: str


def button(label: str, action: Action, *arguments: Argument) -> Button:
    plain = label.unescape() if isinstance(label, Markup) else label
    return Button(plain, encode_tap(action, *arguments))


def encode_tap(action: Action, *arguments: Argument) -> str:
    return ":".join([action, *map(encoded, arguments)])


def encoded(argument: Argument) -> str:
    """Encode a button's argument.

    A name goes as its checksum: it may not fit in 64 bytes, and its place in the config may change.
    """
    match argument:
        case None:
            return ""
        case Draft():
            return f"{argument.id}.{argument.version}"
        case datetime():
            return str(int(argument.timestamp()) // 60)
        case date():
            return str(argument.toordinal())
        case str():
            return str(crc32(argument.encode()))
        case _:
            return str(int(argument))
