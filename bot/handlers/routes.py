"""Every command and every button, with the role that it needs. Owners are checked by the use cases."""

import re
from collections.abc import Callable

from bot import parsing
from bot.handlers import browser, enquiries, general, prompts, trouble, undoing
from bot.handlers.arguments import read_arguments
from bot.handlers.driver import jobs as driver
from bot.handlers.driver import sharing
from bot.handlers.office import (
    account,
    announcements,
    board,
    corrections,
    crews,
    day_bookings,
    entries,
    fleet,
    hires,
    overruling,
    people,
    reports,
    spreadsheets,
    staff,
    trackers,
    traffic,
)
from bot.handlers.prompts import Prompt, Question
from bot.handlers.rider import booking, contact, guests, rides, standing, typed
from bot.handlers.turn import Turn
from bot.views import general as view
from bot.views import problems
from bot.views.browser import LINK_PAYLOAD
from bot.views.buttons import Action
from core.dispatch import members
from core.errors import Denial, Denied
from core.office import drafts
from core.office.roles import Role, require
from core.tracking.sightings import Fix
from storage.tables import Draft


def _start(turn: Turn, payload: str) -> None:
    """Follow a start link: to a ride or a vehicle, to connect an account, or else as an invitation."""
    if link := re.fullmatch(r"(booking|vehicle)-(\d+)", payload):
        on_tap(turn, ":".join(link.groups()))
    elif re.fullmatch(f"{LINK_PAYLOAD}[0-9a-f]{{40}}", payload):
        browser.connect_telegram(turn, payload.removeprefix(LINK_PAYLOAD))
    else:
        general.start(turn, payload)


COMMANDS: dict[Role, dict[str, Callable[[Turn, str], None]]] = {
    Role.ANYONE: {"start": _start},
    Role.EMPLOYEE: {
        "help": general.show_help,
        "language": general.ask_language,
        "cancel": general.stop_command,
        "book": guests.book_command,
        "rides": rides.rides_command,
        "web": browser.web_command,
        "phone": contact.phone_command,
    },
    Role.DRIVER: {"today": driver.today_command},
    Role.SECRETARY: {"guest": guests.guest_command},
    Role.ADMIN: {
        "fleet": fleet.fleet_command,
        "bookings": day_bookings.bookings_command,
        "find": day_bookings.find_command,
        "requests": overruling.requests_command,
        "timeline": reports.timeline_command,
        "report": reports.report_command,
        "traffic": traffic.traffic_command,
        "board": board.board_command,
        "account": account.account_command,
        "announce": announcements.announce_command,
        "people": people.people_command,
        "invite": people.invite_command,
        "setup": spreadsheets.setup_command,
        "log": people.log_command,
    },
}

Buttons = dict[Action, Callable[..., None]]

