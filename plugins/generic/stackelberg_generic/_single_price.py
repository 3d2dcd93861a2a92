"""The best price for all items alike, from followers' responses alone.

A follower's least cost is a concave, piecewise linear function of that price, whose slope is the
number of items bought. Revenue peaks where the slope falls. Where two known lines cross, one
question either finds a line below both, or shows that the slope falls right there.

The paper tries a geometric grid of prices, which loses a factor of 1 + epsilon; this is exact. It
works on the sum over all followers, asks only those whose answers differ at the two ends of a range
of prices, and skips a range that cannot beat the best price so far.
"""

import heapq
import math
from collections.abc import Iterable, Sequence
from itertools import count
from typing import NamedTuple

from stackelberg import Game, Run
from stackelberg.tolerances import TIE

_OFFER_EVERY = 1.05
"""A better price is handed in at once only if it earns this many times the last one."""


class SinglePrice:
    name = "single-price"
    summary = "The best price for all items alike, for any follower"
    citation = 'Briest, Hoefer and Krysta, "Stackelberg Network Pricing Games"'

    def guarantee(self, game: Game) -> float:
        """With m items, and a total demand of D times the least: min(m^2, about 1 + ln(D m))."""
        demands, items = [demand for demand in game.demands if demand], len(game.items)
        if not demands or not items:
            return 1.0
        if min(demands) == max(demands):
            units = len(demands) * items
            harmonic = math.fsum(1 / number for number in range(1, min(units, 1_000) + 1))
            return min(items**2, harmonic + math.log(max(1, units / 1_000)))
        return min(items**2, 1 + math.log(items * math.fsum(demands)) - math.log(min(demands)))

    def price(self, run: Run) -> None:
        if (revenue := _Scan(run).finish()) is not None:
            run.bound(revenue * self.guarantee(run.game) * (1 + 2 * TIE))


_Line = tuple[int, float]
"""How many items an option has, and its cost."""

_Switch = tuple[int, _Line, _Line]
"""The position of a follower, and its options at the low and the high end of a range of prices."""


class _Range(NamedTuple):
    """Prices up to `top`. There `kept` items are sold, and at the low end `lost` more."""

    top: float
    kept: float
    lost: float
    rise: float
    """How much more their buyers bear at the top."""
    switches: list[_Switch]


class _Scan:
    def __init__(self, run: Run) -> None:
        self._run, self._demands = run, run.game.demands
        self._open: list[tuple[float, int, _Range]] = []
        self._order = count()
        self._revenue = self._price = self._offered = 0.0

    def finish(self) -> float | None:
        """Return the revenue of the best price, or None if the run stopped first."""
        run = self._run
        paying = [position for position, margin in enumerate(run.margins) if margin > 0]
        switches = zip(paying, self._ask(0.0, paying), self._ask(None, paying), strict=True)
        self._add(self._range(max(run.margins), 0.0, switches))
        while self._open and -self._open[0][0] > self._revenue and not run.stopped():
            self._divide(heapq.heappop(self._open)[2])
        self._offer(1.0)
        return None if run.stopped() else self._revenue

    def _ask(self, price: float | None, positions: Sequence[int]) -> list[_Line]:
        answers = self._run.ask(dict.fromkeys(self._run.game.items, price), positions)
        return [(len(answer.items), answer.cost or 0.0) for answer in answers]

    def _range(self, top: float, kept: float, given: Iterable[_Switch]) -> _Range:
        switches, demands = [x for x in given if x[1][0] > x[2][0]], self._demands
        lost = math.fsum([demands[at] * (low[0] - high[0]) for at, low, high in switches])
        rise = math.fsum([demands[at] * (high[1] - low[1]) for at, low, high in switches])
        return _Range(top, kept, lost, max(0.0, rise), switches)

    def _add(self, prices: _Range) -> None:
        """The items that are lost pay no more than their buyers' costs rise without them."""
        if prices.lost:
            bound = prices.top * prices.kept + prices.rise
            heapq.heappush(self._open, (-bound, next(self._order), prices))

    def _divide(self, prices: _Range) -> None:
        price = min(prices.top, prices.rise / prices.lost)
        positions, lows, highs = zip(*prices.switches, strict=True)
        answers = self._ask(price, positions)
        above = self._range(prices.top, prices.kept, zip(positions, answers, highs, strict=True))
        sold = prices.kept + above.lost
        below = self._range(price, sold, zip(positions, lows, answers, strict=True))
        if below.lost and above.lost:
            self._add(below)
            self._add(above)
        else:
            sold = prices.kept + prices.lost
        if price * sold > self._revenue:
            self._revenue, self._price = price * sold, price
            self._offer(_OFFER_EVERY)

    def _offer(self, gain: float) -> None:
        if self._revenue > self._offered * gain:
            self._offered = self._revenue
            self._run.offer(dict.fromkeys(self._run.game.items, self._price), self._revenue)
