"""Spreadsheets in the chat: the preview of an import, and the site as a workbook."""

from collections.abc import Iterator, Sequence

from markupsafe import escape

from bot.views.buttons import Action, button
from bot.views.office.site_changes import Part, list_parts, tell_outcome
from bot.views.office.site_fields import say
from bot.views.screen import Row, Screen, bold, marked
from bot.views.voice import Voice
from core.dispatch import site_changes
from core.dispatch.site_changes import Effect
from core.errors import InputError
from core.importing.change import Change
from core.office.company import Company
from core.office.previews import Preview

MOST_LINES = 6  # of each part
MOST_LETTERS = 3000  # a message holds 4096


def introduce(t: Voice) -> Screen:
    lines: list[str] = [
        bold(t("Set-up")),
        t(
            "Send me spreadsheets of places, cars, people or travel times, as xlsx or CSV."
            " I will show what they change first."
        ),
    ]
    if t.site.telegram.listen:
        lines += [
            "",
            t("Hours, rules and all the rest are on these pages. /web signs you in."),
            f"{t.site.telegram.address}/setup",
        ]
    return Screen(lines, [[button(t("Download everything as one workbook"), Action.SITE_WORKBOOK)]])


def workbook_file(t: Voice) -> Screen:
    def make(company: Company) -> bytes:
        with company.snapshot() as office:
            return site_changes.export(office, t.persian)

    return Screen([t("Change what you like in it, and send it back.")], document=("ridebot-site.xlsx", make))


def show_preview(
    t: Voice, number: int, change: Change, preview: Preview[Effect], is_stale: bool = False
) -> Screen:
    effect = preview.effect
    lines = [
        t("Things have changed since you looked, so nothing was applied. This is what it would do now.")
        if is_stale
        else None,
        bold(t("What this changes")),
        *_fit(list_parts(t, change, effect, MOST_LINES)),
        "",
        tell_outcome(t, effect),
    ]
    apply = t("I have checked the questions. Apply") if effect.questions else t("Apply")
    rows = [
        [button(apply, Action.APPLY_CHANGE, number, preview.digest)] if effect else [],
        [button(t("Also remove what the lists leave out…"), Action.CHANGE_REMOVES, number, True)]
        if effect.absent or effect.staff.unlisted
        else [],
    ]
    return Screen(lines, rows + _list_ways_out(t, number, change))


def show_problems(t: Voice, number: int, change: Change, error: InputError) -> Screen:
    problems = [say(t, problem) for problem in error.problems]
    lines = [
        *_fit([Part(t("Nothing was changed"), problems)]),
        "",
        t("Send what is missing, or a corrected file under the same name. I will read them together."),
    ]
    return Screen(lines, _list_ways_out(t, number, change))


def _list_ways_out(t: Voice, number: int, change: Change) -> list[Row]:
    keep = [button(t("Remove nothing"), Action.CHANGE_REMOVES, number, False)] if change.removes else []
    return [keep, [button(t("Discard"), Action.DISCARD_CHANGE, number)]]


def _fit(parts: Sequence[Part]) -> Iterator[str]:
    """Give every part its title, which has its count, and its share of the letters that a message holds."""
    room = MOST_LETTERS - sum(len(part.title) for part in parts)
    for left, part in zip(range(len(parts), 0, -1), parts, strict=True):
        yield ""
        yield marked("⚠️", bold(part.title)) if part.is_warning else bold(part.title)
        kept = room - room // left
        for line in part.lines:
            if room - len(escape(line)) < kept:
                yield "…"
                break
            room -= len(escape(line))
            yield marked("•", line)


def applied(t: Voice) -> Screen:
    return Screen([t("✅ Applied. It holds from now on.")])


def discarded(t: Voice) -> Screen:
    return Screen([t("Nothing was changed")])
