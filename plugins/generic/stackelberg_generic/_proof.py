"""Solve the MILP, trading prices with the other leaders of the solve while HiGHS runs."""

import logging
import math

from stackelberg import Run
from stackelberg.milp import Model, Monitor, Solution
from stackelberg_generic._formulation import Formulation, choose_parts
from stackelberg_generic._menus import menus_of

_COMPLETION_NODES = 50


def prove(run: Run, menu_cap: int, longest_list: int, nodes: int | None) -> None:
    menus = menus_of(run, menu_cap)
    parts = None if menus is None else choose_parts(run, menus, longest_list)
    if parts is None:
        if not run.stopped():
            logging.getLogger("stackelberg").info(
                "The followers have too many options for the MILP, so the bound stays loose."
            )
        return
    formulation = Formulation(run, parts)
    exchange = _Exchange(run, formulation)
    if not run.stopped():
        solution = formulation.model.maximise(run.remaining(), exchange, nodes=nodes)
        exchange.on_solution(solution)
        exchange.on_bound(solution.bound)


class _Stop(Monitor):
    def __init__(self, run: Run) -> None:
        self._run = run

    def stopped(self) -> bool:
        return self._run.stopped()


class _Exchange(_Stop):
    def __init__(self, run: Run, formulation: Formulation) -> None:
        super().__init__(run)
        self._formulation = formulation
        self._suggested = 0.0
        """The revenue of the last prices from elsewhere that HiGHS was given."""
        self._handled = -math.inf
        """The objective of the best solution that has been evaluated."""

    def on_bound(self, bound: float) -> None:
        self._run.bound(self._formulation.revenue(bound) + self._formulation.left_out)

    def on_solution(self, solution: Solution) -> None:
        if solution.values is None or solution.objective <= self._handled:
            return
        # A vertex of the LP sits on its ties more exactly than a solution from the tree does.
        exact = self._solve(self._formulation.with_choices_of(solution.values))
        self._offer(solution if exact.values is None else exact)
        self._handled = max(self._handled, solution.objective)

    def suggest(self) -> Solution | None:
        best = self._run.best
        if best.revenue <= self._suggested * (1 + 1e-7):
            return None
        self._suggested = best.revenue
        completed = self._solve(self._formulation.around(best))
        if completed.objective <= self._handled:
            return None
        self._offer(completed)
        return completed

    def _solve(self, model: Model) -> Solution:
        return model.maximise(self._run.remaining(), _Stop(self._run), nodes=_COMPLETION_NODES)

    def _offer(self, solution: Solution) -> None:
        assert solution.values is not None
        revenue = self._formulation.revenue(solution.objective)
        earned = self._run.offer(self._formulation.prices(solution.values), revenue).revenue
        self._suggested = max(self._suggested, earned)
        self._handled = max(self._handled, solution.objective)
