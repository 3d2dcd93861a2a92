"""Turn a highway game's layout into flat arrays, for the kernels and the linear programs.

A *want* is one route of one customer. A customer who accepts either direction has two.
"""

from typing import NamedTuple

import numpy as np

from stackelberg import Game, Run
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.plugins import price_rules
from stackelberg.tolerances import SOLVER, TIE
from stackelberg_highway._model.layout import layout_of
from stackelberg_highway._model.relations import Relations, lifted_to_relations, relations_of

_UNITS_PER_BUDGET = 1024
"""The largest budget in small units of money, so that an LP's tolerances are a tiny share of it."""


class Arrays(NamedTuple):
    """A highway game, with wants and segments as positions in `Layout.wants` and `Layout.order`.

    The routes are a sparse matrix of wants by segments. Its entry `e` says that `want[e]` crosses
    `segment[e]`. Kernels can read the fields, but cannot call the methods.
    """

    start: Ints
    """Want `w` has the entries from `start[w]` to before `start[w + 1]`, in its route's order."""
    segment: Ints
    want: Ints

    budget: Floats
    """For each want, the highest price worth asking of it. Endings can put it below zero."""
    tie_limit: Floats
    """For each want, the highest price that the evaluator lets it pay: its budget, and a tie."""
    demand: Floats
    other_way: Ints
    """For each want, the same customer's want in the other direction, or else the want itself."""
    advantage: Floats
    """For each want, how much more it may cost than the other way and be as good."""

    capacity: Floats
    """For each segment, its capacity, which is infinite where there is no limit."""
    lowest: Floats
    highest: Floats
    """For each segment, the range of prices that the rules allow.

    A related segment's range is cut off where that loses nothing, but it is never closed.
    """
    ending: Floats
    """For each segment, what its price has besides whole ticks."""
    relations: Relations

    prices_decide: bool
    """Whether prices alone decide who buys: there are no capacities, or the game is envy-free."""
    envy_free: bool
    tick: float
    """If it is not zero, then each budget and tie limit is a price that its route can have."""

    def wants(self) -> Ints:
        """Return the numbers of all wants."""
        return np.arange(len(self.budget))

    def two_way(self) -> Flags:
        """Return for each want whether its customer also accepts the other direction."""
        flags: Flags = self.other_way != self.wants()
        return flags

    def first_way(self) -> Ints:
        """Return for each want its customer's first want, which stands for that customer."""
        return np.minimum(self.wants(), self.other_way)

    def route_totals(self, per_segment: Floats) -> Floats:
        """Return for each want the sum of a figure, such as the price, over its route."""
        return sums_by(self.want, per_segment[self.segment], len(self.budget))

    def loads(self, units: Floats) -> Floats:
        """Return the units on each segment, given the units served on each want."""
        return sums_by(self.segment, units[self.want], len(self.capacity))

    def largest_crossing(self, per_want: Floats) -> Floats:
        """Return for each segment the largest figure of a want that crosses it, or else 0."""
        largest = np.zeros(len(self.capacity))
        np.maximum.at(largest, self.segment, per_want[self.want])
        return largest

    def allowed_prices(self, prices: Floats) -> Floats:
        """Round prices up to ticks and endings, and bring them within their ranges."""
        if self.tick:
            prices = self.ending + np.ceil((prices - self.ending) / self.tick - SOLVER) * self.tick
        return np.clip(prices, self.lowest, self.highest)

    def money_scale(self) -> float:
        """Return the largest budget, or if that is zero some positive amount."""
        return float(self.budget.max(initial=0)) or self.tick or 1.0

    def small_unit(self) -> float:
        """Return an amount of money that is small beside the largest budget."""
        return self.money_scale() / _UNITS_PER_BUDGET

    def too_dear(self) -> Floats:
        """Return for each segment a price that nobody can pay, or else its highest."""
        return self.allowed_prices(2 * self.largest_crossing(self.budget) + self.small_unit())


def sums_by(groups: Ints, values: Floats, count: int) -> Floats:
    """Return the sum of the values in each of `count` groups."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)


def arrays_of(game: Game) -> Arrays:
    """Return the arrays of a highway game."""
    layout = layout_of(game)
    wants = layout.wants
    rules = layout.rules
    on_prices = price_rules(game)

    # Many wants share one tuple for their route, so each tuple is looked up only once.
    routes = {id(want.route): want.route for want in wants}
    positions = {}
    for key, route in routes.items():
        positions[key] = np.array([layout.position[segment] for segment in route])
    no_entries = np.empty(0, np.int64)
    segment_of = np.concatenate([no_entries, *(positions[id(want.route)] for want in wants)])
    lengths = np.array([len(want.route) for want in wants], np.int64)
    want_of = np.repeat(np.arange(len(wants)), lengths)

    # A customer's two wants are neighbours.
    other_way = np.arange(len(wants))
    first_ways = np.flatnonzero(np.diff([want.customer for want in wants]) == 0)
    other_way[first_ways] += 1
    other_way[first_ways + 1] = first_ways

    lowest = np.array([rules.lowest(segment) for segment in layout.order])
    ending = np.array([rules.ending.get(segment, 0.0) for segment in layout.order], np.float64)
    budget = np.array([want.budget for want in wants], np.float64)
    advantage = budget - budget[other_way]
    if on_prices.tick:
        route_endings = sums_by(want_of, ending[segment_of], len(wants))
        budget = tie_limit = _highest_totals(budget, route_endings, on_prices.tick)
    else:
        tie_limit = budget / (1 - TIE)
        if lowest.any():
            # The lowest prices may be above a budget by less than a tie, and are then still paid.
            cheapest = sums_by(want_of, lowest[segment_of], len(wants))
            budget = np.where(cheapest <= tie_limit, np.maximum(budget, cheapest), budget)

    arrays = Arrays(
        start=np.append(0, np.cumsum(lengths)),
        segment=segment_of,
        want=want_of,
        budget=budget,
        tie_limit=tie_limit,
        demand=np.array([want.demand for want in wants], np.float64),
        other_way=other_way,
        advantage=advantage,
        capacity=np.array(layout.capacity, np.float64),
        lowest=lowest,
        highest=np.array([rules.highest(segment) for segment in layout.order]),
        ending=ending,
        relations=relations_of(on_prices, game.items, layout),
        prices_decide=layout.envy_free or not rules.capacities,
        envy_free=layout.envy_free,
        tick=on_prices.tick,
    )
    stays_open = arrays.relations.related() | rules.offer_all
    if not stays_open.any():
        return arrays
    # The lower of two allowed price lists is allowed, so no price need be above these.
    enough = lifted_to_relations(game, layout, arrays.too_dear())
    return arrays._replace(highest=np.where(stays_open, enough, arrays.highest))


def _highest_totals(budget: Floats, endings: Floats, tick: float) -> Floats:
    """Round each budget down to whole ticks and its route's endings, as `highest_price` does."""
    accepted = np.floor((budget / (1 - TIE) - endings) / tick)
    totals: Floats = endings + np.minimum(accepted, np.ceil((budget - endings) / tick)) * tick
    return totals


def shared_arrays(run: Run) -> Arrays:
    """Return the arrays, which are built once for all leaders of a solve."""
    return run.shared("highway.arrays", lambda: arrays_of(run.game))
