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
from itertools import count
from typing import NamedTuple

from stackelberg import Game, Purchase, Run

_OFFER_EVERY = 1.02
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
            run.bound(revenue * self.guarantee(run.game) * (1 + 1e-8))


class _Switch(NamedTuple):
    """A follower who buys more items at the low end of a range than at the high end."""

    position: int
    low: Purchase
    high: Purchase


class _Range(NamedTuple):
    """Prices up to `top`. There `kept` items are sold, and at the low end `lost` more."""

    top: float
    kept: float
    lost: float
    crossing: float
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
        free, closed = run.ask(dict.fromkeys(run.game.items, 0.0), paying), run.ask({}, paying)
        self._add(max(run.margins), 0.0, list(map(_Switch, paying, free, closed)))
        while self._open and -self._open[0][0] > self._revenue and not run.stopped():
            self._divide(heapq.heappop(self._open)[2])
        self._offer(1.0)
        return None if run.stopped() else self._revenue

    def _sold(self, switches: list[_Switch]) -> float:
        return math.fsum(self._demands[at] * (len(x.items) - len(y.items)) for at, x, y in switches)

    def _add(self, top: float, kept: float, switches: list[_Switch]) -> None:
        switches = [x for x in switches if len(x.low.items) > len(x.high.items)]
        if switches:
            lost, demands = self._sold(switches), self._demands
            rise = math.fsum(demands[at] * ((y.cost or 0) - (x.cost or 0)) for at, x, y in switches)
            found = _Range(top, kept, lost, min(top, max(0.0, rise / lost)), switches)
            # The items that are lost pay no more than their buyers' costs rise without them.
            heapq.heappush(self._open, (-top * kept - max(0.0, rise), next(self._order), found))

    def _divide(self, prices: _Range) -> None:
        run, price, switches = self._run, prices.crossing, prices.switches
        answers = run.ask(dict.fromkeys(run.game.items, price), [x.position for x in switches])
        pairs = list(zip(switches, answers, strict=True))
        below = [_Switch(x.position, x.low, answer) for x, answer in pairs]
        above = [_Switch(x.position, answer, x.high) for x, answer in pairs]
        between = self._sold(below) > 0 and self._sold(above) > 0
        sold = prices.kept + (self._sold(above) if between else prices.lost)
        if price * sold > self._revenue:
            self._revenue, self._price = price * sold, price
            self._offer(_OFFER_EVERY)
        if between:
            self._add(price, sold, below)
            self._add(prices.top, prices.kept, above)

    def _offer(self, gain: float) -> None:
        if self._revenue > self._offered * gain:
            self._offered = self._revenue
            self._run.offer(dict.fromkeys(self._run.game.items, self._price), self._revenue)
