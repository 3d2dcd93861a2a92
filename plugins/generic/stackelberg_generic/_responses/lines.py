"""Choose the lines along which prices move, so that every point of a line keeps the rules.

An item that no relation names moves alone. Items that are tied by equalities always move together,
as a *group*. An inequality either ends a line where it becomes tight, or is kept by moving the
group on its other side along. Without that, two prices that press on each other could never move.
"""

import math
import random
from collections import defaultdict
from typing import NamedTuple

from stackelberg import Option
from stackelberg.tolerances import TIE, highest_price
from stackelberg_generic._responses.questions import Prices, Questions, Row

_SLACK_ROW_SHARE = 0.3
"""The chance that an inequality takes its other side along although it is not tight."""


class Line(NamedTuple):
    """The prices `start + step * rates`, for steps from 0 to `length`, in whole ticks if any."""

    start: Prices
    rates: dict[str, float]
    """Of the items that move. Each is above zero."""
    length: float
    """It is infinite if the item may be closed."""

    def moved(self, step: float) -> Prices:
        """Return the prices of the items that move."""
        return {item: self.start[item] + step * rate for item, rate in self.rates.items()}

    def slope(self, option: Option) -> float:
        """Return by how much an option's payment rises with the step."""
        return math.fsum(self.rates.get(item, 0.0) for item in option.items)


def whole_step(questions: Questions, step: float) -> float:
    """Round a step down to whole ticks, if there is a tick, unless it is only just below one."""
    tick = questions.game.rules.tick
    return highest_price(step + questions.tolerance(0.0), tick) if tick else step


class Lines:
    """The lines of one game."""

    def __init__(self, questions: Questions, rng: random.Random) -> None:
        self._questions = questions
        self._rng = rng
        self._tick = questions.game.rules.tick or 0.0
        self._rows: dict[str, list[Row]] = defaultdict(list)
        for row in questions.relations:
            self._rows[row.item].append(row)
            self._rows[row.other].append(row)

    def one_of_each_group(self, items: list[str]) -> list[str]:
        """Return the items, without those that are in the group of an earlier one."""
        groups = self._questions.groups
        passed: set[str] = set()
        kept = []
        for item in items:
            if item not in passed:
                kept.append(item)
                passed.update(groups.get(item, ()))
        return kept

    def draw(self, prices: Prices, item: str, greedy: bool) -> Line:
        """Return a line through `prices` that moves the item. A greedy one lets the item rise."""
        questions = self._questions
        if item not in self._rows:
            lowest = questions.lowest[item]
            return Line(prices | {item: lowest}, {item: 1.0}, questions.highest[item] - lowest)
        push = "up" if greedy else self._rng.choice(["up", "down", "nothing"])
        if push == "nothing":
            rates = questions.groups[item]
        else:
            rates = self._pushed(prices, item, push == "up", 0.0 if greedy else _SLACK_ROW_SHARE)
        down, up = self._room(prices, rates)
        start = {x: max(questions.lowest[x], prices[x] - down * rate) for x, rate in rates.items()}
        return Line(prices | start, rates, down + up)

    def _pushed(self, prices: Prices, item: str, rising: bool, slack_share: float) -> Prices:
        """Return the rates of an item's group, and of the groups that it pushes up or down."""
        groups = self._questions.groups
        rates = dict(groups[item])
        waiting = list(rates)
        while waiting:
            pusher = waiting.pop()
            for row in self._rows[pusher]:
                pushed = row.other if rising else row.item
                if pushed in rates:
                    continue
                if self._is_tight(row, prices) or self._rng.random() < slack_share:
                    needed = rates[pusher] / row.times if rising else rates[pusher] * row.times
                    factor = needed / groups[pushed][pushed]
                    if self._tick:
                        factor = math.ceil(factor * (1 - TIE))
                    rates |= {member: factor * rate for member, rate in groups[pushed].items()}
                    waiting += groups[pushed]
        return rates

    def _is_tight(self, row: Row, prices: Prices) -> bool:
        """Say whether a row may stop one of its items from moving by a tick, or at all."""
        noise = TIE * self._questions.most_paid
        if self._tick:
            return row.slack(prices) < self._tick * max(1.0, row.times) - noise
        return row.slack(prices) < noise

    def _room(self, prices: Prices, rates: Prices) -> tuple[float, float]:
        """Return the longest steps down and up from `prices` that keep the rules."""
        questions = self._questions
        down = up = math.inf
        for item, rate in rates.items():
            down = min(down, (prices[item] - questions.lowest[item]) / rate)
            up = min(up, (questions.highest[item] - prices[item]) / rate)
            for row in self._rows[item]:
                closing = rates.get(row.item, 0.0) - row.times * rates.get(row.other, 0.0)
                if closing > TIE * rate:
                    up = min(up, row.slack(prices) / closing)
                elif closing < -TIE * rate:
                    down = min(down, row.slack(prices) / -closing)
        return whole_step(questions, max(0.0, down)), whole_step(questions, max(0.0, up))
