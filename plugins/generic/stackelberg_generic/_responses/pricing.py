"""Find the best prices at which the followers keep given choices, by row generation.

Items that nobody has chosen are closed, or at their highest price. The LP maximises the revenue
over the other prices. It has a row for each *rival*: another option of a follower, which must not
be cheaper than its choice. The followers are asked at the LP's prices, and each answer that is
cheaper becomes a row, until there is none.

The LP's value falls with each row. So it is dropped as soon as it falls to a cutoff.
"""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg import Option
from stackelberg.kernels import reset_lp, small_lp, solve_lp
from stackelberg_generic._responses.position import Position, Steps, position_of
from stackelberg_generic._responses.questions import Prices, Questions

MOST_COLUMNS = 400
"""The most sold items for an LP, which is dense."""

_FIRST_ROWS = 64
"""The room for rows at first. It doubles when it is full."""


class PricingLP:
    """The LP of one choice for each follower.

    Attributes:
        sold: The items that some follower has chosen.
        bound: No prices at which the followers keep their choices earn more than this.
    """

    def __init__(self, questions: Questions, choices: Sequence[Option]) -> None:
        self._questions = questions
        self._choices = choices
        self.sold = list(dict.fromkeys(item for choice in choices for item in choice.items))
        self.bound = math.inf
        self._column = {item: column for column, item in enumerate(self.sold)}
        self._chosen = [[0.0] * len(self.sold) for _ in choices]
        """For each follower, 1 in the columns of its choice. Lists are quicker than arrays here."""
        for row, choice in zip(self._chosen, choices, strict=True):
            for item in choice.items:
                row[self._column[item]] = 1.0
        self._rows = np.empty((_FIRST_ROWS, len(self.sold)))
        self._limits = np.empty(_FIRST_ROWS)
        self._count = 0

    def add_rival(self, number: int, rival: Option) -> float:
        """Add the row for an option of a follower, and return its limit.

        That is infinite if the option needs an item that is closed, and there is no row then.
        """
        limit = rival.cost - self._choices[number].cost
        row = self._chosen[number].copy()
        for item in rival.items:
            if item in self._column:
                row[self._column[item]] -= 1.0
            else:
                limit += self._questions.highest[item]
        if limit == math.inf:
            return limit
        if self._count == len(self._limits):
            self._rows = np.concatenate([self._rows, self._rows])
            self._limits = np.concatenate([self._limits, self._limits])
        self._rows[self._count] = row
        self._limits[self._count] = limit
        self._count += 1
        return limit

    def solve(self, cutoff: float) -> Steps[Position | None]:
        """Return the best position with these choices, or None unless it earns over `cutoff`.

        Its prices keep the lowest and highest ones, but are not rounded to a tick.
        """
        questions = self._questions
        if not 0 < len(self.sold) <= MOST_COLUMNS:
            return None
        lower = np.array([questions.lowest[item] for item in self.sold])
        upper = np.array([min(questions.highest[x], questions.most_paid) for x in self.sold])
        lp = small_lp(len(self.sold))
        reset_lp(lp, np.dot(questions.demands, self._chosen), lower, np.maximum(lower, upper))
        tolerance = min(questions.tolerance(choice.cost) for choice in self._choices) / 2
        prices: Prices = {}
        while True:
            self.bound = solve_lp(lp, self._rows, self._limits[: self._count], cutoff, tolerance)
            if self.bound <= cutoff:
                return None
            tried = prices
            point = np.maximum(lower, lp.point).tolist()
            prices = questions.highest | dict(zip(self.sold, point, strict=True))
            # Prices stay as they were if the new rows are broken only by rounding errors.
            is_final = prices == tried or not self._find_rivals(prices)
            yield
            if is_final:
                return position_of(questions, prices, self._choices)

    def _find_rivals(self, prices: Prices) -> bool:
        """Add a row for each follower who would leave its choice, and say whether any would."""
        count = self._count
        for number, choice in enumerate(self._choices):
            if rival := self._questions.rival(number, prices, choice):
                self.add_rival(number, rival)
        return self._count > count
