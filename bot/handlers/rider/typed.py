"""The booking dialogue, typed. Any message may answer any of its questions, or several."""

from dataclasses import replace
from datetime import UTC, date, datetime, timedelta

from bot import parsing
from bot.answers import Answers, Source, Step
from bot.handlers import enquiries, general, prompts
from bot.handlers.arguments import RideDraft
from bot.handlers.rider import booking, dialogue
from bot.handlers.turn import Turn, topic
from bot.views import problems
from bot.views.rider import offers
from bot.views.rider import standing as standing_view
from core.booking import habits
from core.dispatch.departments import match_spelling
from core.errors import Denial, Denied
from core.office import drafts
from core.office.roles import Role
from storage.tables import Booking, Draft, Standing

_ASKED = {
    Step.PARTY: "party",
    Step.TIME: "when",
    Step.DWELL: "stay",
    Step.NEXT_STOP: "destination",
    Step.NEXT_STAY: "stay",
    # Any text answers the next three. It is read only to see whether it is another request.
    Step.ADDRESS: "party",
    Step.DEPARTMENT: "party",
    Step.PURPOSE: "party",
    Step.OFFER: "reply",
}
_ANY_TEXT = {  # the longest answers
    Step.ADDRESS: prompts.LONGEST_TEXT // 2,
    Step.DEPARTMENT: prompts.LONGEST_NAME,
    Step.PURPOSE: prompts.LONGEST_REMARK,
}
_MOST_EDITABLE = 10
A_SENTENCE = 4  # words
FRESH_FOR = timedelta(minutes=15)  # after which a draft may have been forgotten


def book_command(turn: Turn, text: str) -> None:
    _begin(turn, _read(turn, text, Answers()))


def begin_for(turn: Turn, answers: Answers, request: str) -> None:
    """Begin a booking for the rider whom the answers name."""
    turn.typed_message = None  # an edit would be read with the name in it
    dialogue.begin(turn, answers, _note(turn, _read(turn, request, answers), answers) if request else None)


def takes_any_text(draft: Draft) -> bool:
    """Tell whether its question is one that any words answer."""
    return draft.kind == prompts.KIND or (
        draft.kind == dialogue.KIND and dialogue.read_answers(draft).step in _ANY_TEXT
    )


def answer(turn: Turn, draft: Draft | None, text: str) -> bool:
    """Take the text as part of a booking. Return False if it is none."""
    if draft and draft.kind == dialogue.KIND:
        _continue(turn, draft, dialogue.read_answers(draft), text)
        return True
    line = _read(turn, text)
    stations = len({match.names for match in line.places.values() if match.names})
    # A driver who names one place or a time is more likely reporting than booking.
    if stations > 1 or (Role.DRIVER not in turn.roles and (stations or (line.when and line.when.instants))):
        if stations == 1 and not line.when and len(text.split()) >= A_SENTENCE:
            enquiries.offer_to_pass_on_too(turn, text)
        _begin(turn, line)
    elif line.reply == "cancel":
        general.stop_command(turn, text)
    else:
        return False
    return True


def edit(turn: Turn, draft: Draft | None, text: str) -> None:
    """Read an edited message again at its original step, and apply the answers that now differ."""
    answers = dialogue.read_answers(draft) if draft and draft.kind == dialogue.KIND else Answers()
    source = answers.sources.get(turn.typed_message or 0)
    if not (draft and source):
        turn.show(problems.edit_too_late(turn.t), silent=True)
        return
    again = Answers.model_validate(source.before)
    problem = _note(turn, _read(turn, text, again), again)
    changes = {name: value for name, value in again.given().items() if value != source.after.get(name)}
    if changes.keys() & {"time", "dwells", "until"} and (again.dwells or again.until):
        changes |= {"dwell": None, "dwells": again.dwells, "until": again.until}
    if changes or problem:  # Telegram also reports edits that change nothing
        answers = Answers.model_validate(
            answers.given() | changes | {"sources": answers.sources | again.sources}
        )
        dialogue.proceed(turn, draft, answers, _keep_apart(turn, answers, Step.DESTINATION) or problem)


def _read(turn: Turn, text: str, answers: Answers | None = None) -> parsing.Line:
    if answers is None:
        return parsing.read_line(text, parsing.Context(turn.site, turn.said_at))
    time = min(answers.terms.out) if answers.terms and not answers.arrive_by else answers.time
    asked, day = _ASKED.get(answers.step, answers.step), _find_day_on_screen(turn, answers)
    context = parsing.Context(
        turn.site, turn.said_at, asked, day, time, answers.arrive_by, answers.dwell is not None
    )
    line = parsing.read_line(text, context)
    if answers.step is Step.OFFER and _is_whole(line) and not answers.is_a_change:  # it takes no old day
        return parsing.read_line(text, replace(context, day=None, arrive_by=False, has_stay=False))
    return line


def _is_whole(line: parsing.Line) -> bool:
    return line.places.keys() >= {"origin", "destination"} and bool(line.when and line.when.instants)


