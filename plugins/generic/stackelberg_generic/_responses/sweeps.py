"""Anneal one price at a time, by exact line searches that cost one response of each follower.

Under relations, several prices may move together: see `lines`. The followers' `switches` along a
line give the revenue at every point of it. A *move* draws the new point with a weight of
exp(revenue / heat), as a Gibbs sampler does. A *sweep* is one move for each item.
"""

import math
import random
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from stackelberg import Option, UnprovenResponseError
from stackelberg_generic._responses.lines import Line, Lines, whole_step
from stackelberg_generic._responses.position import Position, Steps, position_of
from stackelberg_generic._responses.questions import Questions, payment
from stackelberg_generic._responses.switches import Switch, switches_along

_RIVALS_PER_FOLLOWER = 200
"""A follower's latest so many options are kept, as rows for the LP that follows a sweep."""


class _Stretch(NamedTuple):
    """A range of steps along a line, in which no follower switches."""

    revenue: float
    """At the top of the range, up to a constant."""
    top: float
    bottom: float
    slope: float
    """Of the revenue. If one price moves, it is the units of that item that are sold."""
    passed: int
    """How many switches lie above the range."""


class Sweeps:
    """Moves a position, which it changes in place.

    Attributes:
        position: The present position.
        rivals: For each follower, options that it has lately come near to taking.
    """

    def __init__(self, questions: Questions, rng: random.Random, start: Position) -> None:
        self._questions = questions
        self._rng = rng
        self._lines = Lines(questions, rng)
        self.position = start._replace(prices=start.prices.copy(), choices=start.choices.copy())
        self.rivals = [deque[Option](maxlen=_RIVALS_PER_FOLLOWER) for _ in start.choices]

    def sweep(self, heat: float, items: list[str] | None = None) -> Steps[None]:
        """Move each of some items once, by default all, in random order. No heat is greedy."""
        items = list(self._questions.buyers) if items is None else items
        self._rng.shuffle(items)
        for item in self._lines.one_of_each_group(items):
            line = self._lines.draw(self.position.prices, item, greedy=not heat)
            # If a follower gives up, the line is not known, and the prices stay.
            with suppress(UnprovenResponseError):
                switches = yield from switches_along(self._questions, line, self.position.choices)
                self._move(line, switches, heat)
            yield
        # Adding up changes would let rounding errors grow.
        self.position = position_of(self._questions, *self.position[:2])

    def _move(self, line: Line, switches: list[Switch], heat: float) -> None:
        """Draw a point of the line, and let each follower take its option there."""
        for _, number, below, above, _ in switches:
            self.rivals[number].extend([below, above] if above else [below])
        stretches = self._stretches(line, switches)
        if not stretches:
            return  # Rounding has put a follower's threshold just outside the allowed prices.
        if heat:
            # The highest of these scores is a draw by weight: the Gumbel-max trick.
            stretch = max(stretches, key=lambda x: x.revenue - heat * math.log(self._exponential()))
        else:
            stretch = max(stretches, key=lambda x: x.revenue)
        step = stretch.top
        if heat and stretch.slope:
            wanted = max(stretch.bottom, step - heat / stretch.slope * self._exponential())
            tick = self._questions.game.rules.tick
            step -= tick * ((step - wanted) // tick) if tick else step - wanted

        # Each follower takes the option of its nearest switch.
        taken = {switch.number: switch.above for switch in reversed(switches[stretch.passed :])}
        taken |= {switch.number: switch.below for switch in switches[: stretch.passed]}
        prices, choices, revenue = self.position
        demands = self._questions.demands
        revenue -= sum(demands[number] * payment(choices[number], prices) for number in taken)
        prices.update(line.moved(step))
        for number, choice in taken.items():
            assert choice is not None  # A switch with no option above it is always passed.
            choices[number] = choice
            revenue += demands[number] * payment(choice, prices)
        self.position = Position(prices, choices, revenue)

    def _stretches(self, line: Line, switches: list[Switch]) -> list[_Stretch]:
        """Return each stretch that holds an allowed step."""
        questions = self._questions
        stretches = []
        slope = 0.0
        at_start = 0.0  # The change in revenue, if the followers paid the prices of step 0.
        top = line.length
        for passed in range(len(switches) + 1):
            bottom = switches[passed].threshold if passed < len(switches) else -math.inf
            if top >= max(bottom, 0.0) and bottom < math.inf:
                revenue = at_start + (slope * top if slope else 0.0)
                stretches.append(_Stretch(revenue, top, max(bottom, 0.0), slope, passed))
            if passed < len(switches):
                threshold, number, below, above, own_slope = switches[passed]
                demand = questions.demands[number]
                slope += demand * own_slope
                at_start += demand * payment(below, line.start)
                if above:
                    at_start -= demand * payment(above, line.start)
                top = min(line.length, whole_step(questions, threshold))
        return stretches

    def _exponential(self) -> float:
        return self._rng.expovariate(1.0) or 1.0
