"""What the commands share."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from core.errors import InputError

USUAL_CONFIG = Path("config.toml")

ConfigOption = Annotated[
    Path | None,
    typer.Option(
        "--config", envvar="RIDEBOT_CONFIG", help="The config file. By default, config.toml if there is one."
    ),
]


def day_option(flag: str, text: str | None, default: date) -> date:
    from core.site.values import either_date

    try:
        return default if text is None else either_date(text)
    except ValueError as error:
        raise InputError(f"{flag} {text}: {error}") from None
