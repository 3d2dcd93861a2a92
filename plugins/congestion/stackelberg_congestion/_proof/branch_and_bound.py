"""Best-first spatial branch and bound over the levels of a few tolls.

The box with the lowest bound on the loss (`_bounds.boxes`) is halved across its longest side. Under
a tick a box runs from one whole tick to another, and a box of one point is offered to the run. So
every allowed price list lies in an open box, or is no better than the run's best.

Near a smooth optimum of n tolls, a gap of g takes about g^(-n/2) boxes of 2^n corners each.
"""

import heapq
import itertools
import math
from typing import NamedTuple

import numpy as np

from stackelberg import Run, UnprovenResponseError
from stackelberg.arrays import Floats
from stackelberg.plugins import PriceRegion
from stackelberg.tolerances import PRECISION, TIE
from stackelberg_congestion._assignment.solver import Solver
from stackelberg_congestion._bounds.boxes import BoxBounds, Tangent

_MOST_EQUILIBRIA = 30_000
"""They take some ten seconds on a small network. One toll needs hundreds, and two about 20,000."""

_WEIGHT_STEP = 2.0
"""The weight of a box's bound is sought among the powers of this."""

_LEAST_WEIGHT = 1e-6
"""Below this, the gaps of the equilibria cost the bound more than it gains."""


class _Box(NamedTuple):
    """The levels from `low` to `high`. Its `number` settles ties between bounds."""

    bound: float
    number: int
    low: Floats
    high: Floats
    weight: float


def prove_tolls(run: Run, traffic: Solver, gap: float) -> None:
    """Offer tolls to a run, and state bounds.

    Args:
        run: A run in whose game every price has a cap.
        traffic: A solver of its only follower, with the game's items.
        gap: The relative gap to which the follower settles.
    """
    if not ((traffic.roads.item >= 0).any() and traffic.demand.class_weight.any()):
        run.bound(run.best.objective_value)  # Nobody would notice other tolls.
        return
    _Proof(run, traffic, gap).go()


class _Proof:
    """The open boxes of one run."""

    def __init__(self, run: Run, traffic: Solver, gap: float) -> None:
        is_travel_time = run.game.objective == "travel-time"
        self._run = run
        self._sign = 1.0 if is_travel_time else -1.0
        self._region = PriceRegion(run.game)
        self._bounds = BoxBounds(traffic, is_travel_time, gap, run.stopped)
        self._numbers = itertools.count()
        self._open: list[_Box] = []

    def go(self) -> None:
        """Split boxes until none is open, the run stops, or the budget of equilibria is spent."""
        region = self._region
        self._add(_Box(-math.inf, 0, np.zeros(region.size), region.highest, 1.0))
        while True:
            best = self._best_loss()
            least = min(self._open[0].bound, best) if self._open else best
            self._run.bound(self._sign * least)
            if least == best or self._run.stopped() or self._bounds.equilibria > _MOST_EQUILIBRIA:
                return
            halves = self._halves(heapq.heappop(self._open))
            if not halves:
                return
            for half in halves:
                self._add(half)

    def _best_loss(self) -> float:
        return self._sign * self._run.best.objective_value

    def _halves(self, box: _Box) -> list[_Box]:
        """Return the two halves of a box with its bound, or none if it is too small to split."""
        region = self._region
        sides = np.zeros(region.size)
        np.divide(box.high - box.low, region.highest, out=sides, where=region.highest > 0)
        group = int(sides.argmax())
        if sides[group] <= TIE:
            return []
        end = box.high.copy()
        begin = box.low.copy()
        end[group] = self._centre(box)[group]
        begin[group] = end[group] + region.tick
        return [box._replace(high=end), box._replace(low=begin)]

    def _centre(self, box: _Box) -> Floats:
        """Return the centre of a box, or under a tick the point on the grid at or just below it."""
        tick = self._region.tick
        if not tick:
            return (box.low + box.high) / 2
        return tick * (np.round((box.low + box.high) / tick) // 2)

    def _add(self, box: _Box) -> None:
        """Try a box's centre, and keep the box open if it may hold better tolls."""
        if self._breaks_relations(box):
            return
        region = self._region
        centre = self._centre(box)
        if np.all(box.high - box.low <= region.tick / 2) and self._offer(centre):
            return
        tangent = self._bounds.tangent(self._region.prices(centre), box.weight)
        if tangent is not None:
            best = self._best_loss()
            if tangent.loss < best - PRECISION / 2 * abs(best) and region.keeps_relations(centre):
                self._offer(centre)
            box = self._bounded(box, tangent)
        if box.bound < self._best_loss():
            heapq.heappush(self._open, box._replace(number=next(self._numbers)))

    def _breaks_relations(self, box: _Box) -> bool:
        """Say whether some relation is clearly broken all over a box."""
        region = self._region
        if not len(region.limits):
            return False
        sizes = abs(region.rows)
        least = region.rows @ (box.low + box.high) / 2 - sizes @ (box.high - box.low) / 2
        return bool(np.any(least - region.limits > TIE * (sizes @ region.magnitudes(box.high))))

    def _bounded(self, box: _Box, tangent: Tangent) -> _Box:
        """Return a box with a bound of its own, at the best weight near the one it inherited."""
        sides = [sorted({low, high}) for low, high in zip(box.low, box.high, strict=True)]
        corners = [self._region.prices(np.array(levels)) for levels in itertools.product(*sides)]
        weight = box.weight
        bound = self._least_loss(corners, tangent, weight, -math.inf)
        # The bound is quasiconcave in the weight, so a step that loses ends the search that way.
        for step in (1 / _WEIGHT_STEP, _WEIGHT_STEP):
            while bound < self._best_loss() and _LEAST_WEIGHT <= weight * step <= 1:
                other = self._least_loss(corners, tangent, weight * step, bound)
                if other <= bound:
                    break
                bound = other
                weight *= step
            if weight != box.weight:
                break
        return box._replace(bound=max(bound, box.bound), weight=weight)

    def _least_loss(
        self, corners: list[Floats], tangent: Tangent, weight: float, to_beat: float
    ) -> float:
        """Return the bound of a box, or minus infinity as soon as it cannot beat another.

        It sorts the corners so that the next call begins with the worst.
        """
        bounds = []
        for corner in corners:
            bounds.append(self._bounds.least_loss(corner, tangent, weight))
            if bounds[-1] <= to_beat:
                return -math.inf
        corners[:] = [corners[position] for position in np.argsort(bounds)]
        return min(bounds)

    def _offer(self, levels: Floats) -> bool:
        """Offer the prices of some levels, and say whether the traffic settled there."""
        game = self._run.game
        prices = self._region.prices(levels).tolist()
        try:
            self._run.offer(game.fit(dict(zip(game.items, prices, strict=True))))
        except UnprovenResponseError:
            return False
        return True
