"""Prove generated 12-item games whose followers show nothing but their best responses.

    python benchmarks/black_box.py --seeds 5

Each game is solved twice: with its followers wrapped so that only `respond` shows, and as it is.
A line gives the first solve's status and time, and its revenue as a share of the second's. The exit
status is 1 if a bound is below what the unwrapped game earns.
"""

import argparse
import sys
from collections.abc import Mapping, Sequence

from stackelberg import Follower, Game, Option, plugins, solve
from stackelberg.tolerances import PRECISION

ITEMS = 12

FAMILIES: dict[str, dict[str, object]] = {
    "grid": {"rows": 4, "columns": 5},
    "market": {"items": ITEMS},
    "highway": {"segments": ITEMS},
    "mst": {"priced": ITEMS},
}
"""For each generator, the options under which its games have twelve items."""


class BlackBox:
    """A follower with its demand and its best response, and none of its other capabilities."""

    def __init__(self, follower: Follower, demand: float) -> None:
        self._follower = follower
        self.demand = demand

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        return self._follower.respond(prices)


def wrapped(game: Game) -> Game:
    """Return the game with each follower in a `BlackBox`."""
    return Game(map(BlackBox, game.followers, game.demands), game.items, game.rules)


def compare(family: str, seed: int, time_limit: float) -> bool:
    """Solve one game both ways, and print its line. Return whether the bound holds."""
    game = plugins.configure(plugins.generator(family), FAMILIES[family]).generate(seed)
    result = solve(wrapped(game), time_limit=time_limit)
    best_known = solve(game).revenue or 0
    share = (result.revenue or 0) / best_known
    line = (
        f"{family:9}{seed:3}{len(game.items):4} items  "
        f"{result.status:9}{share:9.2%}{result.seconds:7.1f} s"
    )
    bound_holds = result.bound is None or result.bound >= best_known * (1 - PRECISION)
    if not bound_holds:
        line += "  BOUND BELOW BEST"
    print(line, flush=True)
    return bound_holds


def main(arguments: Sequence[str] | None = None) -> int:
    """Run every family on every seed, and return the exit status."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=5, help="games of each family")
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for a wrapped game")
    options = parser.parse_args(arguments)
    status = 0
    for family in FAMILIES:
        for seed in range(options.seeds):
            if not compare(family, seed, options.time_limit):
                status = 1
    return status


if __name__ == "__main__":
    sys.exit(main())