def _find_day_on_screen(turn: Turn, answers: Answers) -> date | None:
    """Return the day that a typed time belongs to.

    Return None if today is only shown and was not chosen: a time that has passed may then mean tomorrow.
    """
    if answers.time:
        day = turn.site.day_of(answers.time)
    else:
        day = answers.day or dialogue.choose_default_day(turn, dialogue.list_open_dates(turn))
    return day if answers.day or day != turn.site.day_of(turn.office.now) else None


def _begin(turn: Turn, line: parsing.Line) -> None:
    answers = Answers()
    dialogue.begin(turn, answers, _note(turn, line, answers))


def _continue(turn: Turn, draft: Draft, answers: Answers, text: str) -> None:
    line, at_offer = _read(turn, text, answers), answers.step is Step.OFFER
    is_stale = turn.said_at > draft.updated_at + FRESH_FOR
    if (
        (line.reply == "cancel" and answers.step not in _ANY_TEXT)
        or (at_offer and line.reply == "no")
        or parsing.means_stop(text)
    ):
        general.stop(turn, draft)
    elif answers.is_a_change and _may_be_another_ride(line, is_stale or answers.unclear is not None):
        _ask_which(turn, draft, answers, text)
    elif (at_offer or is_stale) and _is_whole(line):
        is_forgotten = at_offer and is_stale  # and with it whom it was for
        fresh = Answers() if is_forgotten else Answers(guest=answers.guest, colleague=answers.colleague)
        dialogue.proceed(turn, draft, fresh, _note(turn, line if at_offer else _read(turn, text), fresh))
    elif answers.step in _ANY_TEXT:
        _note_text(turn, draft, answers, text)
    elif answers.step in (Step.NEXT_STOP, Step.NEXT_STAY):
        dialogue.proceed(turn, draft, answers, _note_further_stay(turn, line, text, answers))
    elif at_offer and line.reply == "yes":
        _say_yes(turn, draft, answers)
    else:
        _go_on(turn, draft, answers, line, text)


def _go_on(turn: Turn, draft: Draft, answers: Answers, line: parsing.Line, text: str) -> None:
    if line == parsing.Line(reply=line.reply, accompanied=line.accompanied):  # it says nothing
        line = parsing.Line(unread=text, reason=parsing.Reason.NOT_UNDERSTOOD)
        if len(text.split()) >= A_SENTENCE and turn.typed_message:
            enquiries.offer_to_pass_on_too(turn, text)
    dialogue.proceed(turn, draft, answers, _note(turn, line, answers))


def _note_text(turn: Turn, draft: Draft, answers: Answers, text: str) -> None:
    if prompts.check_length(turn, text, _ANY_TEXT[answers.step]):
        text = " ".join(text.split())
        setattr(
            answers,
            answers.step,
            match_spelling(turn.office, text) if answers.step is Step.DEPARTMENT else text,
        )
        dialogue.proceed(turn, draft, answers)


def _may_be_another_ride(line: parsing.Line, is_stale: bool) -> bool:
    """Tell whether a line that is typed during a change may ask for a new ride.

    While the change is fresh, that takes two places, or a place and a time. Later, any place or time will do.
    """
    places = [match for match in line.places.values() if match.names]
    return len(places) > 1 or bool(places and line.when) or (is_stale and bool(places or line.when))


def _ask_which(turn: Turn, draft: Draft, answers: Answers, text: str) -> None:
    t, office = turn.t, turn.office
    if answers.replaces:
        changed = offers.describe_booked(t, office.find(Booking, answers.replaces))
    else:
        changed = standing_view.summary(t, office.find(Standing, answers.standing))
    answers.unclear, answers.terms, answers.terms_by_day = text, None, None
    drafts.advance(office, draft, answers)
    turn.show(offers.ask_which(t, draft, text, changed), topic(draft))


def choose_meaning(turn: Turn, draft: RideDraft, is_a_change: bool) -> None:
    answers = dialogue.read_answers(draft)
    if (text := answers.unclear) is None:
        raise Denied(Denial.OUTDATED)
    turn.typed_message = None
    if is_a_change:
        _go_on(turn, draft, answers, _read(turn, text, answers), text)
    else:
        _begin(turn, _read(turn, text))


