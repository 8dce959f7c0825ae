"""A change to the site and its staff list, whether it comes from a form or from spreadsheets."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from core.phrases import dump_phrase, load_phrase
from core.site.description import Edits


class StaffLine(NamedTuple):
    """What is said of one person. None leaves a value as it is, and "" clears it.

    `vehicle` is an id. `row` names the line of the stored list that a form was about.
    """

    name: str
    number: str | None = None
    department: str | None = None
    phone: str | None = None
    vehicle: str | None = None
    row: int | None = None


@dataclass
class Change:
    """`drivers` are named beside their cars, so they correct nobody's name. `account` tells of the reading.

    What whole lists leave out is removed only if the change `removes`: the `absent` stations and vehicles,
    by the keys of their names, and with a `whole_staff` everybody else. `dismissed` rows go in any case.
    """

    edits: Edits = field(default_factory=dict)
    staff: list[StaffLine] = field(default_factory=list)
    drivers: list[StaffLine] = field(default_factory=list)
    newcomers: list[StaffLine] = field(default_factory=list)  # added by a form, so never a namesake's row
    dismissed: list[int] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    whole_staff: bool = False
    removes: bool = False
    account: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # Telegram's ids of those sent in the chat, by name

    def dump(self) -> dict[str, Any]:
        return vars(self) | {"account": list(map(dump_phrase, self.account))}

    @classmethod
    def load(cls, dumped: dict[str, Any]) -> "Change":
        change = cls(**dumped)
        change.edits = {key: (was, new) for key, (was, new) in change.edits.items()}
        change.staff, change.drivers, change.newcomers = (
            [StaffLine(*line) for line in lines] for lines in (change.staff, change.drivers, change.newcomers)
        )
        change.account = list(map(load_phrase, change.account))
        return change
