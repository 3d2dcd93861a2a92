"""Price seeded surveys with `sample=True`, and test prices and forecasts on the whole population.

    python benchmarks/surveys.py
    python benchmarks/surveys.py --shapes tiers --respondents 60 --surveys 10

Each population has 100,000 customers who value five items. Its best prices come from differential
evolution and Nelder-Mead on plain arrays, which share no code with the package. The method's widths
were tuned on other populations than these. A line gives, over the surveys of one size:

- exact, chosen, worst: the mean profit on the population of the exact prices and of the chosen
  ones, and the lowest of the latter, as shares of the population's best.
- holds, width: how often the 90% range holds the true profit of the chosen prices, and its mean
  width over that of a plain sampling interval for those prices.
- gain holds: the same for the gain over today's prices.
- false, found: how often a gain is called clear. In every other survey today's prices are the
  population's best, so that any such claim is false. In the rest their markups are 30% too low.
"""

import argparse
import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from statistics import NormalDist, fmean
from typing import NamedTuple

import numpy as np
from scipy import optimize

from stackelberg import BundleChoice, Game, Rules, solve
from stackelberg.arrays import Floats, Ints

ITEMS = ("A", "B", "C", "D", "E")
CUSTOMERS = 100_000

_RIVAL = "Rival"
_LOW_MARKUP = 0.7
_SEARCHED_CUSTOMERS = 4_000  # The global search sees these, and the local one everybody.
_SEARCHES = 3


class Population(NamedTuple):
    """Customers, and how they are surveyed.

    Attributes:
        values: By item and customer. Minus infinity is a blank.
        costs: The unit cost of each item.
        rival_values: What a rival's product is worth to each customer, if there is one.
        rival_price: Its price.
        weights: The weight of each customer in a survey, inverse to its chance of being asked.
    """

    values: Floats
    costs: Floats
    rival_values: Floats | None = None
    rival_price: float = 0.0
    weights: Floats | None = None


def tiers(rng: np.random.Generator) -> Population:
    """Better and better plans, a common taste for quality, unit costs and a rival."""
    taste = rng.gamma(7.0, 1 / 7.0, CUSTOMERS)
    worth = np.array([[15.0], [26.0], [36.0], [47.0], [60.0], [33.0]])
    values = worth * taste * rng.lognormal(0.0, 0.12, (6, CUSTOMERS))
    return Population(values[:5], np.array([3.0, 6.0, 10.0, 15.0, 22.0]), values[5], 31.0)


def flavours(rng: np.random.Generator) -> Population:
    """Independent tastes, with a quarter of the answers blank and the rest in whole units."""
    highest = np.array([[30.0], [36.0], [40.0], [48.0], [60.0]])
    values = np.round(highest * rng.beta(3.0, 3.0, (5, CUSTOMERS)))
    values[rng.random(values.shape) < 0.25] = -math.inf
    return Population(values, np.array([4.0, 5.0, 5.0, 8.0, 10.0]))


def segments(rng: np.random.Generator) -> Population:
    """Three kinds of customers. The smallest is asked twice as often, and has half the weight."""
    worth = np.array([[32, 36, 20, 22, 38], [30, 45, 62, 40, 60], [35, 50, 66, 92, 105]])
    kind = rng.choice(3, CUSTOMERS, p=[0.5, 0.35, 0.15])
    values = worth[kind].T * rng.lognormal(0.0, 0.15, (5, CUSTOMERS))
    weights = np.where(kind == 2, 0.5, 1.0)
    return Population(values, np.array([8.0, 10.0, 14.0, 18.0, 25.0]), weights=weights)


def skewed(rng: np.random.Generator) -> Population:
    """Budgets with a heavy tail (log-logistic), and no unit costs."""
    budget = np.exp(rng.logistic(0.0, 0.27, CUSTOMERS))
    worth = np.array([[20.0], [24.0], [30.0], [33.0], [40.0]])
    return Population(worth * budget * rng.gamma(9.0, 1 / 9.0, (5, CUSTOMERS)), np.zeros(5))


SHAPES: dict[str, Callable[[np.random.Generator], Population]] = {
    shape.__name__: shape for shape in (tiers, flavours, segments, skewed)
}


@cache
def population_of(shape: str) -> Population:
    """Return the population of a shape, which is the same in every run."""
    return SHAPES[shape](np.random.default_rng(0))


def profits(population: Population, prices: Floats, customers: slice | Ints) -> Floats:
    """Return the profit from each of some customers. On a tie the higher markup sells."""
    values = population.values[:, customers]
    surplus = np.zeros(values.shape[1])
    if population.rival_values is not None:
        surplus = np.maximum(surplus, population.rival_values[customers] - population.rival_price)
    profit = np.zeros(len(surplus))
    markups = prices - population.costs
    for item in np.argsort(markups):
        left = values[item] - prices[item]
        profit[left >= surplus] = markups[item]
        surplus = np.maximum(surplus, left)
    return profit


def mean_profit(population: Population, prices: Floats, customers: int | None = None) -> float:
    """Return the profit from the average customer, of all or of the first so many."""
    return float(profits(population, prices, slice(customers)).mean())


def best_prices(shape: str) -> Floats:
    """Return the best prices for a whole population."""
    population = population_of(shape)
    limits = list(zip(population.costs, np.quantile(population.values, 0.99, axis=1), strict=True))
    found = []
    for seed in range(_SEARCHES):
        rough = optimize.differential_evolution(
            lambda prices: -mean_profit(population, prices, _SEARCHED_CUSTOMERS),
            limits,
            seed=seed,
            tol=0.002,
            polish=False,
        )
        fine = optimize.minimize(
            lambda prices: -mean_profit(population, prices), rough.x, method="Nelder-Mead"
        )
        found += [fine.x, _best_whole_prices(population, np.ceil(fine.x))]
    return max(found, key=partial(mean_profit, population))


