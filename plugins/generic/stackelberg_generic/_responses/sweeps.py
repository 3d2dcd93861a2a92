"""Anneal one price at a time, by exact line searches that cost one response of each follower.

While only one item's price changes, a follower has just two options that matter: its best with the
item, and its best without. It has taken one of them, and one question reveals the other. They give
the *threshold* at which the follower drops the item, and all thresholds together give the revenue
at every price of that item. A *move* draws the new price with a weight of exp(revenue / heat), as a
Gibbs sampler does. A *sweep* is one move for each item.
"""

import math
import random
from collections import deque
from contextlib import suppress
from typing import NamedTuple

from stackelberg import Option, UnprovenResponseError
from stackelberg.tolerances import highest_price
from stackelberg_generic._responses.position import Position, Steps, position_of
from stackelberg_generic._responses.questions import Questions, payment, total

_RIVALS_PER_FOLLOWER = 200
"""A follower's latest so many options are kept, as rows for the LP that follows a sweep."""


class _Switch(NamedTuple):
    """One follower's two options along a line."""

    threshold: float
    number: int
    with_item: Option
    without: Option | None


class _Stretch(NamedTuple):
    """A range of prices in which the same followers take the item."""

    revenue: float
    """At the top of the range, up to a constant."""
    top: float
    bottom: float
    units: float
    """The units that are sold, and so the slope of the revenue."""
    buyers: int
    """How many followers take the item: those with the highest thresholds."""


class Sweeps:
    """Moves a position, which it changes in place.

    Attributes:
        position: The present position.
        rivals: For each follower, options that it has lately come near to taking.
    """

    def __init__(self, questions: Questions, rng: random.Random, start: Position) -> None:
        self._questions = questions
        self._rng = rng
        self.position = start._replace(prices=start.prices.copy(), choices=start.choices.copy())
        self.rivals = [deque[Option](maxlen=_RIVALS_PER_FOLLOWER) for _ in start.choices]

    def sweep(self, heat: float, items: list[str] | None = None) -> Steps[None]:
        """Move each of some items once, by default all, in random order. No heat is greedy."""
        items = list(self._questions.buyers) if items is None else items
        self._rng.shuffle(items)
        for item in items:
            # If a follower gives up, the line is not known, and the price stays.
            with suppress(UnprovenResponseError):
                self._move(item, self._switches(item), heat)
            yield
        # Adding up changes would let rounding errors grow.
        self.position = position_of(self._questions, *self.position[:2])

    def _switches(self, item: str) -> list[_Switch]:
        """Return the followers who take the item at its lowest price, by falling threshold."""
        questions = self._questions
        prices, choices, _ = self.position
        takers = [n for n in questions.buyers[item] if item in choices[n].items]
        others = [n for n in questions.buyers[item] if item not in choices[n].items]
        withouts = questions.respond_all(takers, prices | {item: math.inf})
        lowest = prices | {item: questions.lowest[item]}
        withs = questions.respond_all(others, lowest, [choices[n] for n in others])

        pairs = [(n, choices[n], without) for n, without in zip(takers, withouts, strict=True)]
        for number, option in zip(others, withs, strict=True):
            if option and item in option.items:
                pairs.append((number, option, choices[number]))
        free = prices | {item: 0.0}
        switches = []
        for number, with_item, without in pairs:
            threshold = total(without, free) - total(with_item, free)
            switches.append(_Switch(threshold, number, with_item, without))
            self.rivals[number].extend([with_item, without] if without else [with_item])
        return sorted(switches, key=lambda switch: -switch.threshold)

    def _move(self, item: str, switches: list[_Switch], heat: float) -> None:
        """Draw the item's new price, and let each follower take its option at that price."""
        stretches = self._stretches(item, switches)
        if not stretches:
            return  # Rounding has put a follower's threshold just outside the allowed prices.
        if heat:
            # The highest of these scores is a draw by weight: the Gumbel-max trick.
            stretch = max(stretches, key=lambda x: x.revenue - heat * math.log(self._exponential()))
        else:
            stretch = max(stretches, key=lambda x: x.revenue)
        price = stretch.top
        if heat and stretch.units:
            below = max(stretch.bottom, price - heat / stretch.units * self._exponential())
            tick = self._questions.game.rules.tick
            price -= tick * ((price - below) // tick) if tick else price - below

        prices, choices, revenue = self.position
        demands = self._questions.demands
        revenue -= sum(demands[x.number] * payment(choices[x.number], prices) for x in switches)
        prices[item] = price
        for rank, switch in enumerate(switches):
            choice = switch.with_item if rank < stretch.buyers else switch.without
            assert choice is not None  # The threshold of a follower who needs the item is infinite.
            choices[switch.number] = choice
            revenue += demands[switch.number] * payment(choice, prices)
        self.position = Position(prices, choices, revenue)

    def _stretches(self, item: str, switches: list[_Switch]) -> list[_Stretch]:
        """Return each stretch that holds an allowed price."""
        questions = self._questions
        lowest = questions.lowest[item]
        highest = questions.highest[item]
        tick = questions.game.rules.tick
        free = self.position.prices | {item: 0.0}
        stretches = []
        units = 0.0
        others = 0.0  # The change in what the buyers pay for other items.
        top = highest
        for buyers in range(len(switches) + 1):
            bottom = switches[buyers].threshold if buyers < len(switches) else -math.inf
            if top >= max(bottom, lowest) and bottom < math.inf:
                revenue = others + (units * top if units else 0.0)
                stretches.append(_Stretch(revenue, top, max(bottom, lowest), units, buyers))
            if buyers < len(switches):
                threshold, number, with_item, without = switches[buyers]
                demand = questions.demands[number]
                units += demand
                others += demand * payment(with_item, free)
                if without:
                    others -= demand * payment(without, free)
                top = min(highest, highest_price(threshold, tick))
        return stretches

    def _exponential(self) -> float:
        return self._rng.expovariate(1.0) or 1.0
