"""An admin sends spreadsheets, looks at what they change, and applies it."""

from bot.handlers.turn import Turn
from bot.views.office import spreadsheets as view
from core.dispatch import site_changes
from core.dispatch.site_changes import Effect
from core.errors import InputError
from core.importing.change import Change
from core.office.notices import Notice
from core.office.previews import Preview, StalePreview

SUFFIXES = (
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".csv",
    ".tsv",
    ".json",
)  # for some, we can only say how to save it
TOPIC = "spreadsheets"


def setup_command(turn: Turn, _: str) -> None:
    turn.show(view.introduce(turn.t))


def send_workbook(turn: Turn) -> None:
    turn.send_later(Notice.SITE_WORKBOOK)


def file_sent(turn: Turn, name: str, file_id: str) -> None:
    _show_preview(turn, site_changes.add_file(turn.office, turn.person, name, file_id))


def _show_preview(turn: Turn, number: int, is_stale: bool = False) -> None:
    """Fetching the files and trying the change are slow, so they wait until the transaction is over."""
    turn.send_later(Notice.SPREADSHEETS, upload=number, is_stale=is_stale, edits=turn.tapped_message)


def show_outcome(
    turn: Turn, number: int, change: Change, outcome: Preview[Effect] | InputError, is_stale: bool
) -> None:
    site_changes.keep(turn.office, turn.person, change, number)
    if isinstance(outcome, InputError):
        turn.show(view.show_problems(turn.t, number, change, outcome), TOPIC)
    else:
        turn.show(view.show_preview(turn.t, number, change, outcome, is_stale), TOPIC)


def set_removes(turn: Turn, number: int, removes: bool) -> None:
    site_changes.set_removes(turn.office, turn.person, number, removes)
    _show_preview(turn, number)


def apply(turn: Turn, number: int, seen: int) -> None:
    try:
        site_changes.apply(
            turn.office, turn.person, site_changes.find_kept(turn.office, turn.person, number), seen
        )
    except (StalePreview, InputError):
        _show_preview(turn, number, is_stale=True)
    else:
        site_changes.forget(turn.office, turn.person, number)
        turn.show(view.applied(turn.t))


def discard(turn: Turn, number: int) -> None:
    site_changes.forget(turn.office, turn.person, number)
    turn.show(view.discarded(turn.t))