def _best_whole_prices(population: Population, prices: Floats) -> Floats:
    """Move any set of prices up or down by 1 while that gains, as suits values in whole units."""
    sets = np.array(list(np.ndindex((2,) * len(ITEMS))))
    while True:
        moved = max([*(prices + sets), *(prices - sets)], key=partial(mean_profit, population))
        if np.array_equal(moved, prices):
            return prices
        prices = moved


def survey(population: Population, asked: Ints, weights: Floats, today: Floats) -> Game:
    """Return the game of the customers who were asked."""
    followers = []
    for customer, weight in zip(asked, weights, strict=True):
        answers = zip(ITEMS, population.values[:, customer].tolist(), strict=True)
        values = {item: value for item, value in answers if value > -math.inf}
        if population.rival_values is not None:
            values[_RIVAL] = float(population.rival_values[customer])
        followers.append(BundleChoice(values, demand=weight))
    if population.rival_values is None:
        game = Game(followers, ITEMS)
    else:
        game = Game(followers, ITEMS, Rules(rival_price={_RIVAL: population.rival_price}))
    if population.costs.any():
        game = game.with_rules(unit_cost=dict(zip(ITEMS, population.costs.tolist(), strict=True)))
    return game.with_rules(current_price=dict(zip(ITEMS, today.tolist(), strict=True)))


class Trial(NamedTuple):
    """The outcome of one survey. The module's docstring explains the figures."""

    exact: float
    chosen: float
    holds: bool
    width: float
    gain_holds: bool
    gain_is_clear: bool
    cpu_seconds: float


def trial(shape: str, best: Floats, size: int, time_limit: float, seed: int) -> Trial:
    """Draw one survey, price it, and test the result on the population."""
    population = population_of(shape)
    all_weights = np.ones(CUSTOMERS) if population.weights is None else population.weights
    chances = 1 / all_weights
    asked = np.random.default_rng((size, seed)).choice(CUSTOMERS, size, p=chances / chances.sum())
    weights = all_weights[asked] / all_weights[asked].sum()  # So every figure is for one customer.
    today = best
    if seed % 2:
        today = population.costs + _LOW_MARKUP * (best - population.costs)
    game = survey(population, asked, weights, today)

    exact = solve(game, time_limit=time_limit / 10, jobs=1)
    began = time.process_time()
    result = solve(game, sample=True, time_limit=time_limit, jobs=1, seed=seed)
    cpu_seconds = time.process_time() - began
    forecast = result.forecast
    if forecast is None or forecast.gain is None:
        raise SystemExit(f"{result.failures[-1]}; raise --time-limit")

    prices = _as_array(population, result.prices)
    truth = mean_profit(population, prices)
    true_gain = truth - mean_profit(population, today)
    seen = profits(population, prices, asked)
    plain_error = np.linalg.norm(weights * (seen - weights @ seen)) * math.sqrt(size / (size - 1))
    most = mean_profit(population, best)
    return Trial(
        exact=mean_profit(population, _as_array(population, exact.prices)) / most,
        chosen=truth / most,
        holds=forecast.low <= truth <= forecast.high,
        width=(forecast.high - forecast.low) / (2 * NormalDist().inv_cdf(0.95) * plain_error),
        gain_holds=forecast.gain.low <= true_gain <= forecast.gain.high,
        gain_is_clear=forecast.gain_is_clear,
        cpu_seconds=cpu_seconds,
    )


def _as_array(population: Population, prices: dict[str, float | None]) -> Floats:
    """Return the prices in order. An item that is not offered costs more than anybody pays."""
    too_high = population.values.max() + 1
    return np.array([too_high if prices[item] is None else prices[item] for item in ITEMS])


def line(shape: str, size: int, trials: Sequence[Trial]) -> str:
    """Return the figures of some surveys, which are in the order of their seeds."""
    mean = Trial._make(map(fmean, zip(*trials, strict=True)))
    worst = min(x.chosen for x in trials)
    false = fmean(x.gain_is_clear for x in trials[::2])
    found = fmean(x.gain_is_clear for x in trials[1::2])
    return (
        f"{shape:9}{size:5}{mean.exact:8.1%}{mean.chosen:8.1%}{worst:8.1%}{mean.holds:7.0%}"
        f"{mean.width:7.2f}{mean.gain_holds:12.0%}{false:7.0%}{found:7.0%}{mean.cpu_seconds:7.1f}"
    )


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the surveys of every shape and size."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--respondents", nargs="+", type=int, default=[60, 300])
    parser.add_argument("--surveys", type=int, default=40, help="of each shape and size")
    parser.add_argument("--time-limit", type=float, default=10.0, help="seconds for each survey")
    parser.add_argument("--jobs", type=int, default=2, help="surveys at a time")
    options = parser.parse_args(arguments)
    if options.surveys < 2:
        parser.error("--surveys must be at least 2, one for each kind of today's prices")
    print(
        f"{'shape':9}{'size':>5}{'exact':>8}{'chosen':>8}{'worst':>8}{'holds':>7}{'width':>7}"
        f"{'gain holds':>12}{'false':>7}{'found':>7}{'CPU s':>7}"
    )
    with ProcessPoolExecutor(options.jobs) as pool:
        for shape in options.shapes:
            best = best_prices(shape)
            for size in options.respondents:
                one = partial(trial, shape, best, size, options.time_limit)
                print(line(shape, size, list(pool.map(one, range(options.surveys)))), flush=True)


if __name__ == "__main__":
    main()
