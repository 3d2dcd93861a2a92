"""Prove a path without capacities by branch-and-bound.

Budgets are rounded up to a whole unit, which can only raise the optimum. Some best levels are then
whole too, so a price above a budget is at least one unit above it.
"""

import math
from itertools import accumulate

import numpy as np

from stackelberg import Run, plugins
from stackelberg.tolerances import TIE
from stackelberg_highway._arrays import offer, shared_arrays, units_of
from stackelberg_highway._branching import Record, Stack, branch
from stackelberg_highway._capacity_program import common_unit
from stackelberg_highway._envelopes import Trips, new_relaxation
from stackelberg_highway._layout import Layout
from stackelberg_highway._uniform_budgets import stretches

_FINEST_UNIT = 2.0**-36
"""As a share of the largest budget. Sums of budgets in such units are exact in a double."""

_STACK_ENTRIES = 8_000_000
_STEPS_PER_CALL = 20_000_000


def prove_path(run: Run, layout: Layout, nodes: int | None) -> None:
    proof = _Proof(run, layout, nodes or math.inf)
    plugins.prove_in_rounds(run, proof.root_bound(), proof.refute)


class _Proof:
    def __init__(self, run: Run, layout: Layout, nodes: float) -> None:
        self._run, self._layout, self._nodes_left = run, layout, nodes
        spans = layout.spans
        self._place = {end: place for place, end in enumerate(stretches(spans))}
        self._money = _FINEST_UNIT * 2 ** math.frexp(max(span.budget for span in spans))[1]
        if all(span.budget.is_integer() for span in spans):
            self._money = max(self._money, common_unit(spans))
        demand = max(span.want.demand for span in spans)
        self._revenue_unit = self._money * demand
        trips = self._trips = self._gather(demand)
        places, budgets = len(self._place), len(trips.budget)
        self._state, self._stack = new_relaxation(trips), _new_stack(trips)
        self._record = Record(
            np.zeros(1), np.zeros(places), np.zeros(1), *np.zeros((2, 2 * budgets))
        )
        self._batch = max(1, _STEPS_PER_CALL // (places**2 * (places + budgets)))

    def _gather(self, largest_demand: float) -> Trips:
        places, demands = len(self._place), dict[tuple[int, int], dict[float, float]]()
        for place in range(places - 1):
            demands[place, place + 1] = {}
        for start, end, budget, want in self._layout.spans:
            trip = demands.setdefault((self._place[start], self._place[end]), {})
            units = math.ceil(budget / self._money)
            trip[units] = trip.get(units, 0.0) + want.demand / largest_demand
        budgets, buyers, first = list[float](), list[float](), [0]
        for trip in demands.values():
            own = [*sorted(trip), math.inf]
            budgets += own
            buyers += reversed(list(accumulate(trip.get(budget, 0.0) for budget in own[::-1])))
            first.append(len(budgets))
        entry, exit = np.array(list(demands)).T.copy()
        between = np.full((places, places), -1)
        between[entry, exit] = between[exit, entry] = np.arange(len(entry))
        return Trips(
            entry, exit, between, np.array(first), np.array(budgets), np.array(buyers, float)
        )

    def _known(self) -> float:
        """The best revenue, from here or from any other leader."""
        revenue = self._record.revenue
        revenue[0] = max(revenue[0], self._run.best.revenue / self._revenue_unit)
        return float(revenue[0])

    def root_bound(self) -> float:
        self._open_root()
        self._visit(0.0, 1)
        stack = self._stack
        bound = stack.bound[0] if stack.size[0] else self._record.unseen[0]
        bound = max(bound, self._known() * (1 + TIE))
        self._run.bound(bound * self._revenue_unit)
        return float(bound * self._revenue_unit)

    def refute(self, target: float) -> int | None:
        """Try all prices that could beat `target`. Return the nodes used, or None if stopped."""
        self._open_root()
        visited, target = 0, target / self._revenue_unit
        while self._stack.size[0]:
            if self._run.stopped() or not self._nodes_left:
                return None
            visited += self._visit(target, int(min(self._batch, self._nodes_left)))
        bound = max(target, self._known() * (1 + TIE), self._record.unseen[0])
        self._run.bound(bound * self._revenue_unit)
        return visited

    def _open_root(self) -> None:
        stack, budgets = self._stack, self._trips.budget
        highest = budgets[budgets < np.inf].max()
        places = np.arange(len(self._place))
        stack.most[0] = np.maximum(0, places - places[:, None]) * highest
        stack.size[0], stack.cause[0], self._record.unseen[0] = 1, -1, 0.0

    def _visit(self, target: float, nodes: int) -> int:
        before, record = self._known(), self._record
        target = max(target, before * (1 + TIE))
        visited = branch(self._trips, self._stack, self._state, record, target, nodes)
        self._nodes_left -= visited
        if record.revenue[0] > before * (1 + TIE):
            self._offer()
        return visited

    def _offer(self) -> None:
        """The levels suit the rounded budgets, so Lemma 2 prices their winners anew."""
        from stackelberg_highway._pricing import price_winners

        layout, level, place = self._layout, self._record.level, self._place
        winners = [
            layout.ids[want.customer]
            for start, end, budget, want in layout.spans
            if level[place[end]] - level[place[start]] <= math.ceil(budget / self._money)
        ]
        arrays, units = shared_arrays(self._run, layout), units_of(layout, winners)
        if (prices := price_winners(arrays, units)) is not None:
            offer(self._run, layout, arrays, prices, units)


def _new_stack(trips: Trips) -> Stack:
    places = len(trips.between)
    depth = min(len(trips.budget) + 2, _STACK_ENTRIES // places**2)
    return Stack(
        size=np.zeros(1, np.int64),
        most=np.zeros((depth, places, places)),
        level=np.zeros((depth, places)),
        flow=np.zeros((depth, len(trips.entry))),
        bound=np.zeros(depth),
        cause=np.zeros(depth, np.int64),
        overshoot=np.zeros(depth),
    )
