"""Search over the sets of items that a single follower may buy, by basin hopping.

A single follower is best offered only what it is meant to buy, so a set of items decides the best
prices: those of its LP in `pricing`. A *hop* changes the prices at random, opens and closes a few
items, and asks the follower. Its answer is the next set to try. That favours sets which are chosen
over a wide range of prices, and those tend to earn more. The set is accepted as in simulated
annealing. The revenue that it must beat is drawn first, so that its LP can be dropped early.

Most sets are dropped sooner still. Closing one item, with the set's others free, shows a *ceiling*
on that item's price. If the first few ceilings lie well below the items' present prices, the others
are likely to as well.

Good sets lie in separate regions, such as few items at high prices and many at low ones. So the
hops come in *episodes*. Every other one starts from nothing at a random level of prices, and the
rest go on from the best position of any episode.

Every number in this module was set by trial, on knapsacks of 20 to 36 items.
"""

import math
import random
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from stackelberg import Option, UnprovenResponseError
from stackelberg_generic._responses.position import Position, Steps, position_at
from stackelberg_generic._responses.pricing import PricingLP
from stackelberg_generic._responses.questions import Prices, Questions, total

_STEPS_PER_ITEM = 100
"""The length of an episode, in steps for each item of the game."""

_LEVELS = (0.4, 1.2)
"""A fresh episode's typical prices are a share of what each item earns alone: a draw from this
range, but at most 1."""

# These are multiples of the mean price of a sold item.
_HEAT = 0.1
_CEILING_SPREAD = 0.1  # The allowance for chance in the mean of one ceiling.
_DEEPEST_CUTS = (0.1, 0.4, 1.5)  # An episode draws one: the most by which a hop lowers all prices.

_ALL_OPEN_SHARE = 0.8
"""The share of hops that open every item, at about its typical price."""

_MOST_SWITCHED = 2
"""A hop also opens up to this many items cheaply, and closes up to this many."""

_TYPICAL_PULL = 0.3
"""A hop moves the price of each sold item by this share towards its typical one."""

_TYPICAL_RATE = 0.2
"""An accepted set moves the typical price of each of its items by this share towards its own."""

_MOST_REMEMBERED = 2_000_000
"""The sets that have been tried, times the items of the game. Beyond it they are forgotten."""


class _Tried(NamedTuple):
    """A set's best position, or else a revenue that it cannot beat."""

    revenue: float
    position: Position | None


class Hops:
    """The episodes of one walker."""

    def __init__(self, questions: Questions, rng: random.Random) -> None:
        self._questions = questions
        self._rng = rng
        self._alone: Prices = {}
        """For each item, the most that it earns if all others are at their highest prices."""
        self._tried: dict[frozenset[str], _Tried] = {}
        self._best: tuple[Position, Prices] | None = None
        """The best position of any episode, with the typical prices of that time."""
        self._episodes = 0

    def episode(self, best_known: Position) -> Iterator[Position | None]:
        """Take the steps of one episode. Yield None after each, and each position that is reached.

        Args:
            best_known: The best position from any method.
        """
        questions = self._questions
        outside = position_at(questions, {})
        yield from self._ask_alone(outside.choices[0])
        if self._best is None or best_known.revenue > self._best[0].revenue:
            sold = {item: best_known.prices[item] for item in best_known.choices[0].items}
            self._best = best_known, self._alone | sold

        start, typical = self._best
        if self._episodes % 2:
            level = min(1.0, self._rng.uniform(*_LEVELS))
            start = outside
            typical = {item: level * price for item, price in self._alone.items()}
        self._episodes += 1
        episode = _Episode(questions, self._rng, start, typical.copy(), self._tried)
        steps = _STEPS_PER_ITEM * len(typical)
        while steps > 0:
            before = episode.position
            try:
                for _ in episode.hop():
                    steps -= 1
                    yield None
            except UnprovenResponseError:  # That question was a step too.
                steps -= 1
                yield None
            if episode.position is not before:
                if episode.position.revenue > self._best[0].revenue:
                    self._best = episode.position, episode.typical.copy()
                yield episode.position

    def _ask_alone(self, outside: Option) -> Steps[None]:
        questions = self._questions
        for item in questions.buyers:
            if item not in self._alone:
                yield
                self._alone[item] = questions.most_paid / len(questions.buyers)  # If it gives up.
                alone = questions.highest | {item: 0.0}
                with suppress(UnprovenResponseError):
                    answer = questions.respond(0, alone, outside)
                    saving = total(outside, questions.highest) - total(answer, alone)
                    self._alone[item] = max(0.0, saving)


