"""Ask the followers for their best responses, and keep what each answer shows.

An answer a to the prices q shows two things about every option x that the follower ever takes, at
any prices p. With c for costs:

    c(x) + p(x) <= c(a) + p(a)        since x is the best at p     (a value row)
    c(x) + q(x) >= c(a) + q(a)        since a is the best at q     (a cost row)

All amounts here are in the game's money, and costs are counted from the follower's cheapest.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from stackelberg import LeaderError, Option, Run, UnprovenResponseError
from stackelberg.arrays import Flags, Floats
from stackelberg.tolerances import NOISE, PRECISION, TIE
from stackelberg_combinatorial._exact.value_function.own_program import menu_formulation
from stackelberg_combinatorial._model.formulation import Formulation


class Answers:
    """What is known of one follower. It begins with the answer to prices of zero.

    Attributes:
        position: The follower's position in the game.
        names: Its items. The arrays here have one entry for each, in this order.
        items: Their positions in `Game.items`.
        first: Its answer to prices of zero, which is its cheapest option.
        payment_limit: The most that its cost and its payment ever come to.
        noise: How far rounding may have moved any of its costs.
        formulation: Its own program, or None if it shows only its responses.
        limits: For each item, a price that leaves it as well off as any higher allowed price.
        uses: For each value row, whether its option has each item.
        costs: For each value row, the cost of its option.
        needed: The value rows that the master gets. The others have never held a price down.
        asked: For each cost row, the prices q, cut down to what matters.
        totals: For each cost row, the least that any option comes to at those prices.
    """

    def __init__(self, run: Run, position: int) -> None:
        game = run.game
        self._run = run
        self._follower: Any = game.followers[position]
        self._has_given_up = False
        self.position = position
        self.payment_limit = run.margins[position]
        self.first = self._respond(np.zeros(len(game.items)), None)
        self.noise = NOISE * abs(self.first.cost)

        listed: list[Option] = []
        self.formulation: Formulation | None = None
        if hasattr(self._follower, "_formulation"):
            self.formulation = self._follower._formulation()
        elif hasattr(self._follower, "options"):
            self.noise = 0.0  # Its costs are given numbers, and not rounded sums.
            listed = self._useful_options()
            self.formulation = menu_formulation(listed, self.first.cost, self.payment_limit)

        own_limits = {}
        if self.formulation:
            self.names = tuple(self.formulation.columns)
            own_limits = dict(self.formulation.limits)
        else:
            self.names = tuple(getattr(self._follower, "items", None) or game.items)
        position_of = {item: at for at, item in enumerate(game.items)}
        self.items = np.array([position_of[name] for name in self.names], np.int64)
        self._highest: Floats = np.array([game.rules.highest(item) for item in game.items])
        limits = np.array([own_limits.get(name, math.inf) for name in self.names])
        self.limits: Floats = np.minimum(limits, self._highest[self.items]).clip(
            0.0, self.payment_limit
        )

        self.uses: list[Flags] = []
        self.costs: list[float] = []
        self.asked: list[Floats] = []
        self.totals: list[float] = []
        self._seen: set[frozenset[str]] = set()
        self._completions: dict[bytes, Option] = {}
        for option in sorted([self.first, *listed]):
            self._add_value_row(option)
        self.needed = set(range(len(self.costs)))

    @property
    def rows(self) -> int:
        """The number of value rows and cost rows for the master."""
        return len(self.needed) + len(self.totals)

    def used_by(self, items: Sequence[str]) -> Flags:
        """Return, for each of the follower's items, whether it is among these."""
        taken = set(items)
        return np.array([name in taken for name in self.names], bool)

    def cost_of(self, option: Option) -> float:
        """Return what an option costs more than the cheapest."""
        return option.cost - self.first.cost

    def payment(self, option: Option, prices: Floats) -> float:
        """Return what an option pays, at prices for all of the game's items."""
        return math.fsum(prices[self.items[self.used_by(option.items)]])

    def ask(self, prices: Floats, known: Option | None) -> Option:
        """Return the best response to prices for all of the game's items, and learn from it.

        Args:
            prices: None may be above its item's highest price. An infinite one is not offered.
            known: An option that is likely to be good, and whose items are all offered.
        """
        answer = self._respond(prices, known)
        self._add_value_row(answer)
        return answer

    def complete(self, used: Flags) -> Option:
        """Return the best response if the `used` items are free, and all others at their highest.

        Its cost row gives the master the true cost of taking just those items. The cost rows of
        other answers were found to slow the master down by more than they help.
        """
        key = used.tobytes()
        if key not in self._completions:
            prices = self._highest.copy()
            prices[self.items[used]] = 0.0
            answer = self.ask(prices, None)
            total = self.cost_of(answer) + (1 - TIE) * self.payment(answer, prices)
            # No cost is below zero, so an item at the price `total` meets the row alone.
            self.asked.append(np.minimum(prices[self.items], self.limits).clip(max=max(total, 0.0)))
            self.totals.append(total)
            self._completions[key] = answer
        return self._completions[key]

    def need_cheapest(self, prices: Floats, total: float) -> None:
        """Give the master the value rows of the answers that come to at most `total` at `prices`.

        The prices are for all of the game's items, and finite.
        """
        totals = np.array(self.uses) @ prices[self.items] + self.costs
        self.needed.update(
            np.flatnonzero(totals <= total + PRECISION * self.payment_limit).tolist()
        )

    def _useful_options(self) -> list[Option]:
        """Return the listed options, without those that are too dear ever to be taken."""
        dearest = self.payment_limit * (1 + 2 * TIE)
        listed = (Option(float(cost), tuple(items)) for cost, items in self._follower.options())
        return [option for option in listed if self.cost_of(option) <= dearest]

    def _respond(self, prices: Floats, known: Option | None) -> Option:
        """Return the answer that the evaluator would get, or one that is just as cheap."""
        try:
            return self._best_option(prices, known)
        except UnprovenResponseError as error:
            if not self._has_given_up:
                self._has_given_up = True
                self._run.report_failure(LeaderError(f"the proof passed over some prices: {error}"))
            raise

    def _best_option(self, prices: Floats, known: Option | None) -> Option:
        items = self._run.game.items
        if known is not None and hasattr(self._follower, "_formulation"):
            shown = dict(zip(items, (prices * (1 - TIE)).tolist(), strict=True))
            answer: Option = self._follower.respond_from(shown, known)
            return answer
        (purchase,) = self._run.ask(dict(zip(items, prices.tolist(), strict=True)), [self.position])
        assert purchase.cost is not None  # The game is bounded, so allowed prices leave an option.
        return Option(purchase.cost, purchase.items)

    def _add_value_row(self, option: Option) -> None:
        """Keep an option unless one with the same items is known, which is then no dearer."""
        key = frozenset(option.items)
        if key not in self._seen:
            self._seen.add(key)
            self.uses.append(self.used_by(option.items))
            self.costs.append(self.cost_of(option))
