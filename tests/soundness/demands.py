"""Demand as quantities: each shape as a follower, and as a formula with no code from the product.

A formula takes `prices`, which maps each item to an array with one price for each of many price
lists. It returns the units of each item, in arrays of the same length, for one unit of demand.
"""

import math
from functools import partial
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls
from scipy.special import softmax

from stackelberg import Basket, LogitChoice, LogitPanel


class Buyer(NamedTuple):
    """A follower, and the formula for its quantities. One that takes options has no formula."""

    follower: object
    formula: object = None


class LinearDemand:
    """It values the quantities x at `values @ x - x @ curvature @ x / 2`."""

    def __init__(self, items, values, curvature, demand):
        self.items = tuple(items)
        self.values = values
        self.curvature = curvature
        self.demand = demand

    def buy(self, prices):
        offered = [at for at, item in enumerate(self.items) if prices[item] < math.inf]
        units = np.zeros(len(self.items))
        if offered:
            surplus = self.values[offered] - [prices[self.items[at]] for at in offered]
            root = np.linalg.cholesky(self.curvature[np.ix_(offered, offered)])
            units[offered] = nnls(root.T, np.linalg.solve(root, surplus))[0]
        cost = units @ self.curvature @ units / 2 - self.values @ units
        return Basket(float(cost), dict(zip(self.items, units.tolist(), strict=True)))


class KinkedDemand:
    """Its units of one item follow straight lines between knots, and stay level after the last.

    If that level is above zero, it is captive.
    """

    def __init__(self, item, knots, units, demand):
        self.items = (item,)
        self.knots = knots
        self.units = units
        self.demand = demand

    def buy(self, prices):
        (item,) = self.items
        if prices[item] == math.inf and self.units[-1]:
            return None
        bought = self.units[0]
        cost = 0.0
        for (low, more), (high, fewer) in pairwise(zip(self.knots, self.units, strict=True)):
            if prices[item] > low:
                reached = min(prices[item], high)
                bought = fewer + (more - fewer) * (high - reached) / (high - low)
                cost += (more - bought) * (low + reached) / 2  # The value of the units given up.
        return Basket(cost, {item: bought})


def _linear_units(items, values, curvature, prices):
    """Try every set of items as the ones that are bought, and keep the best that is possible."""
    surplus = values - np.column_stack([prices[item] for item in items])
    closed = np.isinf(surplus)
    surplus[closed] = 0.0
    best = np.zeros_like(surplus)
    for size in range(1, len(items) + 1):
        for chosen in map(list, combinations(range(len(items)), size)):
            units = np.zeros_like(surplus)
            units[:, chosen] = surplus[:, chosen] @ np.linalg.inv(curvature[np.ix_(chosen, chosen)])
            possible = (units >= 0).all(axis=1) & ~closed[:, chosen].any(axis=1)
            better = possible & ((surplus * units).sum(axis=1) > (surplus * best).sum(axis=1))
            best[better] = units[better]
    return dict(zip(items, best.T, strict=True))


def _kinked_units(item, knots, units, prices):
    return {item: np.interp(prices[item], knots, units)}


def _logit_units(segments, prices):
    """Add up the shares of segments, each of which is a weight, a scale and values by bundle."""
    nothing = np.zeros_like(next(iter(prices.values())))
    units = {}
    for weight, scale, values in segments:
        surplus = [value - sum((prices[x] for x in items), nothing) for items, value in values]
        shares = softmax(np.array([*surplus, nothing]) / scale, axis=0)
        for (items, _), share in zip(values, shares[:-1], strict=True):
            for item in items:
                units[item] = units.get(item, 0.0) + weight * share
    return units


def _logit_scale(numbers):
    """From almost a sharp choice, whose revenue has many peaks, to almost a random one."""
    return numbers.rng.choice([0.01, 0.1, 0.3, 0.3, 1, 4]) * numbers.scale


def _logit_value(numbers, appeal):
    return numbers.money(9) * numbers.rng.choice([appeal] * 4 + [-0.3])


def _appeal(numbers):
    """What a follower's values are multiplied by. A few followers buy only by chance."""
    return numbers.rng.choice([1] * 5 + [-0.3])


def _size(numbers):
    """About how many units a follower buys. What it pays says little about its prices."""
    return numbers.rng.choice([1, 1, 0.001, 100])


def segment(numbers, position, items):
    """A logit segment that chooses among single items or bundles, and perhaps a rival's offer."""
    rng = numbers.rng
    largest = rng.choice([1, 1, len(items)])
    sizes = [rng.randint(1, largest) for _ in range(rng.randint(1, 4))]
    appeal = _appeal(numbers)
    values = {tuple(sorted(rng.sample(items, x))): _logit_value(numbers, appeal) for x in sizes}
    if rng.random() < 0.15:
        values[()] = numbers.money(3)
    scale = _logit_scale(numbers)
    follower = LogitChoice(values, scale, numbers.demand(position))
    return Buyer(follower, partial(_logit_units, [(1, scale, values.items())]))


def panel(numbers, position, items):
    """A few logit respondents as one follower. Some do not consider every item."""
    rng = numbers.rng
    appeal = _appeal(numbers)
    rows = [
        {item: _logit_value(numbers, appeal) for item in items if rng.random() < 0.8}
        for _ in range(rng.randint(1, 5))
    ]
    rows[0].setdefault(items[0], numbers.scale)
    common = _logit_scale(numbers) if rng.random() < 0.5 else None
    scales = [common or _logit_scale(numbers) for _ in rows]
    weights = [rng.choice([1, 1, 0.2, 5]) for _ in rows]
    matrix = np.array([[row.get(item, math.nan) for item in items] for row in rows])
    follower = LogitPanel(matrix, items, common or scales, weights=weights)
    bundles = [[((item,), value) for item, value in row.items()] for row in rows]
    shares = [weight / sum(weights) for weight in weights]
    return Buyer(follower, partial(_logit_units, list(zip(shares, scales, bundles, strict=True))))


def linear(numbers, position, items):
    """Linear demand for items that may be substitutes or complements."""
    rng = numbers.rng
    own = rng.sample(items, rng.randint(1, len(items)))
    values = np.array([numbers.money(9) for _ in own])
    shared = np.array([rng.choice([0, 0.5, 1, 2, -1]) for _ in own])
    slopes = np.diag([rng.choice([0.25, 1, 3]) for _ in own])
    curvature = (slopes + np.outer(shared, shared)) * numbers.scale / _size(numbers)
    follower = LinearDemand(own, values, curvature, numbers.demand(position))
    return Buyer(follower, partial(_linear_units, own, values, curvature))


def kinked(numbers, position, items):
    """Demand for one item with level and steep stretches. It is seldom captive."""
    rng = numbers.rng
    item = rng.choice(items)
    knots = [0.0]
    units = [rng.choice([0, 0, 0, 0, 0, 0.5])]
    for _ in range(rng.randint(1, 4)):
        knots.append(knots[-1] + rng.choice([0.02, 0.5, 1, 2, 3]) * numbers.scale)
        units.insert(0, units[0] + rng.choice([0, 0.5, 1, 4]))
    size = _size(numbers)
    units = [size * count for count in units]
    follower = KinkedDemand(item, knots, units, numbers.demand(position))
    return Buyer(follower, partial(_kinked_units, item, knots, units))
