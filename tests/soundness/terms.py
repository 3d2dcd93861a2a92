"""Draw costs, rivals, relations, today's prices and endings, on top of a game's other rules."""

from itertools import pairwise

from soundness.allowed import LOOSE, AllowedPrices, Terms
from stackelberg import Relation

_FACTORS = (0.5, 2, 0.9, 1.5, 3, 1 / 3, 1.25)
_ENDINGS = (0.99, 0.99, 0.5, 0.9, 0.25)  # As shares of a tick.
_CHANGES = (0, 0.1, 0.25, 0.5, 0.5, 1)
_COMPARISONS = ("at least", "at most")


def verdict(items, terms):
    """Whether the terms are "allowed", a "clash", or "borderline": within a tolerance of either."""
    own = [item for item in items if item not in terms.rival_price]
    if AllowedPrices(own, terms).lowest() is not None:
        return "allowed"
    return "clash" if AllowedPrices(own, terms, LOOSE).lowest() is None else "borderline"


def draw_terms(numbers, game, related=0.5):
    """Draw terms that may clash. They have relations with the chance `related`."""
    rng = numbers.rng
    rivals = []
    if rng.random() < 0.3:
        rivals = rng.sample(game.items, rng.randint(1, max(1, len(game.items) - 2)))
    items = [item for item in game.items if item not in rivals]

    def own(by_item):
        return {item: value for item, value in by_item.items() if item in items}

    rules = game.rules
    tick, ending = _tick_and_endings(numbers, items, rules.tick)
    unit_cost = _unit_costs(numbers, items, tick) if rng.random() < 0.55 else {}
    current_price = {}
    if rng.random() < 0.25:
        current_price = {item: numbers.money(zeros=0.03) for item in _some(rng, items)}
    has_relations = len(items) > 1 and rng.random() < related
    return Terms(
        serve_all=rules.serve_all,
        capacities=own(rules.capacities),
        envy_free=rules.envy_free,
        min_price=own(rules.min_price),
        max_price=own(rules.max_price),
        tick=tick,
        unit_cost=unit_cost,
        rival_price={item: numbers.money(4) for item in rivals},
        current_price=current_price,
        max_change=rng.choice(_CHANGES) if current_price and rng.random() < 0.8 else None,
        offer_all=rng.random() < 0.15,
        ending=ending,
        relations=tuple(_relations(numbers, items)) if has_relations else (),
        objective=rng.choice([None, None, None, "profit", "revenue"]) if unit_cost else None,
    )


def _some(rng, items):
    """All of the items half of the time, and otherwise at least one."""
    return items if rng.random() < 0.5 else rng.sample(items, rng.randint(1, len(items)))


def _tick_and_endings(numbers, items, tick):
    """Endings without a tick mean a tick of 1, so they are drawn only for money of that size."""
    rng = numbers.rng
    if rng.random() < 0.7:
        return tick, {}
    if not tick and not 1 <= numbers.scale <= 100:
        tick = rng.choice([1, 0.5, 0.1]) * numbers.scale
    step = tick or 1.0
    if rng.random() < 0.6:
        return tick, dict.fromkeys(items, rng.choice(_ENDINGS) * step)
    return tick, {item: rng.choice(_ENDINGS) * step for item in _some(rng, items)}


def _unit_costs(numbers, items, tick):
    """Costs on the ticks or anywhere. A few are on the rich follower's scale."""
    rng = numbers.rng
    on_ticks = tick and rng.random() < 0.4
    costs = {}
    for item in _some(rng, items):
        cost = numbers.money(3) * rng.choice([1, 1, 0.5, 0.3])
        if rng.random() < 0.1:
            cost *= numbers.wealth(0)
        costs[item] = round(cost / tick) * tick if on_ticks else cost
    return costs


def _relations(numbers, items):
    """An ordering, a few prices tied together, a cycle, or any relations between any items."""
    rng = numbers.rng
    chain = rng.sample(items, rng.randint(2, len(items)))
    shape = rng.choice(["ordering", "ordering", "tied", "cycle", "any", "any"])
    if shape == "ordering":
        comparison = rng.choice(_COMPARISONS)
        return [_relation(numbers, *pair, comparison, scaled=0.1) for pair in pairwise(chain)]
    if shape == "tied":
        return [_relation(numbers, *pair, "equal", shifted=0.25) for pair in pairwise(chain)]
    if shape == "cycle":
        comparison = rng.choice(_COMPARISONS)
        return [_relation(numbers, *pair, comparison) for pair in pairwise([*chain, chain[0]])]
    return [
        _relation(numbers, *rng.sample(items, 2), rng.choice([*_COMPARISONS, "equal"]))
        for _ in range(rng.randint(1, 3))
    ]


def _relation(numbers, item, other, comparison, scaled=0.35, shifted=0.6):
    """A relation that has a factor with the chance `scaled`, and a plus with `shifted`."""
    rng = numbers.rng
    times = rng.choice(_FACTORS) if rng.random() < scaled else 1.0
    plus = 0.0
    if rng.random() < shifted:
        # A plus that nearly ties with whole ticks would leave it to the tolerance what is allowed.
        size = rng.randint(1, 3) * numbers.scale if numbers.style == "near" else numbers.money(3)
        plus = rng.choice([1, -1]) * size
    return Relation(item, comparison, other, times, plus)
