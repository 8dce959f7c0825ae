"""The link to the board."""

from datetime import datetime

from bot.views.screen import Screen, bold
from bot.views.voice import Voice
from core.site.config import Telegram


def address(settings: Telegram, secret: str) -> str:
    return f"{settings.board_url or f'{settings.address}/board'}/{secret}"


def link(t: Voice, secret: str, expires_at: datetime) -> Screen:
    settings = t.site.telegram
    elsewhere = t("If it does not open from where you are, set <code>web_url</code> in the config.")
    return Screen(
        [
            bold(t("The live board")),
            address(settings, secret),
            "",
            t(
                "It works until {moment}. Keep it to yourself: it shows every ride.",
                moment=t.moment(expires_at),
            ),
            None if settings.board_url or settings.web_url else elsewhere,
            t("This board only shows. To work from it, sign in with /web."),
        ]
    )
