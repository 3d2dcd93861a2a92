"""Time the commands on large generated games, each in a process of its own.

    python benchmarks/scale.py [CASE ...]

Run it twice on a new install, as the first run also compiles kernels.
"""

import json
import sys
from collections.abc import Callable
from functools import partial

import stackelberg
from stackelberg import Game, plugins
from stackelberg_cli._bench.trial import Task, measure


def generate(name: str, **options: object) -> Game:
    return plugins.configure(plugins.generator(name), options).generate(0)


def solve(make: Callable[[], Game], *runs: str, format: str = "stackelberg") -> None:
    """Each run is the flags of one `solve`."""
    files = {"game": stackelberg.dumps(make(), format).encode()}
    for flags in runs:
        found = measure(Task(["", "solve", *flags.split()], "game", files, 600))
        result = json.loads(found.result or "{}")
        figures = (f"{key} {result.get(key)}" for key in ("status", "revenue", "bound"))
        print(f"  {flags}: {found.seconds:.1f} s, {found.megabytes:.0f} MB;", *figures, found.fault)


def once_built(make: Callable[[], Game], leader: str) -> None:
    """Time the solve alone. The first one loads the libraries."""
    game = make()
    stackelberg.solve(generate("mst"), "best-out-of-k")
    print(f"  once the game is built: {stackelberg.solve(game, leader).seconds:.1f} s")


_HUGE = partial(generate, "mst", nodes=250_000, priced=500_000, rivals=250_001, costs=10_000)
_LONG = partial(generate, "highway", segments=100, customers=50_000)
_CITY = partial(generate, "grid", rows=30, columns=30)
_STEPS = "--leader=road-search --option=iterations=1000 --time-limit=500"
_MINUTE = "--time-limit=60"
CASES: dict[str, Callable[[], None]] = {
    "market": partial(
        solve,
        partial(generate, "market", clients=100_000, items=10_000),
        _MINUTE,
        format="valuations",
    ),
    "highway": partial(solve, _LONG, _MINUTE, "--leader=budget-classes"),
    "capacities": partial(solve, partial(_LONG, capacity=2_000), _MINUTE),
    "unit-path": partial(
        once_built,
        partial(_LONG, segments=1_000, customers=100_000, longest=20, capacity=1),
        "auto",
    ),
    "unit-tree": partial(
        solve, partial(generate, "tree", segments=500, customers=2_000, capacity=1), _MINUTE
    ),
    "tree": partial(
        solve,
        partial(generate, "mst", nodes=10_000, priced=30_000, costs=20),
        "--time-limit=30",
        "--leader=best-out-of-k",
    ),
    "10000-trips": partial(solve, partial(_CITY, trips=10_000), _STEPS),
    "100000-trips": partial(solve, partial(_CITY, trips=100_000), _STEPS),
    "million-edges": partial(once_built, _HUGE, "best-out-of-k"),
}

if __name__ == "__main__":
    for case in sys.argv[1:] or CASES:
        print(case, flush=True)
        CASES[case]()
