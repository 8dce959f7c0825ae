"""The Bot API's ways of saying no."""

from http import HTTPStatus


class ApiError(Exception):
    """An answer with `ok: false`, described as Telegram does: the status phrase, then the cause."""

    def __init__(self, status: int, cause: str = "", retry_after: int | None = None) -> None:
        phrase = HTTPStatus(status).phrase
        super().__init__(f"{phrase}: {cause}" if cause else phrase)
        self.status = status
        self.retry_after = retry_after


class Malformed(ApiError):
    """A call that is wrong whatever state the chat is in, and so a bug in the bot."""

    def __init__(self, cause: str) -> None:
        super().__init__(400, cause)


def too_many_requests(retry_after: int) -> ApiError:
    return ApiError(429, f"retry after {retry_after}", retry_after)
