"""Ask the followers who can pay for their responses, with as little work around it as possible.

`Run.ask` checks every price and every answer, which takes longer than a quick follower does. So the
followers are called directly. Only if one fails or answers oddly is it asked through the run, which
then names the fault. Prices that are handed in are evaluated by the run in any case.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from stackelberg import (
    FollowerError,
    Game,
    LeaderError,
    Option,
    Run,
    UnprovenResponseError,
    plugins,
)
from stackelberg.tolerances import NOISE, ROUNDING
from stackelberg_generic._menus.sources import wanted_positions

Prices = dict[str, float]
"""The price of every item. One that is closed, or not offered, costs infinity."""

_SUMS_PER_COMPARISON = 8
"""The difference between two options has the rounding errors of about this many sums of costs."""


def payment(option: Option, prices: Prices) -> float:
    """Return the sum of an option's prices."""
    return sum(map(prices.__getitem__, option.items), 0.0)


def total(option: Option | None, prices: Prices) -> float:
    """Return an option's cost plus its prices, which is infinite for no option."""
    return math.inf if option is None else option.cost + payment(option, prices)


class Row(NamedTuple):
    """The relation `prices[item] <= times * prices[other] + plus`."""

    item: str
    other: str
    times: float
    plus: float

    def slack(self, prices: Prices) -> float:
        """Return by how much the item's price could rise."""
        return self.times * prices[self.other] + self.plus - prices[self.item]


class Questions:
    """The followers who can pay, numbered from 0, and the rules on prices. Threads share it.

    Attributes:
        game: The game.
        demands: The demand of each of these followers.
        most_paid: The most that any of them pays.
        lowest: The lowest allowed price of each item.
        highest: The highest, which is infinite if the item may be closed.
        relations: The relations. An equality is two rows.
        groups: For each related item, the items that equalities tie it to, itself among them, with
            the rates at which they move together.
        buyers: For each item that any of them might buy, those who might.
    """

    def __init__(self, run: Run) -> None:
        game = run.game
        self._run = run
        self._positions = wanted_positions(run)
        self._followers: list[Any] = [game.followers[at] for at in self._positions]
        self._has_reported = False
        self.game = game
        self.demands = [game.demands[at] for at in self._positions]
        self.most_paid = max(run.margins)
        self.lowest = {item: game.rules.lowest(item) for item in game.items}
        self.highest = {item: game.rules.highest(item) for item in game.items}
        self.relations, self.groups = _relations_and_groups(game)
        self.buyers: dict[str, list[int]] = {}
        for number, follower in enumerate(self._followers):
            wanted = getattr(follower, "items", None)
            for item in game.items if wanted is None else dict.fromkeys(wanted):
                self.buyers.setdefault(item, []).append(number)

    def fit(self, wanted: Mapping[str, float | None], upward: bool = False) -> Prices:
        """Bring prices within the rules, as `Game.fit` does."""
        fitted = self.game.fit(wanted, upward=upward)
        return {item: math.inf if price is None else price for item, price in fitted.items()}

    def tolerance(self, cost: float) -> float:
        """Return by how much an option must beat one of this cost, to be cheaper beyond doubt."""
        return NOISE * self.most_paid + _SUMS_PER_COMPARISON * ROUNDING * abs(cost)

    def respond(self, number: int, prices: Prices, known: Option | None = None) -> Option | None:
        """Return a follower's best option. It may start from a `known` one that is open."""
        follower = self._followers[number]
        if known is not None and hasattr(follower, "respond_from"):
            return self._call(number, follower.respond_from, prices, known)
        return self._call(number, follower.respond, prices)

    def respond_all(
        self, numbers: Sequence[int], prices: Prices, known: Sequence[Option] | None = None
    ) -> list[Option | None]:
        """Return the best options of some followers, as `respond` does for each."""
        batched = [n for n in numbers if hasattr(self._followers[n], "respond_all")]
        answers = {}
        if batched:
            answers = dict(zip(batched, self._through_run(batched, prices), strict=True))
        for index, number in enumerate(numbers):
            if number not in answers:
                answers[number] = self.respond(number, prices, known[index] if known else None)
        return [answers[number] for number in numbers]

    def rival(self, number: int, prices: Prices, chosen: Option) -> Option | None:
        """Return an option that a follower clearly prefers to `chosen`, or None if it has none."""
        follower = self._followers[number]
        limit = total(chosen, prices) - self.tolerance(chosen.cost)
        if hasattr(follower, "undercut"):
            answer = self._call(number, follower.undercut, prices, limit)
        else:
            answer = self.respond(number, prices, chosen)
        return answer if total(answer, prices) < limit else None

    def report_giving_up(self, error: UnprovenResponseError) -> None:
        """Note in the result, once, that the search has had to pass over some prices."""
        if not self._has_reported:
            self._has_reported = True
            self._run.report_failure(LeaderError(f"the search passed over some prices: {error}"))

    def _call(
        self, number: int, method: Callable[..., Any], prices: Prices, *more: object
    ) -> Option | None:
        """Call a follower's method, and return its answer as a plain option that is open."""
        try:
            answer = method(MappingProxyType(prices.copy()), *more)
            if answer is None:
                return None
            option = Option(float(answer.cost), tuple(answer.items))
            if math.isfinite(total(option, prices)):
                return option
            raise ValueError(f"it answered {answer!r}, which is not open at these prices")
        except UnprovenResponseError as error:
            self.report_giving_up(error)
            raise
        except MemoryError:
            raise
        except Exception as error:
            self._through_run([number], prices)  # It names the fault, if `respond` has it too.
            name = self.game.ids[self._positions[number]]
            with plugins.blamed(
                f"the method {method.__name__} of follower {name!r}", FollowerError
            ):
                raise error

    def _through_run(self, numbers: Sequence[int], prices: Prices) -> list[Option | None]:
        purchases = self._run.ask(prices, [self._positions[number] for number in numbers])
        return [None if x.cost is None else Option(x.cost, x.items) for x in purchases]


def _relations_and_groups(game: Game) -> tuple[list[Row], dict[str, dict[str, float]]]:
    """Return the arrays of `plugins.price_rules` by the items' names, as `Questions` has them."""
    rules = plugins.price_rules(game)
    items = game.items
    columns = rules.item.tolist(), rules.other.tolist(), rules.times.tolist(), rules.plus.tolist()
    rows = [
        Row(items[item], items[other], times, plus)
        for item, other, times, plus in zip(*columns, strict=True)
    ]
    by_number: dict[int, dict[str, float]] = {}
    groups = {}
    for position in sorted({*rules.item.tolist(), *rules.other.tolist()}):
        group = groups[items[position]] = by_number.setdefault(int(rules.group[position]), {})
        group[items[position]] = float(rules.rate[position])
    return rows, groups
