"""Rewriting the tables of docs/benchmarks.md in place."""

from collections.abc import Iterable, Sequence
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"


def write_table(marker: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Replaces what stands between `<!-- marker -->` and `<!-- /marker -->`, and prints the table."""
    start, end = f"<!-- {marker} -->", f"<!-- /{marker} -->"
    before, _, rest = PAGE.read_text(encoding="utf-8").partition(start)
    _, found, after = rest.partition(end)
    if not found:
        raise LookupError(f"{PAGE} has no {start} followed by {end}")
    table = "\n".join(map(_line, [header, ["---"] * len(header), *rows]))
    PAGE.write_text(f"{before}{start}\n\n{table}\n\n{end}{after}", encoding="utf-8")
    print(f"{marker}\n{table}\n", flush=True)


def _line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"