_OPEN: Buttons = {Action.ASK_ACCESS: general.ask_for_access}
_RIDING: Buttons = {
    Action.LANGUAGE: general.choose_language,
    Action.STOP: general.stop,
    Action.UNDO: undoing.undo,
    Action.SIGN_IN_LINK: browser.make_link,
    Action.SIGN_OUT: browser.sign_out,
    Action.CONNECT_TELEGRAM: browser.offer_telegram,
    Action.PAYER: booking.choose_payer,
    Action.WITHOUT_NOTE: booking.leave_out_note,
    Action.MEANT_AS: typed.choose_meaning,
    Action.BOOK: booking.book,
    Action.STATION: booking.choose_station,
    Action.STATION_PAGE: booking.show_station_page,
    Action.PARTY: booking.choose_party,
    Action.DAY: booking.choose_day,
    Action.OTHER_DAY: booking.list_days,
    Action.ARRIVE_BY: booking.choose_arrive_by,
    Action.TIME: booking.choose_time,
    Action.EXACT_TIME: booking.choose_exact_time,
    Action.ONE_WAY: booking.choose_one_way,
    Action.ROUND_TRIP: booking.choose_round_trip,
    Action.QUICK_ROUND_TRIP: booking.choose_quick_round_trip,
    Action.DWELL: booking.choose_dwell,
    Action.OTHER_FINAL: booking.ask_final,
    Action.OTHER_TIMES: booking.list_other_times,
    Action.NEW_TIME: booking.ask_time,
    Action.TOGETHER: booking.choose_together,
    Action.REVIEW: booking.review,
    Action.BACK: booking.go_back,
    Action.CONFIRM: booking.confirm,
    Action.JOIN_WAITING: booking.join_waiting_list,
    Action.ERRAND: booking.choose_errand,
    Action.ADD_STAY: booking.add_stay,
    Action.RIDES: rides.list_rides,
    Action.RIDE: rides.show_ride,
    Action.MORE: rides.show_more,
    Action.ASK_CANCEL: rides.ask_cancel,
    Action.CANCEL: rides.cancel,
    Action.NEVER_LEFT: rides.cancel_never_left,
    Action.ASK_CHANGE: rides.ask_change,
    Action.CHANGE_TIME: rides.change_time,
    Action.CHANGE_PARTY: rides.change_party,
    Action.CHANGE_STAY: rides.change_stay,
    Action.CHANGE_FURTHER_STAY: rides.change_further_stay,
    Action.RIDE_HISTORY: rides.show_history,
    Action.NEARBY_TIMES: rides.list_nearby_times,
    Action.CHANGE_TO: rides.change_to,
    Action.AGAIN: rides.book_again,
    Action.WAY_BACK: rides.book_way_back,
    Action.REBOOK: rides.rebook,
    Action.CALENDAR: rides.send_calendar,
    Action.RETURN_TIMES: rides.list_return_times,
    Action.MOVE_RETURN: rides.move_return,
    Action.REPEAT_DAYS: standing.choose_weekdays,
    Action.REPEAT_QUOTE: standing.quote_days,
    Action.REPEAT: standing.confirm,
    Action.REPEAT_FOR_GOOD: standing.confirm_for_good,
    Action.STANDING: standing.show,
    Action.CHANGE_ONWARD: standing.change_onward,
    Action.END_STANDING: standing.end,
    Action.RETRY: standing.retry,
    Action.ASK_NOTE: contact.ask_note,
    Action.DROP_NOTE: contact.drop_note,
    Action.ASK_PURPOSE: contact.ask_purpose,
    Action.DROP_PURPOSE: contact.drop_purpose,
    Action.PHONE: contact.show_phone,
    Action.ASK_PHONE: contact.ask_phone,
    Action.DROP_PHONE: contact.drop_phone,
    Action.NOT_COME: rides.report_not_come,
    Action.NOT_COME_AT: rides.report_not_come_at,
    Action.PASS_ON: enquiries.pass_on,
    Action.TAKE_ROOM: rides.take_room,
    Action.LEAVE_WAITING: rides.leave_waiting_list,
}
_DRIVING: Buttons = {
    Action.SHEET: driver.show_sheet,
    Action.JOB: driver.show_job,
    Action.OPEN_JOB: driver.open_job,
    Action.GOT_IT: driver.acknowledge,
    Action.AT_PICKUP: driver.arrive_at_next,
    Action.AT_STOP: driver.arrive,
    Action.ASK_LATE: driver.ask_late,
    Action.LATE: driver.run_late,
    Action.ASK_LATE_ABOARD: driver.ask_late_aboard,
    Action.LATE_ABOARD: driver.run_late_aboard,
    Action.ASK_NO_SHOW: driver.ask_no_show_at_last,
    Action.NO_SHOW: driver.report_no_show_at_last,
    Action.ASK_ABSENT: driver.ask_no_show,
    Action.THERE_FOR_ABSENT: driver.ask_no_show_there,
    Action.ABSENT: driver.report_no_show,
    Action.LATE_UNTIL: driver.run_late_until,
    Action.LEAVING: driver.leave,
    Action.BREAKDOWN: driver.break_down,
    Action.DONE: driver.finish,
}
_DISPATCHING: Buttons = {
    Action.FLEET: fleet.show_fleet,
    Action.VEHICLE: fleet.show_vehicle,
    Action.OUTAGE_START: fleet.ask_outage_start,
    Action.OUTAGE_END: fleet.ask_outage_end,
    Action.OUTAGE_PREVIEW: fleet.preview_outage,
    Action.TAKE_OUT: fleet.take_out,
    Action.PUT_BACK: fleet.put_back,
    Action.PICK_POSITION: fleet.ask_position,
    Action.POSITION_PREVIEW: fleet.preview_position,
    Action.RELOCATE: fleet.relocate,
    Action.BOOKINGS: day_bookings.list_bookings,
    Action.BOOKING: day_bookings.show_booking,
    Action.ASK_REASON: overruling.ask_reason,
    Action.CANCEL_FOR_RIDER: overruling.cancel,
    Action.ASK_MOVE: overruling.ask_move,
    Action.UNSERVED: overruling.list_unserved,
    Action.WAITLIST_ENTRY: overruling.show_waitlisted,
    Action.DROP_FROM_WAITLIST: overruling.drop_from_waitlist,
    Action.ROOM_FOR_REFUSAL: overruling.ask_room_for_refusal,
    Action.ROOM_FOR_WAITLISTED: overruling.ask_room_for_waitlisted,
    Action.ROOM_FOR_DRAFT: overruling.ask_room_for_draft,
    Action.MAKE_ROOM: overruling.make_room,
    Action.ASK_SEARCH: day_bookings.ask_search,
    Action.FOUND: day_bookings.turn_found,
    Action.PICK_VEHICLE: day_bookings.pick_vehicle,
    Action.ASK_GIVE_JOB: day_bookings.ask_give_job,
    Action.GIVE_JOB: day_bookings.give_job,
    Action.GIVE_JOB_AS_SEEN: day_bookings.give_job_as_seen,
    Action.ASK_CLOSE_DAY: overruling.ask_close_day,
    Action.CLOSE_DAY: overruling.close_day,
    Action.OPEN_DAY: day_bookings.open_day,
    Action.TIMELINE: reports.send_timeline,
    Action.REPORT: reports.send_report,
    Action.PEOPLE: people.list_people,
    Action.PERSON: people.show_person,
    Action.ADD_PERSON: people.ask_new_person,
    Action.ASK_NAME: people.ask_name,
    Action.ASK_ANNOUNCE: announcements.choose_audience,
    Action.ANNOUNCE: announcements.send,
    Action.ANSWER_REQUEST: people.answer_request,
    Action.SET_ADMIN: people.set_admin,
    Action.PICK_DRIVEN: crews.pick_driven,
    Action.SET_DRIVEN: people.set_vehicle,
    Action.ASK_REMOVE: people.ask_remove,
    Action.REMOVE: people.remove,
    Action.INVITES: people.list_invites,
    Action.INVITE_DRIVER: people.invite_driver,
    Action.REVOKE: people.revoke,
    Action.HISTORY: people.show_history,
    Action.REMOVE_AS_SEEN: people.remove_as_seen,
    Action.SET_SECRETARY: people.set_secretary,
    Action.ASK_DEPARTMENT: people.ask_department,
    Action.SET_DEPARTMENT: people.set_department,
    Action.ASK_DRIVEN: crews.ask_driven,
    Action.PICK_POSTED: crews.pick_posted,
    Action.ASK_POSTING: crews.ask_posting,
    Action.FORM_WEEKDAYS: crews.choose_weekdays,
    Action.FORM_DAY: hires.choose_day,
    Action.POST: crews.post,
    Action.END_POSTING: crews.end_posting,
    Action.RESERVE: crews.reserve,
    Action.ASK_HIRE: hires.ask_hire,
    Action.HIRE_SEATS: hires.choose_seats,
    Action.HIRE_HOME: hires.choose_home,
    Action.HIRE_DRIVERS: hires.list_drivers,
    Action.HIRE: hires.hire,
    Action.ASK_HIRE_DAYS: hires.ask_days,
    Action.SET_HIRE_DAYS: hires.set_days,
    Action.RATES: hires.show_rates,
    Action.ASK_RATE: hires.ask_rate,
    Action.ASK_ENTRY: entries.ask_rider,
    Action.ENTRY_VEHICLES: entries.list_vehicles,
    Action.ENTER: entries.enter,
    Action.STRIKE_OUT: entries.strike_out,
    Action.BOOKING_HISTORY: day_bookings.show_history,
    Action.TRAFFIC: traffic.show_traffic,
    Action.SLOW_DOWN: traffic.slow_down,
    Action.OPEN_BOOKING: day_bookings.open_booking,
    Action.ASK_ANSWER: enquiries.ask_answer,
    Action.TRACKER: trackers.show_tracker,
    Action.RENEW_TRACKER: trackers.renew_secret,
    Action.END_TRACKER: trackers.disconnect,
    Action.RIDE_TIMES: corrections.list_times,
    Action.ASK_TIME: corrections.ask_time,
    Action.ACCOUNT: account.send_account,
    Action.SITE_WORKBOOK: spreadsheets.send_workbook,
    Action.APPLY_CHANGE: spreadsheets.apply,
    Action.CHANGE_REMOVES: spreadsheets.set_removes,
    Action.DISCARD_CHANGE: spreadsheets.discard,
    Action.ASK_MATCH: staff.ask_row,
    Action.MATCH: staff.match,
}
BUTTONS: dict[Role, Buttons] = {
    Role.ANYONE: _OPEN,
    Role.EMPLOYEE: _RIDING,
    Role.DRIVER: _DRIVING,
    Role.SECRETARY: {Action.FOR_RIDER: guests.choose_rider},
    Role.ADMIN: _DISPATCHING,
}

