"""Find the optimum of a tiny game by enumerating the followers' choices.

Once every follower's option is fixed, the best prices solve a linear program: maximise the
objective, subject to the relations between prices, and to each chosen option S being no dearer to
its follower than any other option T,

    cost(S) + price(S) <= cost(T) + price(T).

Under a tick it is an integer program. A depth-first search fixes one follower at a time. It drops a
branch if the program's value, plus the most that the remaining followers can pay, cannot beat the
best value so far. That value always comes from the evaluator.

The cost is exponential in both the items and the followers. No code is shared with any leader, and
the game is not rewritten as it is for them, so that they can be checked against it. scipy is
imported late, to save start-up time. A game with quantities has no such choices, and is left to
`_price_lists`.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from stackelberg._base.errors import InputError
from stackelberg._evaluation.evaluator import evaluate, evaluate_responses
from stackelberg._model.follower import Option, listed_options
from stackelberg._model.game import Game
from stackelberg._model.relations import inequalities
from stackelberg.testing._price_lists import best_of_all
from stackelberg.tolerances import EXCESS, TIE

MOST_ITEMS = 8
_MOST_COMBINATIONS = 10**6

# In an envy-free game, a follower that is turned away must strictly prefer to stay away: by this
# share of the most that it can pay, and at least by this share of a tick.
_LOSER_EXCESS = 2 * EXCESS
_LOSER_EXCESS_IN_TICKS = 1e-4

Items = tuple[str, ...]

Costs = dict[Items, float]
"""A follower's least cost with each sorted set of items. The empty set is its outside option.

A cost includes what the follower pays to rivals.
"""


class _Constraint(NamedTuple):
    """The prices, weighted by one coefficient for each item, may add up to at most `limit`."""

    coefficients: Sequence[float]
    limit: float


class _Choice(NamedTuple):
    """So many units of a follower's demand take these items, if the prices keep the constraints."""

    units: float
    items: Items
    constraints: list[_Constraint]


def optimum(game: Game) -> float:
    """Return the most that any prices earn in a tiny game, by brute force.

    Args:
        game: A game of up to 8 items and a handful of followers. It may have any rules. If a
            follower buys quantities, a tick and highest prices must leave at most 20,000 price
            lists, all of which are tried.

    Returns:
        The optimal revenue, to about six digits. If the game's objective is profit or travel time,
        it is the most profit or the least travel time.

    Raises:
        InputError: The game is too large, unbounded or infeasible, or it has quantities and
            endlessly many price lists.

    Examples:
        >>> from stackelberg import BundleChoice
        >>> optimum(Game([BundleChoice({"tea": 3}, demand=10), BundleChoice({"tea": 5}, demand=4)]))
        42.0
    """
    if len(game.items) > MOST_ITEMS:
        raise InputError(f"brute force takes at most {MOST_ITEMS} items")
    if game._quantity_positions:
        return best_of_all(game)
    all_costs = _option_costs(game)
    highest_prices = {item: game.rules.highest(item) for item in game.items}
    at_highest_prices = evaluate_responses(game, highest_prices).followers
    buyers = []
    for costs, answer, demand in zip(all_costs, at_highest_prices, game.demands, strict=True):
        if not demand:
            continue
        if answer.cost is None:
            raise InputError("the game is unbounded or infeasible")
        if () not in costs:
            # Only the limits on prices protect this follower. Give it an outside option that is
            # dearer than its answer at the highest prices, and so is never taken.
            total = answer.cost + answer.paid / demand
            costs[()] = total + (total - min(costs.values())) + abs(total)
        buyers.append((demand, costs))
    return _Enumeration(game, buyers).best_value()


def _option_costs(game: Game) -> list[Costs]:
    """Return each follower's options: those that it lists, and those that it answers with.

    Every undominated option is the answer when just its items are offered, for nothing.
    """
    rivals = game.rules.rival_price
    options = [listed_options(follower) for follower in game.followers]
    for prices in product([None, 0.0], repeat=len(game.items)):
        answers = evaluate_responses(game, dict(zip(game.items, prices, strict=True))).followers
        for own, answer in zip(options, answers, strict=True):
            if answer.cost is not None:
                own.append(Option(answer.cost, answer.items))
    all_costs = []
    for own in options:
        costs: Costs = {}
        for cost, items in own:
            key = tuple(sorted(item for item in items if item not in rivals))
            with_rivals = cost + sum(rivals.get(item, 0.0) for item in items)
            costs[key] = min(with_rivals, costs.get(key, math.inf))
        all_costs.append(costs)
    return all_costs


def _most_paid(costs: Costs) -> float:
    """Return the most that one unit of a follower's demand can pay."""
    return costs[()] - min(costs.values())


def _relation_constraints(game: Game) -> Iterator[_Constraint]:
    for item, other, times, plus in inequalities(game.rules.relations):
        coefficients = {item: 1.0, other: -times}
        yield _Constraint([coefficients.get(name, 0.0) for name in game.items], plus)


