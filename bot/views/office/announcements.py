"""Writing an announcement, and reading one."""

from bot.views.buttons import Action, button
from bot.views.rider.questions import navigation
from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.dispatch.announcements import Audience, Readers
from core.office.previews import Preview
from storage.tables import Draft

NAMES_SHOWN = 15


def _name_audiences(t: Voice) -> dict[Audience, str]:
    return {
        Audience.RIDERS: t("Today's riders"),
        Audience.DRIVERS: t("The drivers"),
        Audience.EVERYBODY: t("Everybody"),
    }


def ask_text(t: Voice, draft: Draft) -> Screen:
    lines = [bold(t("What is the announcement?")), t("Type it. You will then choose who gets it.")]
    return Screen(lines, [navigation(t, draft, None)])


def ask_audience(t: Voice, draft: Draft, text: str) -> Screen:
    rows = [[button(name, Action.ASK_ANNOUNCE, draft, one)] for one, name in _name_audiences(t).items()]
    lines = [*announcement(t, text).lines, "", bold(t("Who is it for?"))]
    return Screen(lines, [*rows, navigation(t, draft, None)])


def ask_to_send(t: Voice, draft: Draft, text: str, audience: Audience, preview: Preview[Readers]) -> Screen:
    count = t.people(len(preview.effect.people))
    lines = [
        *announcement(t, text).lines,
        "",
        bold(t("{audience}: {people}", audience=_name_audiences(t)[audience], people=count)),
        _warn_of_unreached(t, preview.effect),
    ]
    send = (
        [button(t("📢 Send it"), Action.ANNOUNCE, draft, audience, preview.digest)]
        if preview.effect.people
        else []
    )
    others = [
        button(name, Action.ASK_ANNOUNCE, draft, one)
        for one, name in _name_audiences(t).items()
        if one != audience
    ]
    return Screen(lines, [send, others, navigation(t, draft, None)])


def sent(t: Voice, text: str, readers: Readers) -> Screen:
    to = t("Sent to {people}.", people=t.people(len(readers.people)))
    return Screen([*announcement(t, text).lines, "", bold(to), _warn_of_unreached(t, readers)])


def _warn_of_unreached(t: Voice, readers: Readers) -> str | None:
    names = [one.name for one in readers.unreached]
    shown = t.listed([*names[:NAMES_SHOWN], *["…"] * (len(names) > NAMES_SHOWN)])
    warning = t("⚠️ Neither Telegram nor an open page reaches these, so call them: {names}", names=shown)
    return warning if names else None


def announcement(t: Voice, text: str) -> Screen:
    return Screen([bold(t("📢 From the transport office")), *map(t.name, text.split("\n"))])
