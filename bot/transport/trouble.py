"""Errors: what stops the bot, what goes to the log, and what the admins hear."""

import logging
import os
import secrets
from datetime import timedelta

from telegram.error import RetryAfter

from core.office.notices import Notice, tell
from core.office.office import Office
from core.office.roles import list_admins

log = logging.getLogger("ridebot")
os.environ.setdefault("PTB_TIMEDELTA", "1")  # or the library warns whenever it reads a retry_after

TOKEN_REFUSED = "Telegram refuses the token in RIDEBOT_TOKEN. Copy it again from @BotFather."


def log_error(doing: str, error: BaseException) -> str:
    """Log the error, and return the reference under which it is logged."""
    reference = secrets.token_hex(3).upper()
    log.error("[%s] Failed while %s", reference, doing, exc_info=error)
    return reference


def alert_admins(office: Office, reference: str | None) -> None:
    """Tell the admins of an error, once an hour at most. No reference means a second poller is at work."""
    if office.first_time(f"trouble:{reference is None}:{office.now:%Y%m%d%H}"):
        tell(office, list_admins(office), Notice.TROUBLE, reference=reference)


def pause_after(error: BaseException, failures: int) -> float:
    """Return the seconds to wait: as Telegram says, or else doubling up to half a minute."""
    if isinstance(error, RetryAfter):
        told = error.retry_after
        return told.total_seconds() if isinstance(told, timedelta) else told
    return float(min(0.5 * 2 ** min(failures, 10), 30))


class Redacting(logging.Formatter):
    """A log formatter that hides the bot's token, which is in every URL and so in many tracebacks."""

    def __init__(self, token: str) -> None:
        super().__init__("%(asctime)s %(levelname)s %(message)s")
        self._secret = token.partition(":")[2] or token

    def format(self, record: logging.LogRecord) -> str:
        return super().format(record).replace(self._secret, "<token>")


def start_logging(token: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(Redacting(token))
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
