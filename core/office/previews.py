"""A preview says what an action would do. The action then does that, or nothing."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar
from zlib import crc32

from core.errors import Denial, Denied

Effect = TypeVar("Effect")


class StalePreview(Denied):
    """The action would now do something else than was shown. It has changed nothing, so it can be caught."""

    def __init__(self) -> None:
        super().__init__(Denial.STALE_PREVIEW)


@dataclass(frozen=True)
class Preview(Generic[Effect]):
    """`noticed` is what people would notice of the `effect`.

    Buttons in people's chats carry its digest, so what goes into it must stay the same in every release.
    """

    effect: Effect
    noticed: list[Any]

    @property
    def digest(self) -> int:
        return digest(self.noticed)


def digest(noticed: list[Any]) -> int:
    return crc32(repr(noticed).encode()) >> 1


NO_RIDE_TOUCHED = digest([])


def confirm_preview(seen: int, preview: Preview[Effect]) -> Effect:
    """Return the fresh preview's effect. Raise StalePreview unless its digest is the one that was `seen`."""
    if preview.digest != seen:
        raise StalePreview
    return preview.effect
