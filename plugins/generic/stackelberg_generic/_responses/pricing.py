"""Find the best prices at which the followers keep given choices, by row generation.

Items that nobody has chosen are closed, or at their highest price, unless a relation names them.
The LP maximises the revenue over the other prices. It has a row for each relation, and one for each
*rival*: another option of a follower, which must not be cheaper than its choice. The followers are
asked at the LP's prices, and each answer that is cheaper becomes a row, until there is none.

The LP's value falls with each row. So it is dropped as soon as it falls to a cutoff.
"""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg import Option
from stackelberg.kernels import reset_lp, small_lp, solve_lp
from stackelberg.tolerances import TIE
from stackelberg_generic._responses.position import Position, Steps, position_of
from stackelberg_generic._responses.questions import Prices, Questions

MOST_COLUMNS = 400
"""The most sold or related items for an LP, which is dense."""

_FIRST_ROWS = 64
"""The room for rows at first. It doubles when it is full."""


class PricingLP:
    """The LP of one choice for each follower.

    Attributes:
        bound: No prices at which the followers keep their choices earn more than this.
    """

    def __init__(self, questions: Questions, choices: Sequence[Option]) -> None:
        self._questions = questions
        self._choices = choices
        self.bound = math.inf
        self._sold = dict.fromkeys(item for choice in choices for item in choice.items)
        self._items = list(self._sold | dict.fromkeys(questions.groups))
        self._column = {item: column for column, item in enumerate(self._items)}
        self._chosen = [[0.0] * len(self._items) for _ in choices]
        """For each follower, 1 in the columns of its choice. Lists are quicker than arrays here."""
        for row, choice in zip(self._chosen, choices, strict=True):
            for item in choice.items:
                row[self._column[item]] = 1.0
        self._rows = np.empty((_FIRST_ROWS, len(self._items)))
        self._limits = np.empty(_FIRST_ROWS)
        self._count = 0
        for item, other, times, plus in questions.relations:
            row = [0.0] * len(self._items)
            row[self._column[item]] += 1.0
            row[self._column[other]] -= times
            self._add_row(row, plus)

    def add_rival(self, number: int, rival: Option) -> float:
        """Add the row for an option of a follower. Return its limit if no unsold item is cheap.

        That is infinite if the option needs an item that is closed, and there is no row then.
        """
        highest = self._questions.highest
        limit = rival.cost - self._choices[number].cost
        related = 0.0  # The highest prices of its unsold items that have columns.
        row = self._chosen[number].copy()
        for item in rival.items:
            if item not in self._column:
                limit += highest[item]
                continue
            row[self._column[item]] -= 1.0
            if item not in self._sold:
                related += highest[item]
        if limit < math.inf:
            self._add_row(row, limit)
        return limit + related

    def solve(self, cutoff: float) -> Steps[Position | None]:
        """Return the best position with these choices, or None unless it earns over `cutoff`.

        Its prices keep the limits and the relations, but are not rounded to a tick.
        """
        questions = self._questions
        items = self._items
        if not self._sold or len(items) > MOST_COLUMNS:
            return None
        lower = np.array([questions.lowest[item] for item in items])
        upper = np.array([questions.highest[item] for item in items])
        sold = len(self._sold)  # Their columns come first.
        upper[:sold] = np.minimum(upper[:sold], questions.most_paid)
        gains = np.dot(questions.demands, self._chosen)
        gains[sold:] = TIE * min(questions.demands)  # The LP needs them above zero.
        lp = small_lp(len(items))
        reset_lp(lp, gains, lower, np.maximum(lower, upper))
        tolerance = min(questions.tolerance(choice.cost) for choice in self._choices) / 2
        prices: Prices = {}
        while True:
            self.bound = solve_lp(lp, self._rows, self._limits[: self._count], cutoff, tolerance)
            if self.bound <= cutoff:
                return None
            tried = prices
            point = np.maximum(lower, lp.point).tolist()
            prices = questions.highest | dict(zip(items, point, strict=True))
            # Prices stay as they were if the new rows are broken only by rounding errors.
            is_final = prices == tried or not self._find_rivals(prices)
            yield
            if is_final:
                return position_of(questions, prices, self._choices)

    def _add_row(self, row: list[float], limit: float) -> None:
        if self._count == len(self._limits):
            self._rows = np.concatenate([self._rows, self._rows])
            self._limits = np.concatenate([self._limits, self._limits])
        self._rows[self._count] = row
        self._limits[self._count] = limit
        self._count += 1

    def _find_rivals(self, prices: Prices) -> bool:
        """Add a row for each follower who would leave its choice, and say whether any would."""
        count = self._count
        for number, choice in enumerate(self._choices):
            if rival := self._questions.rival(number, prices, choice):
                self.add_rival(number, rival)
        return self._count > count
