"""Row generation: solve the master, price its solutions, and solve it again with the new rows.

HiGHS takes no rows during a solve, so each master starts anew. A master that lacks rows is not
worth solving to its end, and so it gets a limit on its nodes. That limit grows only when a master
finds nothing to refute. There are finitely many answers, so the loop ends.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from stackelberg import Run, UnprovenResponseError
from stackelberg.arrays import Floats
from stackelberg.milp import Scale, Solution, payment_limits, prove
from stackelberg.tolerances import PRECISION, SOLVER, TIE
from stackelberg_combinatorial._exact.value_function.answers import Answers
from stackelberg_combinatorial._exact.value_function.master import Master
from stackelberg_combinatorial._exact.value_function.price_range import PriceRange
from stackelberg_combinatorial._exact.value_function.pricing import Pricing

_FIRST_NODES = 100
"""The limit on the nodes of the first masters. From 20 to 500, it made little difference."""

_GROWTH = 8
"""The limit is multiplied by this after a master that had nothing to refute."""

_MOST_NODES = 2**31
"""A solver counts no further, so a master that leaves a gap with this limit has come to its end."""


def prove_by_rows(run: Run, nodes: int | None) -> bool:
    """Run the proof, and again on a finer scale for as long as that can lower the bound.

    Args:
        run: The leader's run.
        nodes: A budget for the limits on the nodes of all masters together, or None for none.

    Returns:
        Whether it came to its own end, and not to that of the budget.
    """
    demands = np.array(run.game.demands)
    budget = nodes or math.inf
    known: dict[int, Answers] = {}
    for most_paid in payment_limits(run, np.array(run.margins), demands):
        scale = Scale(most_paid, demands)
        # A follower's rows have numbers as large as its payment limit, even if it pays less.
        in_reach = np.array(run.margins) <= scale.farthest * scale.money
        positions = np.flatnonzero(scale.counted & in_reach).tolist()
        for position in positions:
            if position not in known and not run.stopped():
                with suppress(UnprovenResponseError):  # The bound then counts it at its most.
                    known[position] = Answers(run, position)
        followers = [known[position] for position in positions if position in known]
        if followers:
            budget = _generate_rows(run, followers, scale, most_paid, budget)
        if not budget:
            return False
    return True


def _generate_rows(
    run: Run, followers: Sequence[Answers], scale: Scale, most_paid: Floats, budget: float
) -> float:
    """Solve masters until one has nothing left to show. Return what is left of the budget."""
    prices = PriceRange(run.game, followers, scale)
    pricing = Pricing(run, followers, prices)
    with suppress(UnprovenResponseError):
        # No choices cost less than those at prices of zero, and often none earn more.
        pricing.price_choices([follower.used_by(follower.first.items) for follower in followers])
    limit = _FIRST_NODES
    while budget and not run.stopped():
        rows = sum(follower.rows for follower in followers)
        nodes = int(min(limit, budget))
        budget -= nodes
        solution = prove(run, Master(run, followers, prices, pricing, most_paid), nodes)
        has_new_rows = sum(follower.rows for follower in followers) > rows
        is_refuted = solution.objective * scale.revenue > run.best.revenue * (1 + PRECISION)
        if has_new_rows and (is_refuted or _is_final(solution)):
            continue  # The next master knows more, so the same limit on nodes may do.
        if _is_final(solution) or limit > _MOST_NODES:
            break  # Neither new rows nor more nodes would change the bound.
        limit *= _GROWTH
    return budget


def _is_final(solution: Solution) -> bool:
    """Say whether more nodes would change nothing: the master is solved, or the solver failed."""
    gap = solution.bound - solution.objective
    return solution.bound == math.inf or gap <= SOLVER + TIE * abs(solution.bound)