# What works on a site that has no places or no cars yet
_COMMANDS_BEFORE_SET_UP = {"start", "help", "language", "cancel", "web", "setup", "log"}
_BUTTONS_BEFORE_SET_UP = {
    *(Action.ASK_ACCESS, Action.ANSWER_REQUEST, Action.LANGUAGE, Action.HISTORY),
    *(Action.SIGN_IN_LINK, Action.SIGN_OUT, Action.CONNECT_TELEGRAM),
    *(Action.SITE_WORKBOOK, Action.APPLY_CHANGE, Action.CHANGE_REMOVES, Action.DISCARD_CHANGE),
}

_TYPED_ANSWERS: dict[Question, tuple[Role, Callable[[Turn, Prompt, str], None]]] = {
    Question.NOTE: (Role.EMPLOYEE, contact.remark_typed),
    Question.PURPOSE: (Role.EMPLOYEE, contact.remark_typed),
    Question.DELAY: (Role.DRIVER, driver.delay_typed),
    Question.GUEST: (Role.SECRETARY, guests.guest_typed),
    Question.SEARCH: (Role.ADMIN, day_bookings.search_typed),
    Question.CANCEL_REASON: (Role.ADMIN, overruling.reason_typed),
    Question.CLOSE_REASON: (Role.ADMIN, overruling.reason_typed),
    Question.MOVE_REASON: (Role.ADMIN, overruling.reason_typed),
    Question.ROOM_REASON: (Role.ADMIN, overruling.reason_typed),
    Question.OUTAGE_START: (Role.ADMIN, fleet.outage_typed),
    Question.OUTAGE_END: (Role.ADMIN, fleet.outage_typed),
    Question.POSTING: (Role.ADMIN, crews.posting_typed),
    Question.HIRE: (Role.ADMIN, hires.hire_typed),
    Question.HIRE_DAYS: (Role.ADMIN, hires.days_typed),
    Question.RATE: (Role.ADMIN, hires.rate_typed),
    Question.DEPARTMENT: (Role.ADMIN, people.department_typed),
    Question.NAME: (Role.ADMIN, people.name_typed),
    Question.STAFF_ROW: (Role.ADMIN, staff.row_typed),
    Question.ANNOUNCEMENT: (Role.ADMIN, announcements.text_typed),
    Question.ANSWER: (Role.ADMIN, enquiries.answer_typed),
    Question.DEPARTURE: (Role.ADMIN, corrections.time_typed),
    Question.ARRIVAL: (Role.ADMIN, corrections.time_typed),
}


