"""Prove a path without capacities: run `branching` in batches, and trade results with the solve.

Budgets are rounded up to a whole unit of money, which can only raise the optimum. Some optimal
prices are then whole too (Lemma 2 of Grigoriev et al., "Optimal Pricing of Capacitated Networks",
2009), so a price above a budget is at least one unit above it.

A depth-first search has no useful bound until it ends. So `plugins.prove_in_rounds` has the tree
searched several times, for targets that fall to the best revenue. Each search proves its target.
"""

import math

from stackelberg import Run, plugins
from stackelberg.tolerances import TIE
from stackelberg_highway._exact.branching import new_findings, new_stack, open_root, visit_nodes
from stackelberg_highway._exact.envelopes import new_relaxation
from stackelberg_highway._exact.trips import gather_trips
from stackelberg_highway._model.arrays import shared_arrays
from stackelberg_highway._model.layout import Layout
from stackelberg_highway._model.wants import Span, common_unit, endpoints
from stackelberg_highway._model.winners import offer, units_of

_FINEST_UNIT = 2.0**-36
"""As a share of the largest budget. Sums of budgets in such units are exact in a double."""

_WORK_PER_CALL = 20_000_000
"""The rough work in one call of the kernel, which cannot be stopped. It was set by trial."""


def prove_path(run: Run, layout: Layout, nodes: int | None) -> None:
    """Offer prices and bounds until the optimum is proven, the run stops, or `nodes` are used."""
    proof = _PathProof(run, layout, nodes or math.inf)
    plugins.prove_in_rounds(run, proof.root_bound(), proof.refute)


def _money_unit(spans: list[Span]) -> float:
    """Return the common unit of whole budgets, but never less than the finest unit."""
    _, exponent = math.frexp(max(span.budget for span in spans))
    finest = math.ldexp(_FINEST_UNIT, exponent)
    if all(span.budget.is_integer() for span in spans):
        return max(finest, common_unit(spans))
    return finest


class _PathProof:
    """The state of the proof. Its public methods use the game's money, and the others its own."""

    def __init__(self, run: Run, layout: Layout, nodes: float) -> None:
        self._run = run
        self._layout = layout
        self._nodes_left = nodes

        spans = layout.spans
        money = _money_unit(spans)
        largest_demand = max(span.want.demand for span in spans)
        self._revenue_unit = money * largest_demand
        self._spans = [span._replace(budget=math.ceil(span.budget / money)) for span in spans]
        self._place_of = {position: place for place, position in enumerate(endpoints(spans))}
        trips = self._trips = gather_trips(self._spans, self._place_of, largest_demand)

        self._relaxation = new_relaxation(trips)
        self._stack = new_stack(trips)
        self._findings = new_findings(trips)
        places = len(self._place_of)
        work_per_node = places**2 * (places + len(trips.budget))
        self._nodes_per_call = max(1, _WORK_PER_CALL // work_per_node)

    def root_bound(self) -> float:
        """Visit the root, and report and return its bound."""
        open_root(self._trips, self._stack, self._findings)
        self._visit(target=0.0, nodes=1)
        was_split = self._stack.size[0] > 0
        return self._report_bound(self._stack.bound[0] if was_split else 0.0)

    def refute(self, target: float) -> int | None:
        """Try all prices that could beat `target`. Return the nodes used, or None if stopped."""
        open_root(self._trips, self._stack, self._findings)
        target /= self._revenue_unit
        visited = 0
        while self._stack.size[0]:
            if self._run.stopped() or not self._nodes_left:
                return None
            visited += self._visit(target, int(min(self._nodes_per_call, self._nodes_left)))
        self._report_bound(target)
        return visited

    def _report_bound(self, bound: float) -> float:
        """Give the run a bound, raised to cover the closed nodes. Return it in the game's money."""
        bound = max(bound, self._cutoff(), self._findings.abandoned_bound[0])
        revenue = float(bound * self._revenue_unit)
        self._run.bound(revenue)
        return revenue

    def _cutoff(self) -> float:
        """Take in the best revenue of any leader, and return what it takes to beat that clearly."""
        known = self._findings.revenue
        known[0] = max(known[0], self._run.best.revenue / self._revenue_unit)
        return float(known[0]) * (1 + TIE)

    def _visit(self, target: float, nodes: int) -> int:
        """Visit up to this many nodes, offer any better prices, and return the count."""
        cutoff = self._cutoff()
        visited = visit_nodes(
            self._trips, self._stack, self._relaxation, self._findings, max(target, cutoff), nodes
        )
        self._nodes_left -= visited
        if self._findings.revenue[0] > cutoff:
            self._offer_best_levels()
        return visited

    def _offer_best_levels(self) -> None:
        """Offer the winners at the best levels, priced anew since those suit rounded budgets."""
        # Late, to save start-up time: often the search has found the best prices already.
        from stackelberg_highway._paper.best_prices_lp import price_winners

        layout = self._layout
        level_at = dict(zip(self._place_of, self._findings.level, strict=True))
        winners = []
        for start, end, budget, want in self._spans:
            if level_at[end] - level_at[start] <= budget:
                winners.append(layout.ids[want.customer])
        arrays = shared_arrays(self._run)
        units = units_of(layout, winners)
        prices = price_winners(arrays, units)
        if prices is not None:
            offer(self._run, layout, arrays, prices, units)
