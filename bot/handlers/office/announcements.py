"""An announcement: its text, who gets it, a preview, and Send."""

from bot.handlers import prompts
from bot.handlers.arguments import PromptDraft
from bot.handlers.prompts import Prompt, Question
from bot.handlers.turn import Turn
from bot.views.office import announcements as view
from bot.views.problems import rechecked
from core.dispatch import announcements
from core.dispatch.announcements import Audience
from core.errors import Denial, Denied
from core.office.previews import StalePreview
from storage.tables import Draft


def announce_command(turn: Turn, text: str) -> None:
    prompt = Prompt(question=Question.ANNOUNCEMENT)
    if text:
        text_typed(turn, prompt, text)
    else:
        prompts.ask(turn, prompt, lambda draft: view.ask_text(turn.t, draft))


def text_typed(turn: Turn, prompt: Prompt, text: str) -> None:
    if prompts.check_length(turn, text, announcements.LONGEST_TEXT):
        prompt.text = text
        prompts.ask(turn, prompt, lambda draft: view.ask_audience(turn.t, draft, text))


def choose_audience(turn: Turn, draft: PromptDraft, audience: Audience) -> None:
    _show_preview(turn, _read_text(draft), audience, None)


def send(turn: Turn, draft: PromptDraft, audience: Audience, seen: int) -> None:
    text = _read_text(draft)
    try:
        readers = announcements.send_announcement(
            turn.office, turn.person, audience, text, seen, turn.telegram_is_down
        )
    except StalePreview:
        _show_preview(turn, text, audience, seen)
    else:
        prompts.drop(turn)
        turn.show(view.sent(turn.t, text, readers))


def _read_text(draft: Draft) -> str:
    if not (text := prompts.read_prompt(draft, Question.ANNOUNCEMENT).text):
        raise Denied(Denial.OUTDATED)
    return text


def _show_preview(turn: Turn, text: str, audience: Audience, seen: int | None) -> None:
    preview = announcements.preview_announcement(turn.office, turn.person, audience, turn.telegram_is_down)
    t, prompt = turn.t, Prompt(question=Question.ANNOUNCEMENT, text=text)
    prompts.ask(turn, prompt, lambda d: rechecked(t, seen, view.ask_to_send(t, d, text, audience, preview)))
