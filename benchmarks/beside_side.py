"""One side of `beside.py`: a tree's own load benchmark, which waits for a line of input before each run."""

import asyncio
import json
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any


def main() -> None:
    example, hour, run = json.loads(sys.argv[1])
    load: Any = import_module("benchmarks.load")  # that of the tree in PYTHONPATH
    measure = load._measure

    async def measure_when_told(*arguments: object) -> object:
        print("ready", flush=True)
        if not await asyncio.to_thread(sys.stdin.readline):
            sys.exit("The other side has failed.")
        result = await measure(*arguments)
        print(json.dumps(load._figures(result)), flush=True)
        return result

    load._measure = measure_when_told
    with tempfile.TemporaryDirectory(prefix="ridebot-load-") as folder:
        asyncio.run(load.measure(Path(folder), load.ROOT / "examples" / example, *hour, [load.Run(**run)]))


if __name__ == "__main__":
    main()
