"""Prove the best prices of five plans from seeded surveys, under the rules of a real price list.

    python benchmarks/plans.py --seeds 5

Every respondent values our five plans and two rivals' products. The plans have unit costs, each
must cost some more than the one before, and every price ends in .99. A line gives the default
leader's outcome on one survey. Run it twice on a new install, as the first run compiles kernels.
"""

import argparse
import random
import time
from collections.abc import Sequence
from itertools import pairwise

from stackelberg import BundleChoice, Game, Relation, solve

PLANS = {"Starter": 10.0, "Basic": 18.0, "Plus": 27.0, "Pro": 38.0, "Max": 50.0}
"""What each plan is worth to a typical respondent."""

RIVALS = {"Cheap rival": 16.0, "Dear rival": 40.0}
"""Likewise."""

SIZES = {"tens": 1.0, "hundreds": 10.0}
"""Every amount of money is multiplied by one of these, while the tick stays 1."""

_COST_SHARE = 0.235
_RIVAL_PRICE_SHARE = 0.85
_LEAST_STEP = 5.0

# The deviations of a value's logarithm.
_WEALTH_SPREAD = 0.35  # It is shared by all values of one respondent.
_TASTE_SPREAD = 0.15


def survey(seed: int, size: float = 1.0, respondents: int = 100) -> Game:
    """Return a game of respondents who answer in cents, with all of its rules."""
    rng = random.Random(seed)
    followers = []
    for _ in range(respondents):
        wealth = size * rng.lognormvariate(0.0, _WEALTH_SPREAD)
        values = {
            name: round(worth * wealth * rng.lognormvariate(0.0, _TASTE_SPREAD), 2)
            for name, worth in (PLANS | RIVALS).items()
        }
        followers.append(BundleChoice(values))
    return Game(followers).with_rules(
        unit_cost={name: round(_COST_SHARE * size * x, 2) for name, x in PLANS.items()},
        rival_price={name: round(_RIVAL_PRICE_SHARE * size * x, 2) for name, x in RIVALS.items()},
        relations=[
            Relation(higher, "at least", lower, plus=_LEAST_STEP * size)
            for lower, higher in pairwise(PLANS)
        ],
        ending=0.99,
    )


def main(arguments: Sequence[str] | None = None) -> None:
    """Solve the survey of every seed at every size."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seeds", type=int, default=5, help="surveys of each size")
    parser.add_argument("--respondents", type=int, default=100, help="in each survey")
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for each survey")
    options = parser.parse_args(arguments)
    print(f"{'values':10}{'seed':>4}  {'status':9}{'profit':>11}{'bound':>11}{'s':>7}{'CPU s':>7}")
    for name, size in SIZES.items():
        for seed in range(options.seeds):
            game = survey(seed, size, options.respondents)
            began = time.process_time()
            result = solve(game, time_limit=options.time_limit, jobs=2)
            cpu_seconds = time.process_time() - began
            print(
                f"{name:10}{seed:4}  {result.status:9}{result.profit:11,.2f}{result.bound:11,.2f}"
                f"{result.seconds:7.2f}{cpu_seconds:7.2f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
