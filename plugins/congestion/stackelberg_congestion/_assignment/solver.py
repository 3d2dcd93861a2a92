"""The user equilibrium, by gradient projection on stored routes.

The method is that of Jayakrishnan, Tsai, Prashker and Rajadhyaksha (A faster path-based algorithm
for traffic assignment, 1994). The equilibrium minimises Beckmann's potential: the integrals of the
arcs' times, plus each class's tolls in units of time, plus the budgets of those who stay home.
Each round does four things:

1. Count the flows afresh from the routes.
2. Give each trip its cheapest route at the times of those flows (`survey`).
3. Reduce the stored routes to swaps, and measure the gap (`swaps`). Nothing has moved since step 1.
4. Unless the gap is small enough, minimise the potential over the swaps (`balancing`).

A round takes about O(trees * arcs) time. Memory is linear in the arcs of the stored routes.
"""

import copy
import math
from collections.abc import Callable, Sequence

import numpy as np

from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE
from stackelberg_congestion._assignment.arrays import Charges, Demand, Roads
from stackelberg_congestion._assignment.balancing import balance
from stackelberg_congestion._assignment.curves import Curves, Traffic, set_flows
from stackelberg_congestion._assignment.routes import (
    NO_ROUTE,
    add_flows,
    add_sums,
    new_routes,
    packed,
)
from stackelberg_congestion._assignment.survey import survey
from stackelberg_congestion._assignment.swaps import Pairs, Swaps, find_swaps, move_loads
from stackelberg_congestion._assignment.trees import new_forest, new_labels

_ARCS_PER_CALL = 1_000_000
"""A kernel returns after visiting about this many arcs, which takes some 10 to 30 ms."""

_FIRST_PORTIONS = 8
"""The first routes are loaded in this many portions, each at the times that the others left."""

_REDUCTION = 0.01
"""Balancing leaves this share of a round's excess. New routes would undo a finer balance."""

_MARGIN = 0.2
"""Balancing need not go below this share of the excess that was asked for."""

_MOST_TIGHTENINGS = 4
"""Each round that has not halved the gap lowers the goal by `_MARGIN`, up to this many times."""

_MOST_PASSES = 2_000
"""The passes over the swaps in a round. Jammed networks took far more rounds with a tenth of it."""

_PATIENCE = 100
"""The solver gives up if so many rounds neither halve the gap nor lower the potential."""


def _never() -> bool:
    return False


