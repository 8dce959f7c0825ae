"""The `ridebot` command. Each command imports what it needs, so that `--help` answers at once."""

import errno
import io
import sys
from importlib.metadata import version
from typing import Annotated

import typer

from bot.cli import data, importing, serve, setup
from bot.cli.account import account
from bot.cli.login import login
from bot.cli.simulate import simulate
from core.errors import InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (
    serve.demo,
    setup.init,
    setup.check,
    serve.run,
    login,
    simulate,
    account,
    importing.workbook,
    data.export,
    data.backup,
    data.restore,
    data.move,
):
    app.command()(command)
app.command("import")(importing.import_files)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"ridebot {version('ridebot')}")
        raise typer.Exit


@app.callback()
def ridebot(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Book company cars between company sites in Telegram."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # By the line, so that a closed pipe is met inside the command, where typer ends it quietly.
            stream.reconfigure(errors="backslashreplace", line_buffering=True)
    try:
        app()
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        print(f"Cannot write the output: {error.strerror}. Send it elsewhere.", file=sys.stderr)
        sys.stdout = io.StringIO()  # or Python would try the rest again as it exits
        sys.exit(2)
