"""Price 40 items for ten different knapsack buyers who show nothing but their best responses.

    python benchmarks/knapsack_buyers.py --seeds 2

A line gives the default leader's revenue as a multiple of that of the best single price.
"""

import argparse
from collections.abc import Sequence

from black_box import wrapped
from stackelberg import plugins, solve

MARKETS: dict[str, dict[str, object]] = {
    "40 goods, all priced": {"goods": 40, "priced": 1.0},
    "40 goods, 20 priced": {"goods": 40, "priced": 0.5},
    "80 goods, 40 priced": {"goods": 80, "priced": 0.5},
}
"""The options of the generator `knapsack`."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run every market on every seed."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=2, help="games of each market")
    parser.add_argument("--time-limit", type=float, default=30.0, help="seconds for each game")
    options = parser.parse_args(arguments)
    for name, market in MARKETS.items():
        generator = plugins.configure(plugins.generator("knapsack"), {**market, "buyers": 10})
        for seed in range(options.seeds):
            game = wrapped(generator.generate(seed))
            single = solve(game, "single-price").revenue or 0
            revenue = solve(game, time_limit=options.time_limit).revenue or 0
            print(f"{name:22}{seed:3}{revenue:12,.1f}{revenue / single:7.3f}", flush=True)


if __name__ == "__main__":
    main()
