"""Price 20 items for logit respondents, against many starts of scipy's L-BFGS-B.

    python benchmarks/logit.py
    python benchmarks/logit.py --large 1000000

The first compares profits and processor times on 10,000 respondents. The second solves one large
panel alone, so that the peak of the process's memory is that of this solve. A time includes making
the followers from a matrix. Set OPENBLAS_NUM_THREADS=1, or idle threads count as processor time.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from stackelberg import Game, LogitChoice, LogitPanel, Result, solve
from stackelberg.arrays import Floats

ITEMS = [f"item {number}" for number in range(1, 21)]


class Population(NamedTuple):
    """The values of respondents by items, the scale of each respondent, and the unit costs."""

    values: Floats
    scales: Floats
    costs: Floats


def tiers(count: int, rng: np.random.Generator) -> Population:
    """Return a ladder of qualities, and three segments that pay very differently for quality."""
    quality = np.linspace(1, 3, len(ITEMS))
    keenness = rng.choice([10, 18, 36], count, p=[0.6, 0.3, 0.1]) * rng.lognormal(0, 0.08, count)
    values = rng.normal(0, 2, (count, len(ITEMS)))
    values += np.outer(keenness, quality)
    return Population(values, np.full(count, 1.5), 2.5 * quality**2)


def niches(count: int, rng: np.random.Generator) -> Population:
    """Return twelve segments with favourites of their own, of which the small ones are rich."""
    wealth = np.geomspace(20, 90, 12)
    tastes = wealth[:, np.newaxis] * rng.beta(0.6, 1.2, (len(wealth), len(ITEMS)))
    values = rng.normal(0, 2, (count, len(ITEMS)))
    values += tastes[rng.choice(len(wealth), count, p=wealth**-1.5 / (wealth**-1.5).sum())]
    return Population(values, np.full(count, 1.0), rng.uniform(2, 8, len(ITEMS)))


def conjoint(count: int, rng: np.random.Generator) -> Population:
    """Return four segments who value features, where each respondent has a scale of its own."""
    features = rng.integers(0, 2, (6, len(ITEMS)))
    segment_worths = rng.gamma(1.0, 6.0, (4, len(features))) * [[0.6], [1], [1.4], [2.5]]
    worths = segment_worths[rng.choice(4, count, p=[0.4, 0.3, 0.2, 0.1])]
    worths += rng.normal(0, 1.5, worths.shape)
    values = 10 + worths @ features
    return Population(values, rng.lognormal(0.5, 0.4, count), 4 + 1.5 * features.sum(axis=0))


POPULATIONS = {"tiers": tiers, "niches": niches, "conjoint": conjoint}


def as_panel(population: Population) -> Game:
    """Return the game of one `LogitPanel`."""
    return Game([LogitPanel(population.values, ITEMS, population.scales)])


def as_choices(population: Population) -> Game:
    """Return the game of a `LogitChoice` for each respondent."""
    rows = zip(population.values.tolist(), population.scales.tolist(), strict=True)
    return Game(LogitChoice(dict(zip(ITEMS, row, strict=True)), scale) for row, scale in rows)


def solved(population: Population, as_game: Callable[[Population], Game], limit: float) -> Result:
    """Return the result of the default leader."""
    costs = dict(zip(ITEMS, population.costs.tolist(), strict=True))
    return solve(as_game(population).with_rules(unit_cost=costs), time_limit=limit)


def profits_of_starts(population: Population, starts: int, rng: np.random.Generator) -> Floats:
    """Return the profit that L-BFGS-B reaches from each of some random markups.

    It has the analytic gradient, over arrays that are laid out for speed. Each starting markup is
    drawn from what the respondents would pay for that item above its cost.
    """
    margins = np.ascontiguousarray((population.values - population.costs).T)
    sharpness = 1 / population.scales

    def loss_and_gradient(markups: Floats) -> tuple[float, Floats]:
        shares = margins - markups[:, np.newaxis]
        shares *= sharpness
        best = shares.max(axis=0, initial=0.0)
        shares -= best
        np.exp(shares, out=shares)
        shares /= shares.sum(axis=0) + np.exp(-best)
        profits = markups @ shares
        gradient = shares @ (1 + sharpness * profits) - markups * (shares @ sharpness)
        return -profits.mean(), -gradient / len(profits)

    reached = []
    for _ in range(starts):
        respondents = rng.integers(len(sharpness), size=len(ITEMS))
        start = np.maximum(0, margins[np.arange(len(ITEMS)), respondents])
        bounds = [(0, None)] * len(ITEMS)
        found = minimize(loss_and_gradient, start, method="L-BFGS-B", jac=True, bounds=bounds)
        reached.append(-found.fun * len(sharpness))
    return np.array(reached)


def compare(name: str, options: argparse.Namespace) -> None:
    """Print scipy's best profit and its time, and ours as shares of those."""
    rng = np.random.default_rng(options.seed)
    population = POPULATIONS[name](options.respondents, rng)
    began = time.process_time()
    profits = profits_of_starts(population, options.starts, rng)
    their_seconds = time.process_time() - began
    best = profits.max()
    near = np.count_nonzero(profits >= 0.999 * best)
    print(f"{name:10}{'L-BFGS-B':13}{best:12,.1f}{their_seconds:7.2f} s  {near} starts within 0.1%")
    for label, as_game in ("LogitPanel", as_panel), ("LogitChoice", as_choices):
        began = time.process_time()
        profit = solved(population, as_game, options.time_limit).profit or 0
        seconds = time.process_time() - began
        shares = f"{profit / best:.3%} of the profit in {seconds / their_seconds:.1%} of the time"
        print(f"{name:10}{label:13}{profit:12,.1f}{seconds:7.2f} s  {shares}", flush=True)


def solve_large(name: str, options: argparse.Namespace) -> None:
    """Print the profit, the times and the peak memory for one large panel."""
    population = POPULATIONS[name](options.large, np.random.default_rng(options.seed))
    began = time.perf_counter()
    began_working = time.process_time()
    result = solved(population, as_panel, options.time_limit)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_bytes = peak if sys.platform == "darwin" else 1024 * peak
    print(
        f"{name}, {options.large:,} respondents: profit {result.profit or 0:,.0f} in "
        f"{time.perf_counter() - began:.1f} s ({time.process_time() - began_working:.1f} s of "
        f"processor time), at most {peak_bytes / 1e9:.2f} GB"
    )


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the comparison on each population, or else solve one large panel."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--population", choices=POPULATIONS, help="only this population")
    parser.add_argument("--respondents", type=int, default=10_000, help="in the comparison")
    parser.add_argument("--starts", type=int, default=100, help="of L-BFGS-B")
    parser.add_argument("--large", type=int, help="solve only a panel of this many respondents")
    parser.add_argument("--seed", type=int, default=0, help="of the populations and the starts")
    parser.add_argument("--time-limit", type=float, default=55.0, help="seconds for each solve")
    options = parser.parse_args(arguments)
    if options.large:
        solve_large(options.population or "niches", options)
        return
    solved(tiers(10, np.random.default_rng(0)), as_panel, options.time_limit)  # It loads modules.
    for name in [options.population] if options.population else POPULATIONS:
        compare(name, options)


if __name__ == "__main__":
    main()