def on_text(turn: Turn, text: str) -> None:
    """Route a typed message: a command, a report of trouble, an answer to a prompt, or else a booking."""
    if text.startswith("/"):
        _on_command(turn, text)
        return
    require(Role.EMPLOYEE in turn.roles)
    if _refuse_before_set_up(turn):
        return
    draft = drafts.find_current(turn.office, turn.person)
    open_kind = draft.kind if draft and prompts.is_recent(turn, draft) else None
    if not (open_kind and draft and typed.takes_any_text(draft)) and guests.book_for_caller(turn, text):
        return
    if open_kind == prompts.KIND and draft and trouble.is_worse_than_a_delay(draft, text):
        prompts.drop(turn)
        open_kind = None
    if open_kind != prompts.KIND and trouble.read_trouble(turn, text, is_booking=open_kind is not None):
        return
    if draft and open_kind == prompts.KIND:
        _answer_prompt(turn, draft, text)
    elif draft and draft.kind == prompts.KIND:
        _read_after_expired_prompt(turn, text)
    elif not typed.answer(turn, draft, text):
        enquiries.offer_to_pass_on(turn, problems.not_understood(turn.t), text)


def _answer_prompt(turn: Turn, draft: Draft, text: str) -> None:
    prompt = Prompt.model_validate(draft.data)
    role, handler = _TYPED_ANSWERS[prompt.question]
    require(role in turn.roles or Role.ADMIN in turn.roles)
    if parsing.means_stop(text):
        general.stop(turn, draft)
    else:
        handler(turn, prompt, text)