def _note(turn: Turn, line: parsing.Line, answers: Answers) -> str | None:
    """Put what was understood into the answers, and return what was wrong with the rest."""
    before, step = answers.given(), answers.step
    problem = problems.unreadable(turn.t, line.reason, line.unread) if line.reason else None
    problem = _note_places(turn, line, answers) or problem
    if line.when:
        _note_when(turn, answers, line.when)
    if line.round_trip is not None:
        answers.round_trip = line.round_trip
    _note_stay(line, answers)
    if line.party is not None or line.more_people:
        party = (answers.passengers or 1) + line.more_people if line.party is None else line.party
        allowed = 1 <= party <= turn.site.limits.party
        answers.passengers = party if allowed else None
        problem = problem if allowed else problems.party_limit(turn.t)
    if line.weekdays is not None:
        _note_weekdays(turn, answers, line)
    # A request that comes with its time goes straight to the offer, which shows what was assumed.
    if step in (Step.ORIGIN, Step.DESTINATION) and line.when and line.when.instants:
        answers.round_trip = bool(answers.round_trip)
        party_in_doubt = line.accompanied or line.reason not in (None, parsing.Reason.NO_SUCH_STATION)
        if line.party is None and not line.more_people and not party_in_doubt:
            answers.passengers = answers.passengers or 1
    if (answers.dwells or answers.until) and step is not Step.DWELL:
        answers.final = answers.final or answers.origin
    answers.requoted = answers.requoted and answers.given() == before
    if turn.typed_message:
        answers.sources[turn.typed_message] = Source(before=before, after=answers.given())
        answers.sources = dict([*answers.sources.items()][-_MOST_EDITABLE:])
    return problem


def _note_stay(line: parsing.Line, answers: Answers) -> None:
    """Put the line's stay into the answers. A vague one is left open, so that it is asked for."""
    if line.stay_longer and answers.dwell is not None:
        answers.dwells = (max(answers.dwell + line.stay_longer, 0),)
        answers.dwell, answers.until = None, ()
    elif line.stay or line.until or line.stay_is_vague or line.round_trip is False:
        answers.dwell, answers.dwells, answers.until = None, line.stay, line.until


def _note_weekdays(turn: Turn, answers: Answers, line: parsing.Line) -> None:
    """Note the weekdays, and move a new ride to the first of them on or after its day."""
    site, weekdays = turn.site, line.weekdays or parsing.list_working_days(turn.site)
    answers.weekdays = sum(1 << day for day in weekdays)
    if answers.is_a_change or not answers.time:
        return
    local = answers.time.astimezone(site.zone)
    later = (local + timedelta(days=n) for n in range(7))
    answers.time = next(time for time in later if time.weekday() in weekdays).astimezone(UTC)
    answers.day = site.day_of(answers.time)


def _note_further_stay(turn: Turn, line: parsing.Line, text: str, answers: Answers) -> str | None:
    match = line.places.get("destination") if answers.step is Step.NEXT_STOP else None
    if match and match.sure and match.names[0] not in dialogue.list_stations(turn, answers):
        return problems.same_place(turn.t)
    if match and match.names:
        answers.next_stop = match.names[0] if match.sure else None
        answers.guesses[Step.NEXT_STOP] = () if match.sure else match.names
    stays = tuple(stay for stay in line.stay if stay <= dialogue.find_longest_stay(turn, answers))
    answers.next_stay, answers.dwells = (stays[0], ()) if len(stays) == 1 else (None, stays)
    return None if stays or (match and match.names) else problems.unreadable(turn.t, line.reason, text)


def _note_places(turn: Turn, line: parsing.Line, answers: Answers) -> str | None:
    origin = answers.origin
    for name, match in line.places.items():
        if match.names:
            setattr(answers, name, match.names[0] if match.sure else None)
            answers.guesses[Step(name)] = () if match.sure else match.names
    if origin and answers.final == origin and "final" not in line.places:
        answers.final = answers.origin
    turned = line.places.keys() == {"destination"} and answers.step is Step.OFFER
    return _keep_apart(turn, answers, Step.ORIGIN if turned else Step.DESTINATION)


def _keep_apart(turn: Turn, answers: Answers, to_ask: Step) -> str | None:
    if not answers.destination or answers.destination not in (answers.origin, answers.final):
        return None
    answers.final = None
    if answers.destination == answers.origin:
        setattr(answers, to_ask, None)
    return problems.same_place(turn.t)


def _note_when(turn: Turn, answers: Answers, when: parsing.When) -> None:
    times = tuple(map(_drop_seconds, when.instants))
    if times == (_drop_seconds(turn.said_at),) and not when.arrive_by:
        times = (habits.find_soonest_slot(turn.office),)
    answers.time, answers.times = (times[0], ()) if len(times) == 1 else (None, times)
    answers.days = when.days if len(when.days) > 1 else ()
    answers.day = turn.site.day_of(times[0]) if times else when.days[0]
    answers.arrive_by, answers.exact = when.arrive_by and not answers.is_errand, False


def _drop_seconds(time: datetime) -> datetime:
    return time.replace(second=0, microsecond=0)


def _say_yes(turn: Turn, draft: Draft, answers: Answers) -> None:
    """Confirm the offer on a typed "yes", unless the offer came after the word was typed."""
    if (
        (answers.terms or answers.terms_by_day is not None)
        and not answers.requoted
        and turn.said_at >= draft.updated_at.replace(microsecond=0)
    ):
        turn.answer_in(topic(draft))
        booking.confirm(turn, draft)
    else:
        dialogue.proceed(turn, draft, answers, offers.use_the_buttons(turn.t))
