"""Count the easier toll networks that the default leader proves under each of three rules.

    python benchmarks/proofs_under_rules.py DATA/npp --caps caps.json

The folder has the networks of Bui, Gendron and Carvalho, and a `reference.csv`. Those are run whose
published proof took at most a minute. The rules are:

    cap      No toll is above half the highest one that is paid in our optimum without rules.
    costs    Each tolled link has a seeded unit cost from 0 to 10, in whole cents.
    tick     Every toll is a multiple of 0.01.

A cell has the seconds until the proof, or else the gap that was left.
"""

import argparse
import csv
import json
import random
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from stackelberg import Game, read, solve

RULES = ("cap", "costs", "tick")

_PUBLISHED_SECONDS = 60

_HIGHEST_COST_IN_CENTS = 1_000
"""Without rules, the mean toll that is paid on one of these networks is from 15 to 60."""


def easier_instances(folder: Path) -> list[str]:
    """Return the files whose published proof was quick."""
    with (folder / "reference.csv").open(newline="") as file:
        proven = [row for row in csv.DictReader(file) if row["seconds"]]
    return [row["instance"] for row in proven if float(row["seconds"]) <= _PUBLISHED_SECONDS]


def cap_of(game: Game, name: str, cache: Path | None) -> float:
    """Return half the highest toll that is paid in the optimum, from the cache if it is there."""
    caps = json.loads(cache.read_text()) if cache and cache.exists() else {}
    if name not in caps:
        result = solve(game, time_limit=None)
        sold = {item for purchase in result.followers for item in purchase.items}
        caps[name] = max(result.prices[item] or 0.0 for item in sold) / 2
        if cache:
            cache.write_text(json.dumps(caps, indent=1))
    return float(caps[name])


def under_rule(game: Game, rule: str, name: str, cache: Path | None) -> Game:
    """Return the game of the file `name` under one of `RULES`."""
    if rule == "cap":
        return game.with_rules(max_price=cap_of(game, name, cache))
    if rule == "costs":
        rng = random.Random(name)
        costs = {item: rng.randint(0, _HIGHEST_COST_IN_CENTS) / 100 for item in game.items}
        return game.with_rules(unit_cost=costs)
    return game.with_rules(tick=0.01)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run every network under every rule, and print a line for each network."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="the networks and their reference.csv")
    parser.add_argument("--caps", type=Path, help="a JSON file in which to keep the caps")
    parser.add_argument("--rules", nargs="+", choices=RULES, default=RULES)
    parser.add_argument("--time-limit", type=float, default=60.0, help="seconds for each solve")
    parser.add_argument("--jobs", type=int, default=2, help="cores for each solve")
    options = parser.parse_args(arguments)

    names = easier_instances(options.folder)
    proven: Counter[str] = Counter()
    print(_line("instance", options.rules))
    for name in names:
        game = read(options.folder / name)
        cells = []
        for rule in options.rules:
            ruled = under_rule(game, rule, name, options.caps)
            result = solve(ruled, time_limit=options.time_limit, jobs=options.jobs)
            if result.status == "optimal":
                proven[rule] += 1
                cells.append(f"{result.seconds:.1f} s")
            else:
                cells.append(f"gap {result.gap:.2%}")
        print(_line(name, cells), flush=True)
    print(_line("proven", [f"{proven[rule]} of {len(names)}" for rule in options.rules]))


def _line(label: str, cells: Sequence[str]) -> str:
    return f"{label:14}" + "".join(f"{cell:>12}" for cell in cells)


if __name__ == "__main__":
    main()
