"""What the commands share."""

from pathlib import Path
from typing import Annotated

import typer

ConfigOption = Annotated[Path, typer.Option("--config", envvar="RIDEBOT_CONFIG", help="The config file.")]
