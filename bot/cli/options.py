"""What the commands share."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from core.errors import InputError

ConfigOption = Annotated[Path, typer.Option("--config", envvar="RIDEBOT_CONFIG", help="The config file.")]


def day_option(flag: str, text: str | None, default: date) -> date:
    from core.site.values import either_date

    try:
        return default if text is None else either_date(text)
    except ValueError as error:
        raise InputError(f"{flag} {text}: {error}") from None