class _Episode:
    """One run of hops.

    Attributes:
        position: The present position. Its prices are not rounded to a tick.
        typical: For each item, about the price at which it is sold near that position.
    """

    def __init__(
        self,
        questions: Questions,
        rng: random.Random,
        start: Position,
        typical: Prices,
        tried: dict[frozenset[str], _Tried],
    ) -> None:
        self.position = start
        self.typical = typical
        self._questions = questions
        self._rng = rng
        self._tried = tried
        self._deepest_cut = rng.choice(_DEEPEST_CUTS)
        self._mean_price = 0.0

    def hop(self) -> Steps[None]:
        """Try one new set, and move to it if it is accepted."""
        questions = self._questions
        (demand,) = questions.demands
        (present,) = self.position.choices
        self._mean_price = self.position.revenue / demand / max(1, len(present.items))
        if not self._mean_price:  # Some items may be sold only together, and earn nothing alone.
            self._mean_price = questions.most_paid / len(self.typical)
        choice = questions.respond(0, self._shaken_prices())
        yield
        if choice is None or not choice.items or set(choice.items) == set(present.items):
            return
        heat = _HEAT * self._mean_price * demand
        cutoff = self.position.revenue - heat * self._rng.expovariate(1.0)
        position = yield from self._price(choice, cutoff)
        if position and position.revenue > cutoff:
            self.position = position
            for item in choice.items:
                self.typical[item] += _TYPICAL_RATE * (position.prices[item] - self.typical[item])

    def _shaken_prices(self) -> Prices:
        """Return the prices for a hop's question. They need not be whole ticks."""
        rng = self._rng
        typical = self.typical
        present = self.position.prices
        sold = self.position.choices[0].items
        unsold = [item for item in typical if item not in sold]
        cut = self._deepest_cut * self._mean_price * rng.random() ** 2

        wanted = {x: present[x] + _TYPICAL_PULL * (typical[x] - present[x]) for x in sold}
        if rng.random() < _ALL_OPEN_SHARE:
            wanted |= {item: rng.gauss(typical[item], cut) for item in unsold}
        for item in self._a_few(unsold):
            wanted[item] = typical[item] * rng.random()
        for item in self._a_few(list(sold)):
            wanted[item] = math.inf
        lowest = self._questions.lowest
        highest = self._questions.highest
        shaken = highest | {x: min(highest[x], max(lowest[x], p - cut)) for x, p in wanted.items()}
        if self._questions.relations:
            # Fitting downwards tends to open related items, and upwards to close them.
            return self._questions.fit(shaken, upward=rng.choice([False, True]))
        return shaken

    def _a_few(self, items: list[str]) -> list[str]:
        return self._rng.sample(items, min(len(items), self._rng.randint(0, _MOST_SWITCHED)))

    def _price(self, choice: Option, cutoff: float) -> Steps[Position | None]:
        """Return a set's best position, or None if it is not expected to beat `cutoff`."""
        key = frozenset(choice.items)
        tried = self._tried.get(key)
        if tried and (tried.position or tried.revenue <= cutoff):
            return tried.position
        lp = PricingLP(self._questions, [choice])
        if not (yield from self._ceilings_promise(choice, lp, cutoff)):
            return None
        position = yield from lp.solve(cutoff)
        if len(self._tried) * len(self._questions.highest) > _MOST_REMEMBERED:
            self._tried.clear()
        self._tried[key] = _Tried(lp.bound, position)
        return position

    def _ceilings_promise(self, choice: Option, lp: PricingLP, cutoff: float) -> Steps[bool]:
        """Add the rows of ceilings to a set's LP, while their sum is forecast to beat `cutoff`."""
        questions = self._questions
        present = self.position.prices
        was_sold = set(self.position.choices[0].items)
        usual = {x: present[x] if x in was_sold else self.typical[x] for x in choice.items}
        free = questions.highest | dict.fromkeys(choice.items, 0.0)
        size = len(choice.items)
        usual_sum = math.fsum(usual.values())
        excess = 0.0
        for asked, item in enumerate(self._rng.sample(choice.items, size), start=1):
            rival = questions.respond(0, free | {item: math.inf})
            yield
            ceiling = lp.add_rival(0, rival) if rival else math.inf
            excess += min(ceiling, questions.highest[item]) - usual[item]
            allowance = _CEILING_SPREAD * self._mean_price / math.sqrt(asked)
            forecast = usual_sum + excess + (size - asked) * (excess / asked + allowance)
            if forecast * questions.demands[0] <= cutoff:
                return False
        return True
