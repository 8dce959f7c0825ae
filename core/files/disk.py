"""Bytes to and from the disk, with each failure put in a person's words."""

from pathlib import Path

from core.errors import InputError
from core.phrases import Phrase, locate

MEGABYTE = 1024 * 1024
MOST_PROBLEMS = 30


def refusal(path: Path | str, *problems: str) -> InputError:
    """Names the file in each problem. A long list is cut, since it is mostly one mistake repeated."""
    where = path if isinstance(path, str) else str(path)
    lines = [locate(where, problem) for problem in problems[:MOST_PROBLEMS]]
    if len(problems) > MOST_PROBLEMS:
        lines.append(locate(where, Phrase("and {n} more; mend these first", n=len(problems) - MOST_PROBLEMS)))
    return InputError(*lines)


def read_bytes(path: Path, most_megabytes: int, to_shrink: str = "make it smaller") -> bytes:
    try:
        if path.is_dir():
            raise refusal(path, "this is a folder; give the path of a file")
        with path.open("rb") as file:
            data = file.read(most_megabytes * MEGABYTE + 1)
    except FileNotFoundError:
        raise refusal(path, "there is no such file; check the path") from None
    except (OSError, ValueError) as error:
        raise refusal(path, f"cannot be read ({_cause(error)}); check the path and its permissions") from None
    require_size(path, len(data), most_megabytes, to_shrink)
    require_content(path, data)
    return data


def require_size(path: Path, size: int, most_megabytes: int, to_shrink: str) -> None:
    if size > most_megabytes * MEGABYTE:
        raise refusal(
            path,
            Phrase("the file is over the limit of {most} MB; {mend}", most=most_megabytes, mend=to_shrink),
        )


def require_content(path: Path, data: bytes) -> None:
    if not data.strip():
        raise refusal(path, Phrase("the file is empty; save it again"))


def require_new(path: Path) -> None:
    if path.exists():
        raise refusal(path, "this exists already, and is left as it is; name another file, or delete it")


def write_bytes(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except (OSError, ValueError) as error:
        mend = "name a file in a folder that you may write to, and close it in other programs"
        raise refusal(path, f"cannot be written ({_cause(error)}); {mend}") from None


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
