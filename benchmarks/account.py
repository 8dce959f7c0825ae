"""Times `ridebot account` on a year of the case study."""

import argparse
import asyncio
import re
import tempfile
import time
import tomllib
from datetime import timedelta
from pathlib import Path

from benchmarks.seeding import add_history, book_at_once, first_day
from benchmarks.stage import ROOT, staged
from benchmarks.tables import write_table

EXAMPLE = ROOT / "examples" / "case-study"
DAYS = 365
PEOPLE = 200


async def measure(folder: Path, requests: int | None = None) -> list[str]:
    async with staged(folder, tomllib.loads((EXAMPLE / "config.toml").read_text(encoding="utf-8"))) as stage:
        people = [chat.id for chat in stage.hire(PEOPLE)]
        stage.hire_drivers()
        with stage.office() as office:
            book_at_once(office, first_day(EXAMPLE, stage.site, office.today)[:requests], people)
            add_history(office, DAYS)
            first, last = office.today - timedelta(days=DAYS), office.today - timedelta(days=1)
        began = time.monotonic()
        command = stage.launch("account", "year.xlsx", "--from", str(first), "--to", str(last))
        await command.says("Rides listed")
        seconds, megabytes = time.monotonic() - began, (folder / "year.xlsx").stat().st_size / 1e6
        return [re.findall(r"listed: ([\d,]+)", command.output)[0], f"{seconds:.1f}", f"{megabytes:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--first", type=int, metavar="N", help="a trial on N requests a day, which only prints"
    )
    first = parser.parse_args().first
    with tempfile.TemporaryDirectory(prefix="ridebot-account-") as folder:
        row = asyncio.run(measure(Path(folder), first))
    write_table("account", ["Rides listed", "Seconds", "File, MB"], [row], trial=bool(first))


if __name__ == "__main__":
    main()