def _read_after_expired_prompt(turn: Turn, text: str) -> None:
    """Read a line that names a place as a new request. Any other is probably the answer, too late."""
    prompts.drop(turn)
    places = parsing.read_line(text, parsing.Context(turn.site, turn.said_at)).places.values()
    if not (any(match.sure for match in places) and typed.answer(turn, None, text)):
        raise Denied(Denial.OUTDATED)


def _refuse_before_set_up(turn: Turn) -> bool:
    """If the site is not set up yet, say so and return True."""
    if not turn.site.is_set_up:
        turn.leave_message()
        turn.show(view.not_set_up(turn.t, turn.roles))
    return not turn.site.is_set_up


def _on_command(turn: Turn, text: str) -> None:
    word, *rest = text.split(maxsplit=1)
    name = word[1:].partition("@")[0].lower()
    if name != "cancel":
        prompts.drop(turn)
    for role, commands in COMMANDS.items():
        if name in commands:
            require(role in turn.roles)
            if name in _COMMANDS_BEFORE_SET_UP or not _refuse_before_set_up(turn):
                turn.office.doing = f"/{name}"
                commands[name](turn, "".join(rest))
            return
    require(Role.EMPLOYEE in turn.roles)
    turn.show(problems.no_such_command(turn.t))


def on_edit(turn: Turn, text: str) -> None:
    require(Role.EMPLOYEE in turn.roles)
    if not _refuse_before_set_up(turn):
        typed.edit(turn, drafts.find_current(turn.office, turn.person), re.sub(r"(?i)^/book\S*", "", text))


def on_contact(turn: Turn, owner: int | None, phone: str) -> None:
    contact.take_contact(turn, owner, phone)


def on_location(turn: Turn, fix: Fix | None) -> None:
    if Role.DRIVER in turn.roles:
        sharing.take_location(turn, fix)
    else:
        on_attachment(turn, "")


def on_file(turn: Turn, name: str, file_id: str, caption: str) -> None:
    if Role.ADMIN in turn.roles and name.lower().endswith(spreadsheets.SUFFIXES):
        spreadsheets.file_sent(turn, name, file_id)
    else:
        on_attachment(turn, caption)


def on_attachment(turn: Turn, caption: str) -> None:
    require(Role.EMPLOYEE in turn.roles)
    if not _refuse_before_set_up(turn):
        enquiries.offer_to_pass_on(turn, problems.text_only(turn.t), caption, turn.typed_message)


def on_tap(turn: Turn, data: str) -> None:
    """Route a button's `code:argument:…` to its handler, after checking the role and the arguments."""
    code, *parts = data.split(":")
    for role, buttons in BUTTONS.items():
        if code in buttons:
            # An admin may act for any driver.
            require(role in turn.roles or Role.ADMIN in turn.roles)
            if code not in _BUTTONS_BEFORE_SET_UP and _refuse_before_set_up(turn):
                return
            handler = buttons[Action(code)]
            arguments = read_arguments(turn, handler, parts)
            # A draft's button either stops that draft, or shows that no prompt has taken its place.
            if not any(isinstance(argument, Draft) for argument in arguments):
                prompts.drop(turn)
            turn.office.doing = code
            handler(turn, *arguments)
            return
    require(Role.EMPLOYEE in turn.roles)
    raise Denied(Denial.OUTDATED)


def on_denial(turn: Turn, denied: Denied, tapped: bool) -> None:
    """Say why it was denied. A stranger learns only how to get in."""
    if denied.denial is not Denial.DAY_NOT_READY:  # which asks them to try the same again
        prompts.drop(turn)  # the denial has undone the first drop
    if Role.EMPLOYEE not in turn.roles:
        turn.leave_message()
        if members.find(turn.office, turn.person.id):
            turn.show(view.access_asked(turn.t))
        else:
            general.show_ways_in(turn)
    elif tapped:
        turn.toast = problems.denial(turn.t, denied)
    elif denied.denial is Denial.OUTDATED:
        turn.show(view.plain(problems.lapsed(turn.t)))
    else:
        turn.show(view.plain(problems.denial(turn.t, denied)))
