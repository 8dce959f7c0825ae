"""The parameters of one call, whichever kind of body they came in."""

import json
from typing import Any, NamedTuple

from bot.sandbox.errors import Malformed

Json = dict[str, Any]


class Upload(NamedTuple):
    name: str
    content: bytes


class Params:
    """Forms carry every value as a string, and JSON bodies do not; these readers take both."""

    def __init__(self, values: Json) -> None:
        self._values = {name: value for name, value in values.items() if value is not None}

    @property
    def chat_id(self) -> int | None:
        try:
            return int(self.text("chat_id"))
        except ValueError:
            return None

    def text(self, name: str) -> str:
        return str(self._values.get(name, ""))

    def flag(self, name: str) -> bool:
        return self.text(name).lower() in ("true", "yes", "1")

    def number(self, name: str, default: int = 0) -> int:
        try:
            return int(float(self.text(name) or default))
        except (ValueError, OverflowError):
            raise Malformed(f"{name} must be a number") from None

    def structure(self, name: str) -> Any:
        value = self._values.get(name)
        try:
            return json.loads(value) if isinstance(value, str) else value
        except ValueError:
            raise Malformed(f"can't parse {name} JSON object") from None

    def upload(self, name: str) -> Upload:
        value = self._values.get(name)
        if value is None:
            raise Malformed(f"there is no {name} in the request")
        if not isinstance(value, Upload):
            raise Malformed("wrong file identifier/HTTP URL specified")
        if not value.content:
            raise Malformed("file must be non-empty")
        return value