class Solver:
    """Stored routes and their flows, which settle again after any change of tolls or curves.

    One thread at a time may use it. Every cost is in units of time.

    Attributes:
        roads: The network.
        demand: The trips.
        own_curves: The true delay curves.
        curves: The curves by which trips choose.
        flow: The flow of each arc. It is overwritten in place, as are the next three arrays.
        time: The time of each arc, by `curves`.
        slope: The derivative of each arc's time.
        least_cost: The cost of each trip's cheapest route, or its budget if that is less.
        excess: What all travellers bear above their least costs. It is infinite if the last
            `settle` ended before it was measured. The least potential is at most this far below
            `potential()`.
        relative_gap: The excess as a share of the time that all travellers spend. Tolls and budgets
            are left out of that, as huge ones would make any flows look settled.
        stranded: A trip that the last tolls left with no route and no budget, or else -1.
        rounds: How many rounds the last `settle` took.
    """

    def __init__(self, roads: Roads, curves: Curves, demand: Demand) -> None:
        self.roads = roads
        self.demand = demand
        self.own_curves = curves
        self.curves = curves
        self._labels = new_labels(roads)
        self._ones = np.ones(len(demand.volume))
        self._charges = self._charges_of(np.zeros(roads.item_count), None)
        self.reset()

    def reset(self) -> None:
        """Forget all routes, so that the next answer depends on nothing that came before."""
        trips = len(self.demand.volume)
        self._routes = new_routes(trips, len(self.roads.tail), self.roads.node_count)
        self._forest = new_forest(self.roads, self.demand)
        self.flow, self.time, self.slope = np.zeros((3, len(self.roads.tail)))
        self.least_cost = np.zeros(trips)
        self.excess = math.inf
        self.relative_gap = math.inf
        self.stranded = -1
        self.rounds = 0

    def copy(self) -> "Solver":
        """Return a solver with the same routes and flows, which goes its own way from here."""
        twin = copy.copy(self)
        twin._labels = new_labels(self.roads)
        twin._routes = packed(self._routes, self.roads.node_count)
        twin._forest = copy.deepcopy(self._forest)
        twin.flow, twin.time, twin.slope = np.array(self._traffic)
        twin.least_cost = self.least_cost.copy()
        return twin

    def set_curves(self, curves: Curves) -> None:
        """Let trips choose by other curves, from the next `settle` on."""
        self.curves = curves

    def settle(
        self,
        tolls: Floats,
        gap: float,
        stopped: Callable[[], bool] = _never,
        weights: Floats | None = None,
        rounds: int | None = None,
    ) -> bool:
        """Move travellers from their last routes to the equilibrium.

        No arc's cost may fall below zero through negative `tolls` or `weights`.

        Args:
            tolls: The toll of each item. One that is not offered is infinite.
            gap: The relative gap to reach.
            stopped: It is asked between kernels whether to give up.
            weights: By routing class, the weight of `tolls` in place of `Demand.class_weight`.
            rounds: The most times to move travellers.

        Returns:
            Whether the gap was reached. If not, it was stopped, ran out of rounds, stalled, or
            found a trip `stranded`. It can go on from there in any case.
        """
        if not self._start(self._charges_of(tolls, weights), stopped):
            return False
        milestone = math.inf
        milestone_round = 0
        last_potential = math.inf
        while True:
            self._count_flows()
            if not self._survey(0, len(self._forest.slot), stopped):
                return False
            swaps, pairs, excess = self._find_swaps()
            total_time = float(self.flow @ self.time)
            if not math.isfinite(excess + total_time):
                return False
            self.excess = max(excess, 0.0)
            self.relative_gap = _share(self.excess, total_time)
            if self.relative_gap <= gap:
                return True
            if self.relative_gap < milestone / 2:
                milestone = self.relative_gap
                milestone_round = self.rounds
            if self.rounds == rounds:
                return False
            if self.rounds > milestone_round + _PATIENCE:
                # The gap can stay high while a trip gains one of very many routes in each round.
                if self.potential() >= last_potential * (1 - NOISE):
                    return False
                last_potential = self.potential()
                milestone_round = self.rounds
            self.excess = self.relative_gap = math.inf
            goal = max(_REDUCTION * excess, _MARGIN * gap * total_time)
            # A swap sees only a part of its bases' loads, and so too little of the excess.
            goal *= _MARGIN ** min(self.rounds - milestone_round, _MOST_TIGHTENINGS)
            self._move(swaps, pairs, goal, stopped)

    def advance(
        self, tolls: Floats, stopped: Callable[[], bool] = _never, weights: Floats | None = None
    ) -> bool:
        """Make one round of `settle`, without counting the flows before or measuring them after.

        It is for a search that changes the tolls a little at a time. Flows, times and quantities
        are valid afterwards, but the gap is unknown and `least_cost` is that of before.

        Returns:
            Whether the round was made. If not, it was stopped or found a trip `stranded`.
        """
        if not self._start(self._charges_of(tolls, weights), stopped):
            return False
        set_flows(self.curves, self._traffic, self.flow)  # The curves may have changed.
        if not self._survey(0, len(self._forest.slot), stopped):
            return False
        swaps, pairs, excess = self._find_swaps()
        if not math.isfinite(excess):
            return False
        total_time = float(self.flow @ self.time)
        self._move(swaps, pairs, max(_REDUCTION * excess, NOISE * total_time), stopped)
        return True

    def travel_time(self) -> float:
        """Return the time that all travellers spend, by the true curves."""
        return float(self.flow @ self.own_curves.times(self.flow))

    def potential(self) -> float:
        """Return the potential that the last `settle` minimised."""
        charges = self._charges
        total = self.curves.integrals(self.flow).sum()
        total += charges.toll @ self._flows_by_class(charges.toll_weight)
        if self.roads.fixed_toll.any():
            total += self.roads.fixed_toll @ self._flows_by_class(self.demand.class_weight)
        may_stay = np.isfinite(self.demand.budget)
        if may_stay.any():
            total += self.demand.budget[may_stay] @ self.at_home()[may_stay]
        return float(total)

    def quantities(self, factors: Floats | None = None) -> Floats:
        """Return each item's flow, weighted by routing class: by default with the toll factors."""
        flows = self._flows_by_class(self.demand.class_factor if factors is None else factors)
        priced = self.roads.item >= 0
        quantities = np.zeros(self.roads.item_count)
        np.add.at(quantities, self.roads.item[priced], flows[priced])
        return quantities

    def flows_of(self, factors: Floats) -> Floats:
        """Return the flow of each arc, if a traveller counts as much as its trip's factor."""
        flows = np.zeros(len(self.flow))
        add_flows(self._routes, np.array(factors, np.float64), flows)
        return flows

    def sums_along(self, by_arc: Floats) -> Floats:
        """Return for each trip the sum of a value by arc, over the routes of all its travellers."""
        sums = np.zeros(len(self.least_cost))
        add_sums(self._routes, np.array(by_arc, np.float64), 0.0, sums)
        return sums

    def at_home(self) -> Floats:
        """Return how many travellers of each trip stay home."""
        sums = np.zeros(len(self.least_cost))
        if np.isfinite(self.demand.budget).any():
            add_sums(self._routes, np.zeros(len(self.flow)), 1.0, sums)
        return sums

    def round_size(self) -> int:
        """Return how many arcs the shortest-path trees of one round have to visit."""
        return (len(self.demand.tree_start) - 1) * len(self.flow)

    def bytes_held(self) -> int:
        """Return the memory of the routes and the trees, which a copy takes again."""
        return sum(array.nbytes for array in (*self._routes, *self._forest))

    def with_items(self, own: Sequence[str], items: Sequence[str]) -> "Solver":
        """Return a solver with no routes, whose tolls are those of `items`.

        Args:
            own: The ids of this solver's items.
            items: Ids that include those, in any order.
        """
        position = {item: number for number, item in enumerate(items)}
        renumbered = np.array([*(position[item] for item in own), -1])
        roads = self.roads._replace(item=renumbered[self.roads.item], item_count=len(items))
        return Solver(roads, self.own_curves, self.demand)

    @property
    def _traffic(self) -> Traffic:
        return Traffic(self.flow, self.time, self.slope)

    def _charges_of(self, tolls: Floats, weights: Floats | None) -> Charges:
        toll = np.append(tolls, 0.0)[self.roads.item]  # An arc with no item has position -1.
        withdrawn = np.flatnonzero(toll == math.inf)
        toll[withdrawn] = 0.0
        return Charges(
            toll,
            np.array(self.demand.class_weight if weights is None else weights, np.float64),
            withdrawn,
        )

    def _flows_by_class(self, factors: Floats) -> Floats:
        """Return the flow of each arc, weighted by routing class."""
        if len(factors) and (factors == factors[0]).all():
            return self.flow * float(factors[0])
        return self.flows_of(factors[self.demand.routing])

    def _count_flows(self) -> None:
        flows = np.zeros(len(self.flow))
        add_flows(self._routes, self._ones, flows)
        set_flows(self.curves, self._traffic, flows)

    def _start(self, charges: Charges, stopped: Callable[[], bool]) -> bool:
        """Take new charges, and say whether every trip has a route to start from."""
        if not set(charges.withdrawn) <= set(self._charges.withdrawn):
            self.reset()  # Stored routes may use the arcs that are now closed.
        self._charges = charges
        self.rounds = 0
        self.stranded = -1
        self.excess = self.relative_gap = math.inf
        return NO_ROUTE not in self._routes.first or self._load(stopped)

    def _load(self, stopped: Callable[[], bool]) -> bool:
        """Give every trip a first route, and say whether that was done."""
        trees = len(self._forest.slot)
        portion = max(1, math.ceil(trees / _FIRST_PORTIONS))
        self._count_flows()
        for begin in range(0, trees, portion):
            if not self._survey(begin, min(begin + portion, trees), stopped):
                return False
            self._count_flows()
        return True

    def _survey(self, begin: int, end: int, stopped: Callable[[], bool]) -> bool:
        """Give the trips of some trees their cheapest routes, and say whether that was done."""
        trees_per_call = 1 + _ARCS_PER_CALL // (1 + len(self.flow))
        first_trip, last_trip = self.demand.tree_start[[begin, end]]
        while begin < end:
            if stopped():
                return False
            until = min(begin + trees_per_call, end)
            begin = survey(
                self.roads,
                self.demand,
                self._charges,
                self.time,
                self._forest,
                self._labels,
                self._routes,
                self.least_cost,
                begin,
                until,
            )
            if begin < until:
                self._routes = packed(self._routes, self.roads.node_count)
        least_costs = self.least_cost[first_trip:last_trip]
        if least_costs.max(initial=0.0) < math.inf:
            return True
        if np.isfinite(self.time).all():  # Otherwise the times have overflowed.
            self.stranded = int(first_trip + least_costs.argmax())
        return False

    def _find_swaps(self) -> tuple[Swaps, Pairs, float]:
        return find_swaps(self.roads, self.demand, self._charges, self.time, self._routes)

    def _move(self, swaps: Swaps, pairs: Pairs, goal: float, stopped: Callable[[], bool]) -> None:
        """Move travellers among their stored routes, towards an excess cost of `goal`."""
        balance(self.curves, self._traffic, swaps, goal, _MOST_PASSES, stopped)
        move_loads(swaps, pairs, self._routes.load)
        self.rounds += 1


def _share(excess: float, total_time: float) -> float:
    if total_time > 0:
        return excess / total_time
    return math.inf if excess else 0.0
