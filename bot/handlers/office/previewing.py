"""Previews that take long to work out. Like a quote, they are made on a snapshot and shown afterwards."""

from datetime import date
from typing import Any

from bot.handlers import prompts
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn, topic
from bot.views import general, problems
from bot.views.office import overruling as view
from bot.views.screen import Screen
from bot.views.voice import Voice
from core.booking.trip_request import TripRequest
from core.dispatch import days, refusals
from core.errors import Denied
from core.office import drafts
from core.office.company import Company
from core.office.notices import Notice
from core.office.office import Office
from core.office.rides import list_named_bookings
from storage.outbox import Channel
from storage.tables import Draft, Person


def ask_later(turn: Turn, prompt: Prompt, seen: int | None) -> None:
    """Open the prompt, and queue its preview. `seen` is the digest of an earlier one that is outdated."""
    prompts.drop(turn)
    draft = drafts.begin(turn.office, turn.person, prompts.KIND, prompt)
    turn.send_later(Notice.PREVIEW, edits=turn.tapped_message, draft=draft.id, seen=seen)


def make_preview(company: Company, facts: dict[str, Any]) -> Screen | None:
    with company.snapshot() as office:
        if not (draft := office.get(Draft, facts["draft"])):
            return None
        admin, prompt = office.find(Person, draft.person_id), Prompt.model_validate(draft.data)
        t = Voice(office.site, admin.chosen_language, admin.telegram_language)
        try:
            if prompt.question is Question.CLOSE_REASON and prompt.day:
                screen = _preview_closing(office, t, admin, draft, prompt.day, prompt.text)
            else:
                assert prompt.wish
                name = prompt.wish.guest or office.find(Person, prompt.person).name
                screen = _preview_room(office, t, admin, draft, prompt.wish, name, prompt.text)
        except Denied as denied:
            return general.plain(problems.denial(t, denied))
        return problems.rechecked(t, facts["seen"], screen)


def show_preview(office: Office, channel: Channel, facts: dict[str, Any], screen: Screen) -> None:
    """Show it, unless its admin has gone on to something else."""
    if draft := office.get(Draft, facts["draft"]):
        turn = Turn(office, office.find(Person, draft.person_id), channel, None, office.now, facts["edits"])
        turn.show(screen, topic(draft))


def _preview_closing(
    office: Office, t: Voice, admin: Person, draft: Draft, day: date, reason: str | None
) -> Screen:
    preview, waiting = days.preview_closing(office, admin, day), len(days.list_waitlisted(office, day))
    return view.ask_close(
        t, draft, day, list_named_bookings(office, preview.effect[::-1]), waiting, reason, preview.digest
    )


def _preview_room(
    office: Office, t: Voice, admin: Person, draft: Draft, request: TripRequest, name: str, reason: str | None
) -> Screen:
    previews = refusals.preview_room(office, admin, request)
    ways = [preview.effect for preview in previews]
    numbers = sorted(
        {number for way in ways for number in (*way.moved, *(ride.booking for ride in way.lost))}
    )
    others = dict(zip(numbers, list_named_bookings(office, numbers), strict=True))
    return view.ways(t, draft, name, request, previews, others, reason)
