"""What is said when something cannot be read, done or saved."""

from collections.abc import Iterable
from datetime import date

from markupsafe import Markup

from bot.parsing import Reason
from bot.views.general import book_button
from bot.views.screen import Screen, marked, shortened
from bot.views.voice import Voice
from core.errors import Denial, Denied


def not_understood(t: Voice) -> Screen:
    return Screen(
        [
            t("I did not understand that. /book starts a booking, and /help lists the rest."),
            t("If it is for a person, I can pass it on. If it cannot wait, call {office}."),
        ],
        [[book_button(t)]],
    )


def no_such_command(t: Voice) -> Screen:
    return Screen(
        [t("I did not understand that. /book starts a booking, and /help lists the rest.")],
        [[book_button(t)]],
    )


def text_only(t: Voice) -> Screen:
    return Screen([t("I can only read text and buttons. If it is for a person, I can pass it on.")])


def edit_too_late(t: Voice) -> Screen:
    return Screen(
        [t("That edit changed nothing. Send it as a new message, or use /rides to change a booked ride.")]
    )


def too_long(t: Voice, most: int) -> Screen:
    return Screen([t("Please write it in 1 to {most} characters.", most=most)])


def too_fast(t: Voice) -> str:
    return t("That is too many messages in a minute. Please wait a little and try again.")


def apology(t: Voice, reference: str) -> Screen:
    return Screen(
        [
            t(
                "Sorry, something went wrong, and nothing was changed. Please try again. "
                "Reference: {reference}",
                reference=reference,
            )
        ]
    )


def cannot_save(t: Voice) -> Screen:
    return Screen(
        [
            t(
                "Sorry, I cannot save anything right now, so nothing new is confirmed. "
                "I will answer as soon as I can."
            )
        ]
    )


def trouble(t: Voice, reference: str | None) -> Screen:
    if reference is None:
        return Screen(
            [
                t(
                    "⚠️ Another program is using this bot's token and taking its messages. "
                    "Stop it, or change the token."
                )
            ]
        )
    return Screen(
        [
            t(
                "⚠️ The bot hit an error. Its log has the details under {reference}. "
                "I report one error an hour at most.",
                reference=reference,
            )
        ]
    )


def denial(t: Voice, denied: Denied) -> str:
    limits, why = t.site.limits, denied.denial
    if denied.until and why is Denial.TOLD_LATER:
        return t(
            "You told the riders that you would be late. Give them until {time}.", time=t.time(denied.until)
        )
    if denied.until and why is Denial.NOT_DUE_YET:
        return t("Your car is due at {time}. Tell me if it has not come by then.", time=t.time(denied.until))
    if denied.until:
        return t("It is too early for that. It will work from {moment}.", moment=t.moment(denied.until))
    return {
        Denial.NOT_ALLOWED: t("That is not open to you. /help lists what is."),
        Denial.OUTDATED: t(
            "That button is old: things have moved on since. Use the latest message, or /help."
        ),
        Denial.STALE_PREVIEW: t("The bookings have changed since you looked. Please check again."),
        Denial.RIDE_CHANGED: t(
            "That ride has changed meanwhile, so I changed nothing. Please open it again."
        ),
        Denial.DAY_NOT_READY: t("I am still updating the plan of that day. Try again in a minute."),
        Denial.REASON_NEEDED: t("Please type the reason first. The riders will read it."),
        Denial.UNDER_WAY: t("That ride has already begun. If you are not on it, call {office}."),
        Denial.TOO_EARLY: t("It is too early for that. Try again when the time comes."),
        Denial.TOO_LATE_TO_UNDO: t("That has been undone already, or it is too late to."),
        Denial.CANNOT_UNDO: t("That cannot be undone: the seats have gone since. Please call {office}."),
        Denial.NOT_AT_THE_WHEEL: t(
            "Somebody else drives that car now. If it has broken down, call {office}."
        ),
        Denial.IMPOSSIBLE_TIME: t(
            "That cannot be: a ride leaves near its time and before it arrives, and both lie in the past."
        ),
        Denial.ALREADY_BOOKED: t("That ride has been booked since. It is not booked twice."),
        Denial.ALREADY_ON_RECORD: t("That ride is in the account already."),
        Denial.TOO_FEW_SEATS: t("That car has too few seats. Enter a ride for each car that the party took."),
        Denial.UNDO_LATER_FIRST: t("Something else has been reported of that car since. Undo that first."),
        Denial.PURPOSE_NEEDED: t("Here every ride needs a purpose or a project's code."),
        Denial.NO_ROOM: t("That time is no longer possible. Please choose another."),
        Denial.TOO_MANY_BOOKINGS: t(
            "You can hold {most} bookings at a time. Cancel one in /rides first.", most=limits.open_bookings
        ),
        Denial.PARTY_TOO_LARGE: party_limit(t),
        Denial.ADMIN_BY_CONFIG: t("This admin is named in the config file, and can only be changed there."),
        Denial.ALREADY_OUT: t("That vehicle is already out of service then."),
        Denial.RIDERS_ON_BOARD: t(
            "It has riders on board. Correct it once they have arrived, or take it out of service."
        ),
    }[why]


def lapsed(t: Voice) -> str:
    return t("Things have moved on since I asked, so I changed nothing. Please start again.")


def party_limit(t: Voice) -> str:
    return t("A booking is for 1 to {most} people.", most=t.site.limits.party)


def same_place(t: Voice) -> str:
    return t("A ride cannot end where it starts. Please choose another place.")


def ambiguous(t: Voice, readings: Iterable[str]) -> str:
    return t("That could be {readings}. Please write it more fully.", readings=Markup(" / ").join(readings))


def which_hour(t: Voice, day: date) -> str:
    return t("At what time on {day}? Please type it, such as 14:00.", day=t.day(day))


def words_do_not_confirm(t: Voice) -> str:
    return t(
        "Nothing has happened yet. Only the button confirms this, and I have not taken that word as the "
        "reason."
    )


def unreadable(t: Voice, reason: Reason | None, text: str) -> str:
    text = shortened(text, 60)
    match reason:
        case Reason.NO_SUCH_DATE:
            return t("There is no such date as “{text}”.", text=text)
        case Reason.NO_SUCH_TIME:
            return t("There is no such time as “{text}”.", text=text)
        case Reason.SKIPPED_BY_CLOCK_CHANGE:
            return t("The clocks skip “{text}” that night.", text=text)
        case Reason.CONTRADICTION:
            return t("The parts of “{text}” do not agree.", text=text)
        case Reason.NO_SUCH_STATION:
            return t("I know no place called “{text}”.", text=text)
        case Reason.MINUTES_OR_PARTY:
            return t("“{text}” could be minutes or people.", text=text)
        case Reason.TIME_OR_LENGTH:
            return t("“{text}” looks like a time of day. Please write how long you stay.", text=text)
        case _:
            return t("I did not understand “{text}”.", text=text)


def complaining(problem: str | None, screen: Screen) -> Screen:
    return Screen([marked("⚠️", problem), *screen.lines], screen.rows) if problem else screen


def rechecked(t: Voice, seen: int | None, preview: Screen) -> Screen:
    """Return the preview, with a warning that things have changed if an earlier one was `seen`."""
    changed = t("The bookings have changed since you looked. Please check again.")
    return complaining(None if seen is None else changed, preview)
