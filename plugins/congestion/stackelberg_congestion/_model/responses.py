"""Answer prices with settled traffic: afresh for reported figures, or from the last flows."""

import math
import threading
from collections.abc import Mapping, Sequence

import numpy as np

from stackelberg import Basket, Equilibrium, UnprovenResponseError
from stackelberg.arrays import Floats
from stackelberg.plugins import abandoned, amount
from stackelberg_congestion._assignment.arrays import Demand, Roads
from stackelberg_congestion._assignment.curves import Curves
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._model.assignment import Assignment, assignment_of
from stackelberg_congestion._model.recheck import fault_in
from stackelberg_congestion._model.trips import StrandedError, Trips, name_of_trip

_MOST_REMEMBERED = 6
"""Enough for the few price lists that a solve and its report evaluate more than once."""

_MOST_TRIPS_REMEMBERED = 500_000
"""Besides the last, answers are kept only up to this many trips in all, which take 16 MB."""


class Responses:
    """The equilibria of one follower, for any number of threads. It takes prices as they are given.

    Args:
        roads: The network.
        curves: Its delay curves.
        demand: The trips, in the solver's order.
        classes: The trips, as they were given.
        items: The ids of the items.
    """

    def __init__(
        self,
        roads: Roads,
        curves: Curves,
        demand: Demand,
        classes: Sequence[Trips],
        items: Sequence[str],
    ) -> None:
        self._roads = roads
        self._curves = curves
        self._demand = demand
        self._classes = classes
        self._items = items
        self._lock = threading.Lock()
        self._remembered: dict[tuple[bytes, float], tuple[Assignment, Basket]] = {}
        self._most_remembered = min(
            _MOST_REMEMBERED, 1 + _MOST_TRIPS_REMEMBERED // (1 + len(demand.volume))
        )
        self._last: Solver | None = None

    def new_solver(self) -> Solver:
        """Return a solver with no routes, for the caller alone."""
        return Solver(self._roads, self._curves, self._demand)

    def afresh(self, prices: Mapping[str, float | None], gap: float) -> tuple[Assignment, Basket]:
        """Return an answer that depends on nothing but the prices and the gap, and is checked."""
        tolls = self._tolls(prices)
        key = (tolls.tobytes(), gap)
        with self._lock:
            answer = self._remembered.pop(key, None)
            if answer is not None:
                self._remembered[key] = answer  # It is now the newest.
                return answer
        solver = self.new_solver()
        self._settle(solver, tolls, gap)
        if fault := fault_in(solver, tolls, gap, abandoned):
            raise UnprovenResponseError(f"the traffic is not known to have settled: {fault}")
        answer = assignment_of(solver, self._classes, self._items, tolls), self._basket(solver)
        with self._lock:
            self._remembered[key] = answer
            if len(self._remembered) > self._most_remembered:
                del self._remembered[next(iter(self._remembered))]
        return answer

    def from_last_flows(self, prices: Mapping[str, float | None], gap: float) -> Assignment:
        """Return an answer that starts from the last one, unless another thread is using that."""
        tolls = self._tolls(prices)
        with self._lock:
            solver = self._last
            self._last = None
        solver = solver or self.new_solver()
        self._settle(solver, tolls, gap)
        assignment = assignment_of(solver, self._classes, self._items, tolls)
        self._last = solver
        return assignment

    def basket_from(self, solver: Solver, prices: Mapping[str, float], gap: float) -> Basket:
        """Return the basket in which a solver of the caller's settles."""
        self._settle(solver, self._tolls(prices), gap)
        return self._basket(solver)

    def _tolls(self, prices: Mapping[str, float | None]) -> Floats:
        tolls = np.full(len(self._items), math.inf)
        for position, item in enumerate(self._items):
            price = prices.get(item)
            if price is not None and price != math.inf:
                tolls[position] = amount(price, f"the price of {item!r}")
        return tolls

    def _settle(self, solver: Solver, tolls: Floats, gap: float) -> None:
        if solver.settle(tolls, gap, abandoned):
            return
        if solver.stranded >= 0:
            trip = name_of_trip(self._classes, int(solver.demand.row[solver.stranded]))
            raise StrandedError(f"{trip} has no route over the links that are offered")
        if abandoned():
            raise UnprovenResponseError("the solve ended before the traffic had settled")
        if math.isinf(solver.relative_gap):
            raise UnprovenResponseError(
                "the traffic did not settle, as its times are too large to compute; "
                "check the capacities and the powers"
            )
        raise UnprovenResponseError(
            f"the traffic did not settle: its relative gap stays at {solver.relative_gap:.1e}, "
            f"above the {gap:g} that was asked for"
        )

    def _basket(self, solver: Solver) -> Basket:
        demand = solver.demand
        cost = float(solver.time @ solver.flows_of(demand.value_of_time))
        if solver.roads.fixed_toll.any():
            cost += float(solver.roads.fixed_toll @ solver.flows_of(demand.toll_factor))
        may_stay = np.isfinite(demand.budget)
        cost += float((demand.value_of_time * solver.at_home())[may_stay] @ demand.budget[may_stay])
        bought = zip(self._items, solver.quantities().tolist(), strict=True)
        return Basket(
            cost,
            {item: units for item, units in bought if units > 0},
            Equilibrium(solver.travel_time(), solver.relative_gap),
        )
