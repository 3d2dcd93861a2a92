"""Move prices as little as possible, all down or all up, until they keep the relations.

Each relation gives inequalities p_i <= a p_j + b with a > 0. These are *monotone* inequalities in
two variables: if two price lists keep them, so do their elementwise minimum and maximum. A grid and
limits on single prices do not change that. So below any list there is one highest allowed list, if
there is any, and above it one lowest.

Both are found as in the Bellman-Ford algorithm: while an inequality is broken, lower its left side,
and round that down to the grid. Raising is the same with all signs reversed. Around a cycle of
relations that could go on for ever. So a cycle is summed up to one inequality p <= g p + h, which
gives the limit h / (1 - g) at once, or shows that there are no such prices.

On a grid the problem is NP-hard, and rounding alone can keep prices moving a tick at a time, as
when one must be 1.2345 times another. The steps are therefore limited.
"""

import math
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from stackelberg._base.numbers import LARGEST, without_dust
from stackelberg._model.grid import Grid
from stackelberg._model.relations import Inequality
from stackelberg.tolerances import EXCESS, ROUNDING, TIE

MOST_TICKS = 5_000
"""How often one price is moved for the sake of the grid. That takes about 20 ms for a pair."""

_SLACK = TIE / 2
"""The share by which an inequality may be broken. It is within what the evaluator accepts."""

_UNLIMITED = LARGEST**2
"""Stands for an infinite price. Unlike infinity, a cycle such as p <= 0.9 p + 1 lowers it."""

_Rounding = Callable[[str, float, float], float]
"""Rounds an item's value down to its grid, after adding a spare amount."""


class StalledError(Exception):
    """Prices have moved by `MOST_TICKS` steps, and the grid still breaks a relation."""


class Propagation:
    """Mends price lists, which hold every related item and are on the grid already.

    Both methods may raise `StalledError`.
    """

    def __init__(self, rows: Iterable[Inequality], grid: Grid) -> None:
        self._grid = grid
        self._lowering = defaultdict[str, list[Inequality]](list)
        self._raising = defaultdict[str, list[Inequality]](list)
        for row in rows:
            self._lowering[row.other].append(row)
            # The same inequality, solved for the negated price of the other item.
            negated = Inequality(row.other, row.item, 1 / row.times, row.plus / row.times)
            self._raising[row.item].append(negated)

    def lowered(
        self, prices: Mapping[str, float], floors: Mapping[str, float]
    ) -> dict[str, float] | None:
        """Return the highest allowed list from `floors` up to `prices`, or None if there is none.

        A price stays infinite if the relations let it rise without limit.
        """
        values = {item: min(price, _UNLIMITED) for item, price in prices.items()}
        if not _Descent(self._lowering, self._grid.down, values, floors).settle():
            return None
        return {item: math.inf if value > LARGEST else value for item, value in values.items()}

    def snapped(self, prices: dict[str, float], floors: Mapping[str, float]) -> dict[str, float]:
        """Take up the slack in allowed prices, so that those that are meant to be equal are.

        Prices on a grid have none. Where the relations hold only by their slack, prices stay.
        """
        if self._grid.tick:
            return prices
        values = dict(prices)
        with suppress(StalledError):
            settled = _Descent(self._lowering, self._grid.down, values, floors, ROUNDING).settle()
            if settled and all(values[x] >= prices[x] * (1 - EXCESS) for x in prices):
                return values
        return prices

    def raised(
        self, prices: Mapping[str, float], ceilings: Mapping[str, float]
    ) -> dict[str, float] | None:
        """Return the lowest allowed list from finite `prices` up to `ceilings`, or else None."""

        def round_down(item: str, value: float, spare: float) -> float:
            return -self._grid.up(item, -value, spare)

        values = {item: -price for item, price in prices.items()}
        floors = {item: -min(ceilings[item], LARGEST) for item in prices}
        if not _Descent(self._raising, round_down, values, floors).settle():
            return None
        return {item: 0.0 - value for item, value in values.items()}


class _Descent:
    """Lowers `values` in place. `rows_on` has the inequalities by the item on their right side."""

    def __init__(
        self,
        rows_on: Mapping[str, list[Inequality]],
        round_down: _Rounding,
        values: dict[str, float],
        floors: Mapping[str, float],
        slack_share: float = _SLACK,
    ) -> None:
        self._slack_share = slack_share
        self._rows_on = rows_on
        self._round_down = round_down
        self._values = values
        self._floors = floors
        self._last_lowered_by: dict[str, Inequality] = {}
        self._moves = Counter[str]()

    def settle(self) -> bool:
        """Lower values until every inequality holds. Return False if that is not possible."""
        values = self._values
        waiting = deque(values)
        is_waiting = set(values)
        while waiting:
            other = waiting.popleft()
            is_waiting.remove(other)
            for row in self._rows_on.get(other, ()):
                limit = row.times * values[other] + row.plus
                slack = self._slack(row)
                if values[row.item] <= limit + slack:
                    continue
                self._last_lowered_by[row.item] = row
                if not (self._lower(row.item, limit, slack) and self._cut_cycle_short(row.item)):
                    return False
                if row.item not in is_waiting:
                    is_waiting.add(row.item)
                    waiting.append(row.item)
        return True

    def _slack(self, row: Inequality) -> float:
        return self._slack_share * (abs(row.times * self._values[row.other]) + abs(row.plus))

    def _lower(self, item: str, limit: float, slack: float) -> bool:
        """Lower an item to its highest value within `limit`. Return False if that is too low."""
        floor = self._floors[item]
        if limit + slack < floor:
            return False
        self._values[item] = max(floor, self._round_down(item, without_dust(limit), slack))
        self._moves[item] += 1
        # Without a cycle, no item moves more often than there are items.
        if self._moves[item] > len(self._values) + MOST_TICKS:
            raise StalledError
        return True

    def _cut_cycle_short(self, item: str) -> bool:
        """If an item is being lowered around a cycle, take it to the end of that at once.

        Return False if there is no such end.
        """
        if self._moves[item].bit_count() > 1:
            return True  # Looking only after 1, 2, 4, ... moves keeps the cost of it small.
        gain = 1.0
        offset = 0.0
        slack = 0.0
        for row in self._cycle_through(item):
            offset += gain * row.plus
            slack += gain * self._slack(row)
            gain *= row.times
        value = self._values[item]
        if value <= gain * value + offset + slack:
            return True
        if gain > 1 - _SLACK:
            return False  # A lower value would break the cycle's inequality no less.
        limit = offset / (1 - gain)
        return self._lower(item, limit, _SLACK * abs(limit))

    def _cycle_through(self, item: str) -> list[Inequality]:
        """Trace an item's value back. Return the inequalities if they lead to it, and else none."""
        path: dict[str, Inequality] = {}
        step = item
        while step in self._last_lowered_by and step not in path:
            path[step] = self._last_lowered_by[step]
            step = path[step].other
        return list(path.values()) if step == item else []
