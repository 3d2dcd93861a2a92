"""Restate a knapsack's weights as the smallest whole numbers that let the same goods fit."""

import math
from fractions import Fraction
from typing import NamedTuple

from stackelberg_combinatorial._model.knapsack import Knapsack


class WholeWeights(NamedTuple):
    """The weights of the goods that fit and are priced or have a value, and the capacity."""

    weights: dict[str, int]
    capacity: int


def whole_weights(knapsack: Knapsack) -> WholeWeights:
    """Return the weights in the largest unit that divides them all, as they are written."""
    room = Fraction(knapsack._room())
    priced = set(knapsack.priced)
    weights = {
        name: Fraction(repr(weight))
        for name, weight in knapsack.weights.items()
        if weight <= room and (knapsack.values[name] > 0 or name in priced)
    }
    denominator = math.lcm(*(weight.denominator for weight in weights.values()))
    divisor = math.gcd(*(int(weight * denominator) for weight in weights.values()))
    unit = Fraction(divisor or 1, denominator)
    whole = {name: int(weight / unit) for name, weight in weights.items()}
    return WholeWeights(whole, min(sum(whole.values()), math.floor(room / unit)))
