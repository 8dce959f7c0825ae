"""Rewriting the tables of docs/benchmarks.md in place."""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def write_table(
    marker: str, header: Sequence[str], rows: Iterable[Sequence[object]], trial: bool = False
) -> None:
    """Print the table and, unless it is a `trial`, put it between the page's two such markers."""
    table = "\n".join(map(_format_line, [header, ["---"] * len(header), *rows]))
    print(f"{marker}\n{table}\n", flush=True)
    if trial:
        return
    start, end = f"<!-- {marker} -->", f"<!-- /{marker} -->"
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if found:
        PAGE.write_text(f"{before}{start}\n\n{table}\n\n{end}{after}", encoding="utf-8")
    else:  # no reason to lose the rest of a long run
        print(f"The table was not saved: {PAGE} has no {start} followed by {end}", file=sys.stderr)


def _format_line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"
