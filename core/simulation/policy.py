"""The policies that can be replayed."""

from enum import StrEnum


class Policy(StrEnum):
    LOCAL = "local"
    PRIORITY = "priority"
    FLEET = "fleet"
