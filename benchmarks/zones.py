"""Time zones in which it is the time of day that a run needs, since processes use the real clock."""

import os
import struct
import zoneinfo
from pathlib import Path

from core.office.company import real_time


def find_zone(hour: int) -> str:
    """Find one where it is now that hour."""
    hours_ahead = (hour - real_time().hour + 12) % 24 - 12
    return f"Etc/GMT{-hours_ahead:+}"


def make_zone_before_midnight(folder: Path) -> str:
    """Make one whose midnight comes in 2 to 7 minutes, for this process and those that it starts."""
    now = real_time()
    midnight = (60 * now.hour + now.minute + 7) // 5 * 5
    ahead = (-midnight + 12 * 60) % (24 * 60) - 12 * 60
    # A TZif file (RFC 8536) with one offset and no transitions
    content = (
        b"TZif"
        + bytes(16)
        + struct.pack(">6l", 0, 0, 0, 0, 1, 4)
        + struct.pack(">lbb", 60 * ahead, 0, 0)
        + b"RUN\0"
    )
    (folder / "Made").mkdir()
    (folder / "Made" / "Up").write_bytes(content)
    os.environ["PYTHONTZPATH"] = str(folder)
    zoneinfo.reset_tzpath()
    return "Made/Up"
