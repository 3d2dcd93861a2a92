"""Prove generated 12-item games whose followers show nothing but their best responses.

    python benchmarks/black_box.py --seeds 5

The exit status is 1 if a bound is below what the unwrapped game earns.
"""

import argparse
import math
import sys
from collections.abc import Mapping, Sequence

from stackelberg import Follower, Game, Option, plugins, solve

ITEMS = 12
FAMILIES: dict[str, dict[str, object]] = {
    "grid": {"rows": 4, "columns": 5},
    "market": {"items": ITEMS},
    "highway": {"segments": ITEMS},
    "mst": {"priced": ITEMS},
}


class BlackBox:
    def __init__(self, follower: Follower, demand: float) -> None:
        self._respond, self.demand = follower.respond, demand

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        return self._respond(prices)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--time-limit", type=float, default=10.0)
    options, faults = parser.parse_args(arguments), 0
    for family, settings in FAMILIES.items():
        for seed in range(options.seeds):
            game = plugins.configure(plugins.generator(family), settings).generate(seed)
            wrapped = Game(map(BlackBox, game.followers, game.demands), game.items)
            result, known = solve(wrapped, time_limit=options.time_limit), solve(game).revenue or 0
            agrees = (result.bound or math.inf) >= known * (1 - 1e-6)
            faults += not agrees
            print(
                f"{family:9}{seed:3}{len(game.items):4} items  {result.status:9}"
                f"{(result.revenue or 0) / known:9.2%}"
                f"{result.seconds:7.1f} s{'' if agrees else '  BOUND BELOW BEST'}",
                flush=True,
            )
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
