"""Find the best prices at which each follower takes a given option, by row generation.

The problem is an LP, or a MILP under a tick. It has the value rows of all answers so far. Its
prices are shown to the followers, and each answer that is new adds a row, until there is none.
"""

from collections.abc import Sequence

import numpy as np

from stackelberg import Option, Run
from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.milp import Model, Until
from stackelberg.tolerances import TIE
from stackelberg_combinatorial._exact.value_function.answers import Answers
from stackelberg_combinatorial._exact.value_function.price_range import PriceRange

_TICK_NODES = 200
"""The most nodes for one solve under a tick. No bound rests on it, so it need not be exact."""


class Pricing:
    """Turns choices of the followers into prices, which it offers to the run."""

    def __init__(self, run: Run, followers: Sequence[Answers], prices: PriceRange) -> None:
        self._run = run
        self._followers = followers
        self._range = prices
        self._priced: set[tuple[Option, ...]] = set()

    def price_choices(self, choices: Sequence[Flags], guess: Floats | None = None) -> None:
        """Price the cheapest options with these items, as long as they may beat the best prices.

        The master is given rows that keep it from promising more for these choices.

        Args:
            choices: For each follower, which of its items it takes.
            guess: The master's prices for them, in the models' units.
        """
        options = []
        for follower, used in zip(self._followers, choices, strict=True):
            if self._run.stopped():
                return
            options.append(follower.complete(used))
        if tuple(options) not in self._priced:
            self._need_rows(self._price_options(options), options)
            self._priced.add(tuple(options))
        elif guess is not None:
            # The master came back to these options, so it lacks a row that they break.
            self._try(self._range.in_money(guess, self._sold(options)), options)
            self._need_rows(guess, options)

    def _price_options(self, options: Sequence[Option]) -> Floats:
        """Generate rows until the prices are real or earn too little. Return the last prices."""
        run = self._run
        scale = self._range.scale
        sold = self._sold(options)
        gain = np.zeros(len(sold))
        for follower, option in zip(self._followers, options, strict=True):
            gain[follower.items[follower.used_by(option.items)]] += scale.gains[follower.position]
        model = Model()
        columns = self._range.add_prices(model, sold, gain)
        known = [0] * len(options)
        last = self._range.ceiling
        while not run.stopped():
            for follower, option, start in zip(self._followers, options, known, strict=True):
                self._add_value_rows(model, columns, follower, option, start)
            known = [len(follower.costs) for follower in self._followers]
            solution = model.maximise(run.remaining(), Until(run.stopped), nodes=_TICK_NODES)
            if solution.values is None:
                break
            last = solution.values[columns]
            promised = solution.objective * scale.revenue
            if promised + scale.left_out <= run.best.revenue * (1 + TIE):
                break
            prices = self._range.in_money(last, sold)
            self._try(prices, options)
            if known == [len(follower.costs) for follower in self._followers]:
                if promised > run.best.revenue * (1 + TIE):  # A tie may have fallen the wrong way.
                    self._offer(prices, promised)
                break
        return last

    def _need_rows(self, prices: Floats, options: Sequence[Option]) -> None:
        """Give the master the value rows that these prices meet or break, in the models' units."""
        in_money = prices * self._range.scale.money
        for follower, option in zip(self._followers, options, strict=True):
            paid = follower.payment(option, in_money)
            follower.need_cheapest(in_money, follower.cost_of(option) + paid)

    def _add_value_rows(
        self, model: Model, columns: Ints, follower: Answers, option: Option, start: int
    ) -> None:
        """Keep `option` no dearer than each of the follower's answers from number `start` on."""
        count = len(follower.costs) - start
        if not count:
            return
        signs = follower.used_by(option.items) - np.array(follower.uses[start:], float)
        savings = np.array(follower.costs[start:]) - follower.cost_of(option)
        # Followers choose as if prices were lower by a tie, which may be worth a whole tick.
        if self._run.game.rules.tick:
            savings = savings / (1 - TIE)
        rows, items = np.nonzero(signs)
        entries = (rows, columns[follower.items[items]], signs[rows, items])
        model.add_rows(count, [entries], upper=savings / self._range.scale.money)

    def _sold(self, options: Sequence[Option]) -> Flags:
        """Return, for each of the game's items, whether one of these options has it."""
        taken = {item for option in options for item in option.items}
        return np.array([item in taken for item in self._run.game.items])

    def _try(self, prices: Floats, options: Sequence[Option]) -> None:
        """Learn from the answers to these prices, and offer them if they beat the best."""
        revenue = 0.0
        for follower, option in zip(self._followers, options, strict=True):
            if self._run.stopped():
                return
            answer = follower.ask(prices, option)
            revenue += self._run.game.demands[follower.position] * follower.payment(answer, prices)
        if revenue + self._range.scale.left_out > self._run.best.revenue * (1 + TIE):
            self._offer(prices, revenue)

    def _offer(self, prices: Floats, expected: float) -> None:
        self._run.offer(dict(zip(self._run.game.items, prices.tolist(), strict=True)), expected)
