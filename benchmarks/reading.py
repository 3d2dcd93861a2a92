"""Time the reading of a million valuations, and of a million trips, in each layout.

    python benchmarks/reading.py

Each case is read several times, each time in a process of its own. It needs Linux.
"""

import random
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

_RUNS = 5
_GRID_WIDTH = 40
_ZONES = range(1, 1_001)

_READER = r"""
import re, sys, time
import stackelberg
began = time.monotonic()
stackelberg.read(sys.argv[1])
seconds = time.monotonic() - began
# Unlike getrusage, this leaves out what the parent process held.
[peak] = re.findall(r"VmHWM:\s*(\d+)", open("/proc/self/status").read())
print(seconds, int(peak) / 1024)
"""

Files = dict[str, Iterable[str]]
"""The lines of each file of a game, by its name."""


def _surveys(rng: random.Random) -> Iterator[tuple[str, Files]]:
    def value() -> str:
        return f"{rng.uniform(1, 200):.2f}"

    for clients, items in (10_000, range(100)), (200_000, range(5)):
        size = f"{clients:,} clients and {len(items)} items"
        rows = (f"c{client},p{item},{value()}" for client in range(clients) for item in items)
        yield f"A long table, {size}", {"survey.csv": ["client,item,value", *rows]}
        header = "client," + ",".join(f"p{item}" for item in items)
        rows = (f"c{client}," + ",".join(value() for _ in items) for client in range(clients))
        yield f"A matrix of values, {size}", {"survey.csv": [header, *rows]}


def _roads(rng: random.Random) -> Iterator[tuple[str, Files]]:
    nodes = range(1, _GRID_WIDTH**2 + 1)
    streets = [(node, node + 1) for node in nodes if node % _GRID_WIDTH]
    streets += [(node, node + _GRID_WIDTH) for node in nodes[:-_GRID_WIDTH]]
    streets += [(head, tail) for tail, head in streets]
    links = ["from,to,cost,priced"]
    links += [f"{tail},{head},{rng.randint(1, 9)},{rng.random() < 0.05}" for tail, head in streets]
    pairs = [(origin, destination) for origin in _ZONES for destination in _ZONES]

    def demand() -> float:
        return rng.randint(1, 999) / 10

    header = "id,origin,destination,demand"
    rows = (f"t{number},{start},{end},{demand()}" for number, (start, end) in enumerate(pairs))
    yield "A list of trips with ids", {"links.csv": links, "trips.csv": [header, *rows]}

    header = "origin,destination,demand,value_of_time,toll_factor"
    classes = ["0.2,1", "0.5,1", "1,3"]
    rows = (f"{start},{end},{demand()},{rng.choice(classes)}" for start, end in pairs)
    yield "A list of trips in three classes", {"links.csv": links, "trips.csv": [header, *rows]}

    header = "origin," + ",".join(map(str, _ZONES))
    rows = (f"{start}," + ",".join(str(demand()) for _ in _ZONES) for start in _ZONES)
    yield "A matrix of trips", {"links.csv": links, "trips.csv": [header, *rows]}

    entries = [f"<NUMBER OF ZONES> {len(_ZONES)}", "<END OF METADATA>"]
    for start in _ZONES:
        entries += [f"Origin {start}", " ".join(f"{end} : {demand()};" for end in _ZONES)]
    yield "A TNTP trip file", {"links.csv": links, "grid_trips.tntp": entries}


def _seconds_and_megabytes(folder: Path) -> tuple[float, float]:
    printed = subprocess.check_output([sys.executable, "-c", _READER, folder], text=True)
    seconds, megabytes = map(float, printed.split())
    return seconds, megabytes


def main() -> None:
    """Print a row for each case, with its median and its longest time, and its most memory."""
    rng = random.Random(0)
    for cases in _surveys(rng), _roads(rng):
        for title, files in cases:
            with tempfile.TemporaryDirectory() as folder:
                for name, lines in files.items():
                    Path(folder, name).write_text("\n".join(lines) + "\n", "utf-8")
                runs = [_seconds_and_megabytes(Path(folder)) for _ in range(_RUNS)]
            seconds, megabytes = zip(*runs, strict=True)
            times = f"{statistics.median(seconds):.1f} s | {max(seconds):.1f} s"
            print(f"| {title} | {times} | {max(megabytes):.0f} MB |", flush=True)


if __name__ == "__main__":
    main()
