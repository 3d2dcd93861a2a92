"""Seeded tiny games with followers who buy quantities, alone or mixed, under business rules."""

import random
from typing import NamedTuple

from soundness import demands
from soundness.games import FAMILIES, Numbers, with_limits
from soundness.terms import draw_terms, verdict
from stackelberg import Game

_LOGIT = [demands.segment, demands.segment, demands.panel]
_SHAPES = {
    "segments": [demands.segment],
    "logit": _LOGIT,
    "linear": [demands.linear],
    "kinked": [demands.kinked],
    "any": [*_LOGIT, demands.linear, demands.kinked],
}

_MIXED = ["market", "trips", "logit"]
_RESPONDENTS = 30
_GROUP = 8
"""Respondents are drawn so many at a time. Those of one group may share a network."""


class QuantityCase(NamedTuple):
    """A game, a `Buyer` for each of its followers, and the scale of its money."""

    game: Game
    buyers: list
    scale: float


def case(seed):
    """A game with one to three quantity followers, and in two of five cases others as well."""
    numbers, items = _numbers_and_items(f"quantities {seed}")
    rng = numbers.rng
    shapes = _SHAPES[rng.choice([*_SHAPES, "any"])]
    buyers = [rng.choice(shapes)(numbers, at, items) for at in range(rng.randint(1, 3))]
    if rng.random() < 0.4:
        buyers += _option_buyers(numbers, items, rng.choice(["market", "mixed"]), rng.randint(2, 3))
        rng.shuffle(buyers)
    return _under_rules(numbers, items, buyers)


def survey_case(seed):
    """A game with enough respondents for a sample, all of whose data can be given errors."""
    numbers, items = _numbers_and_items(f"survey {seed}")
    rng = numbers.rng
    families = rng.choice([["market"], ["bundles"], ["highway"], ["trips"], ["logit"], _MIXED])
    buyers = []
    while sum(buyer.follower.demand > 0 for buyer in buyers) < _RESPONDENTS:
        family = rng.choice(families)
        if family == "logit":
            buyers += [demands.segment(numbers, at, items) for at in range(_GROUP)]
        else:
            buyers += _option_buyers(numbers, items, family, _GROUP)
    return _under_rules(numbers, items, buyers)


def _numbers_and_items(seed):
    numbers = Numbers(random.Random(seed))
    numbers.twist = "none"  # A grid of prices needs all followers on one scale.
    return numbers, list("abc"[: numbers.rng.choice([2, 2, 3])])


def _option_buyers(numbers, items, family, count):
    return [demands.Buyer(x) for x in FAMILIES[family](numbers, items, count).followers]


def _under_rules(numbers, items, buyers):
    game = Game([buyer.follower for buyer in buyers], items)
    if numbers.rng.random() < 0.5:
        game = with_limits(numbers, game).with_rules(serve_all=False)
    if numbers.rng.random() < 0.7:
        terms = draw_terms(numbers, game)
        while verdict(game.items, terms) != "allowed":
            terms = draw_terms(numbers, game)
        game = game.with_rules(**terms._asdict())
    return QuantityCase(game, buyers, numbers.scale)