class _Enumeration:
    """The depth-first search over the choices of the buyers, each given as its demand and costs."""

    def __init__(self, game: Game, buyers: list[tuple[float, Costs]]) -> None:
        self._game = game
        self._best = -math.inf
        self._grid = game.rules._allowed.grid
        self._relations = list(_relation_constraints(game))
        self._unit_costs = game.rules.unit_cost if game.objective == "profit" else {}
        self._price_scale = max((_most_paid(costs) for _, costs in buyers), default=0.0) or 1.0
        self._payment_limits = [demand * _most_paid(costs) for demand, costs in buyers]
        self._choices = [list(self._choices_of(demand, costs)) for demand, costs in buyers]
        if math.prod(map(len, self._choices)) > _MOST_COMBINATIONS:
            raise InputError(f"brute force takes at most {_MOST_COMBINATIONS:,} sets of choices")

    def best_value(self) -> float:
        """Run the search, and return the optimum."""
        self._extend([])
        if self._best == -math.inf:
            raise InputError("no prices keep the game's rules")
        return self._best

    def _choices_of(self, demand: float, costs: Costs) -> Iterator[_Choice]:
        """Yield everything that one follower might do under the rules, the cheapest first."""
        rules = self._game.rules
        leader_picks_winners = rules.capacities and not rules.envy_free
        # A winner that the leader picks need only prefer its option to staying away.
        alternatives: list[Items] = [()] if leader_picks_winners else list(costs)
        for items in sorted(costs, key=costs.__getitem__):
            if costs[items] > costs[()] or (rules.serve_all and not items):
                continue
            excess = 0.0
            if rules.capacities and rules.envy_free and not items:
                excess = max(
                    _LOSER_EXCESS * (_most_paid(costs) or self._price_scale),
                    _LOSER_EXCESS_IN_TICKS * self._grid.tick,
                )
            constraints = [
                _Constraint(self._difference(items, other), costs[other] - costs[items] - excess)
                for other in alternatives
                if other != items
            ]
            if leader_picks_winners and items:
                for units in range(int(demand), 0, -1):
                    yield _Choice(units, items, constraints)
            else:
                yield _Choice(demand, items, constraints)

    def _difference(self, chosen: Items, other: Items) -> list[int]:
        """Return the coefficient of each item's price in price(chosen) - price(other)."""
        return [chosen.count(item) - other.count(item) for item in self._game.items]

    def _extend(self, chosen: list[_Choice]) -> None:
        """Search every way to go on from the choices of the first few buyers."""
        sold: Counter[str] = Counter()
        for choice in chosen:
            sold.update(dict.fromkeys(choice.items, choice.units))
        if any(sold[item] > capacity for item, capacity in self._game.rules.capacities.items()):
            return
        value, prices = self._best_prices(chosen, sold)
        depth = len(chosen)
        if value + sum(self._payment_limits[depth:]) <= self._best * (1 + TIE):
            return
        if depth < len(self._choices):
            for choice in self._choices[depth]:
                self._extend([*chosen, choice])
            return
        evaluation = evaluate(self._game, prices)
        if not evaluation.violation:
            self._best = max(self._best, evaluation.objective_value)

    def _best_prices(
        self, chosen: list[_Choice], sold: Counter[str]
    ) -> tuple[float, dict[str, float | None]]:
        """Return the most that these choices can earn, or minus infinity, and the prices."""
        import numpy as np
        from scipy.optimize import linprog

        items = self._game.items
        rules = self._game.rules
        constraints = [constraint for choice in chosen for constraint in choice.constraints]
        if not constraints:
            return 0.0, self._game.fit(dict.fromkeys(items, 0.0))
        constraints += self._relations
        matrix = np.array([constraint.coefficients for constraint in constraints], float)
        limits = np.array([constraint.limit for constraint in constraints])
        ranges = np.array([(rules.lowest(item), rules.highest(item)) for item in items])
        sales = np.array([sold[item] for item in items], float)
        # The solver's tolerances are absolute, so prices and sales are scaled to be near 1.
        # Under a tick, each variable counts the ticks above its item's ending instead.
        tick = self._grid.tick
        price_unit = tick or self._price_scale
        endings = np.array([rules.ending.get(item, 0.0) for item in items])
        bounds = (ranges - endings[:, None]) / price_unit
        solution = linprog(
            -sales / max(sold.values(), default=1.0),
            A_ub=matrix,
            b_ub=(limits - matrix @ endings) / price_unit,
            bounds=bounds.round() if tick else bounds,
            integrality=1 if tick else 0,
            options={"primal_feasibility_tolerance": 1e-10, "mip_rel_gap": 0},
        )
        if not solution.success:
            return -math.inf, {}
        in_units = solution.x.round() if tick else solution.x.clip(0)
        prices = in_units * price_unit + endings
        earnings = prices - [self._unit_costs.get(item, 0.0) for item in items]
        fitted = self._game.fit(dict(zip(items, prices.tolist(), strict=True)))
        return float(sales @ earnings), fitted
