"""Compare a short search with a long one, where a tenth of the prices are tied in pairs.

    python benchmarks/tied_prices.py DATA [--short 10] [--long 120] [--jobs N]

DATA is a folder with the subfolders `npp` and `unit-demand`. The pairs are drawn at random, from a
seed. For each game it prints both revenues, and how far the short search is behind the long one.
"""

import argparse
import logging
import random
from pathlib import Path

import stackelberg
from stackelberg import Game, Relation

INSTANCES = (
    "npp/d30-01.json",
    "npp/d50-01.json",
    "npp/g40-01.json",
    "npp/g50-01.json",
    "npp/h50-01.json",
    "unit-demand/c1000-0.txt",
    "unit-demand/c1000-1.txt",
    "unit-demand/n1000-0.txt",
    "unit-demand/n1000-1.txt",
    "unit-demand/p1000-0.txt",
)

_TIED_SHARE = 0.1


def tied_in_pairs(game: Game, seed: int) -> Game:
    """Return the game with a random tenth of its items in pairs, each of which has one price."""
    pairs = round(_TIED_SHARE * len(game.items) / 2)
    items = random.Random(seed).sample(game.items, 2 * pairs)
    ties = zip(items[:pairs], items[pairs:], strict=True)
    return game.with_rules(relations=[Relation(item, "equal", other) for item, other in ties])


def searched_revenue(game: Game, seconds: float, jobs: int | None, seed: int) -> float:
    """Return what the leader `search` earns within a time limit."""
    revenue = stackelberg.solve(game, "search", time_limit=seconds, jobs=jobs, seed=seed).revenue
    assert revenue is not None
    return revenue


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of the instances")
    parser.add_argument("--short", type=float, default=10.0, help="the short limit, in seconds")
    parser.add_argument("--long", type=float, default=120.0, help="the long limit, in seconds")
    parser.add_argument("--jobs", type=int, help="the cores to use; by default all")
    parser.add_argument("--seed", type=int, default=0, help="of the pairs and of the searches")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)  # The reader warns of surplus lines in some markets.

    print(f"{'instance':26}{'pairs':>6}{'short':>14}{'long':>14}{'behind':>9}")
    shortfalls = []
    for name in INSTANCES:
        game = tied_in_pairs(stackelberg.read(arguments.data / name), arguments.seed)
        short = searched_revenue(game, arguments.short, arguments.jobs, arguments.seed)
        long = searched_revenue(game, arguments.long, arguments.jobs, arguments.seed)
        shortfalls.append(1 - short / long)
        pairs = len(game.rules.relations)
        print(f"{name:26}{pairs:6}{short:14.1f}{long:14.1f}{shortfalls[-1]:9.2%}", flush=True)
    print(f"At worst {max(shortfalls):.2%} behind.")


if __name__ == "__main__":
    main()
