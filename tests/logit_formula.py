"""Logit choice by the textbook formula, in plain Python, and seeded segments to try it on."""

import math
import random

import pytest

from stackelberg import LogitChoice

ITEMS = ("a", "b", "c")
BUNDLES = [("a",), ("b",), ("c",), ("a", "b"), ("b", "c"), (), ()]


def basket(values, scale, prices):
    """Return the cost and the units by item, from pairs of items and a value."""
    offers = [((), 0.0), *values]
    surpluses = [value - sum(prices[item] for item in items) for items, value in offers]
    odds = [math.exp((surplus - max(surpluses)) / scale) for surplus in surpluses]
    cost = 0.0
    units = dict.fromkeys(prices, 0.0)
    for (items, value), own in zip(offers, odds, strict=True):
        if share := own / sum(odds):
            cost += share * (scale * math.log(share) - value)
        for item in items:
            units[item] += share
    return cost, units


def total_basket(segments, prices):
    """Return the same for some `LogitChoice` followers together, with their demands."""
    cost = 0.0
    units = dict.fromkeys(prices, 0.0)
    for segment in segments:
        own_cost, own_units = basket(segment.values, segment.scale, prices)
        cost += segment.demand * own_cost
        for item in units:
            units[item] += segment.demand * own_units[item]
    return cost, units


def assert_same(bought, expected, times=1.0):
    cost, units = expected[:2]
    assert times * bought.cost == pytest.approx(cost, rel=1e-9, abs=1e-9)
    quantities = {item: times * bought.quantities.get(item, 0.0) for item in units}
    assert quantities == pytest.approx(units, rel=1e-9, abs=1e-100)


def segments(seed, scales, count=5):
    """Return segments with overlapping bundles, rivals' offers and some negative values."""
    rng = random.Random(seed)
    made = []
    for _ in range(count):
        bundles = rng.sample(BUNDLES, rng.randint(0, len(BUNDLES)))
        values = [(items, rng.uniform(-2, 2 + 8 * len(items))) for items in bundles]
        made.append(LogitChoice(values, rng.choice(scales), rng.choice([0, 1, 2.5, 30])))
    return made
