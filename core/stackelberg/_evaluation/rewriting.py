"""Rewrite a game as the one that leaders solve, so that they need not know most rules.

=========================== ===========================================================
In the user's game          In the rewritten game
=========================== ===========================================================
A unit cost, under profit   Followers bear it. The leader's "price" is the markup.
A rival's item              Followers bear its price, and it is no item.
No price below its cost     A lowest price, or nothing at all under profit
`max_change`                A lowest and a highest price
`offer_all`                 Nothing: `Translation` gives a withdrawn item a high price
A tick and an ending        The same tick, and each markup's own ending
A relation                  The same between markups, and the limits that it implies
=========================== ===========================================================

Each follower's options cost it the same in both, and the rewritten game's revenue is the user's
objective. So a bound for one is a bound for the other. Travel time is the same in both.
"""

import math
import weakref
from collections.abc import Mapping

import attrs

from stackelberg._base.garbage_collection import without_collections
from stackelberg._base.numbers import sum_without_dust, without_dust
from stackelberg._evaluation.objective import counted_costs
from stackelberg._followers.surcharged import with_surcharges
from stackelberg._model.game import Game
from stackelberg._model.grid import DIGITS_ERROR, Grid
from stackelberg._model.objectives import TRAVEL_TIME
from stackelberg._model.relations import Relation
from stackelberg._model.rules import Rules
from stackelberg._model.surcharges import Surcharges
from stackelberg.tolerances import ROUNDING

_KEPT_AS_THEY_ARE = frozenset(
    {"serve_all", "capacities", "envy_free", "min_price", "max_price", "tick"}
)
"""A game with no other rules is not rewritten."""

_rewritten_by_id: dict[int, Game] = {}
"""Each leader is asked whether it takes a game, which is rewritten once for all of them."""


def rewritten(game: Game) -> Game:
    """Return the game in markups and without rivals. It is `game` itself if that is no change.

    Raises:
        FollowerError: A follower's method `with_surcharges` crashed.
    """
    rules = game.rules
    if _KEPT_AS_THEY_ARE.issuperset(rules.names) and not rules.current_price:
        return game
    if id(game) not in _rewritten_by_id:
        costs = counted_costs(game)
        changed = game._replaced(rules=_rules_for_markups(game, costs))
        amounts = {item: cost for item, cost in costs.items() if cost} | rules.rival_price
        if amounts:
            surcharges = Surcharges(amounts, rules.rival_price)
            with without_collections(len(game.followers)):
                pairs = zip(game.followers, game.ids, strict=True)
                followers = tuple(with_surcharges(*pair, surcharges) for pair in pairs)
            changed = changed._replaced(followers=followers)
        _rewritten_by_id[id(game)] = changed
        weakref.finalize(game, _rewritten_by_id.pop, id(game), None)
    return _rewritten_by_id[id(game)]


def _rules_for_markups(game: Game, costs: Mapping[str, float]) -> Rules:
    """Return the rules that markups keep if and only if their prices keep the game's."""
    rules = game.rules
    grid = _grid_for_markups(game, costs)
    min_price = {}
    max_price = {}
    for item in game.items:
        cost = costs.get(item, 0.0)
        min_price[item] = max(0.0, grid.nearest(item, sum_without_dust(rules.lowest(item), -cost)))
        if (highest := rules.highest(item)) < math.inf:
            max_price[item] = max(
                min_price[item], grid.nearest(item, sum_without_dust(highest, -cost))
            )
    return Rules(
        serve_all=rules.serve_all,
        capacities=rules.capacities,
        envy_free=rules.envy_free,
        min_price=min_price,
        max_price=max_price,
        tick=grid.tick or None,
        ending=grid.endings,
        relations=[_between_markups(relation, costs) for relation in rules.relations],
        objective=TRAVEL_TIME if game.objective == TRAVEL_TIME else None,
    )


def _grid_for_markups(game: Game, costs: Mapping[str, float]) -> Grid:
    """Return the grid of markups. An item whose markups are whole ticks has no ending in it."""
    grid = game.rules._allowed.grid
    endings = {}
    for item in game.items if grid.tick else ():
        cost = costs.get(item, 0.0)
        at_cost = grid.up(item, cost)
        if at_cost - cost > DIGITS_ERROR * at_cost:
            endings[item] = sum_without_dust(at_cost, -cost)
    # Rounding can bring the ending of a tiny cost up to a whole tick.
    return Grid(grid.tick, {item: x for item, x in endings.items() if x < grid.tick})


def _between_markups(relation: Relation, costs: Mapping[str, float]) -> Relation:
    """Return a relation between two prices as one between their markups."""
    terms = [
        relation.plus,
        relation.times * costs.get(relation.other, 0.0),
        -costs.get(relation.item, 0.0),
    ]
    error = ROUNDING * max(map(abs, terms))
    return attrs.evolve(relation, plus=without_dust(math.fsum(terms), error))
