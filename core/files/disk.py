"""Bytes to and from the disk, with each failure put in a person's words."""

from pathlib import Path

from core.errors import InputError
from core.phrases import Phrase, locate

MEGABYTE = 1024 * 1024
MOST_PROBLEMS = 30


def refusal(path: Path | str, *problems: str) -> InputError:
    """Make an error that names the file in each problem. A long list of problems is cut."""
    where = path if isinstance(path, str) else str(path)
    lines = [locate(where, problem) for problem in problems[:MOST_PROBLEMS]]
    if len(problems) > MOST_PROBLEMS:
        lines.append(locate(where, Phrase("and {n} more; fix these first", n=len(problems) - MOST_PROBLEMS)))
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
        raise refusal(
            path, f"cannot be read ({_describe_error(error)}); check the path and its permissions"
        ) from None
    require_size(path, len(data), most_megabytes, to_shrink)
    require_content(path, data)
    return data


def require_size(path: Path, size: int, most_megabytes: int, to_shrink: str) -> None:
    if size > most_megabytes * MEGABYTE:
        raise refusal(
            path,
            Phrase("the file is over the limit of {most} MB; {fix}", most=most_megabytes, fix=to_shrink),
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
        fix = "name a file in a folder that you may write to, and close it in other programs"
        raise refusal(path, f"cannot be written ({_describe_error(error)}); {fix}") from None


def _describe_error(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
