"""The single-price algorithm: the best price for all items alike, from responses alone.

Source: Briest, Hoefer and Krysta, "Stackelberg Network Pricing Games", 2008. They try a geometric
grid of prices, which loses a factor of 1 + epsilon. We find the best price exactly.

At a price p for every item, an option of s items and fixed cost c costs its follower c + s p. So
the least cost of all followers together is concave and piecewise linear in p, and its slope is the
number of units sold. Revenue is p times that slope, and peaks only where the slope falls.

Take a range of prices, with the responses at both ends known. Each end gives a line. Ask again at
the price where the two lines cross. Either the answers give a new slope, which splits the range in
two, or the slope falls right there and nowhere else in the range.

That takes at most about two questions for each breakpoint. Only followers whose responses differ at
the two ends are asked. The range with the highest bound goes first, and one whose bound is below
the best revenue so far is skipped.

`auto` and the opening of `search` share a second scan, which also skips what cannot beat the
incumbent.
"""

import heapq
import math
import threading
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import NamedTuple

from stackelberg import Game, LeaderError, Run, UnprovenResponseError
from stackelberg.tolerances import TIE

_GAIN_TO_OFFER = 1.05
"""An offer asks every follower. So, until the end, a price must earn this many times the last."""

_POLL_SECONDS = 0.02
"""How often a leader that waits for the shared scan looks whether to give up waiting."""

_HARMONIC_TERMS = 1_000
"""A harmonic number is summed this far, and the rest is bounded from above by a logarithm."""


class SinglePrice:
    """Give all items the one price that earns the most.

    It asks followers only for their responses, so it takes followers of any kind. It has no
    options, and honours no rules.

    Examples:
        >>> from stackelberg import BundleChoice, Game, solve
        >>> game = Game([BundleChoice({"tea": 3}), BundleChoice({"cake": 5})])
        >>> solve(game, "single-price").prices
        {'tea': 3.0, 'cake': 3.0}
    """

    name = "single-price"
    summary = "The best price for all items alike, for any follower"
    citation = 'Briest, Hoefer and Krysta, "Stackelberg Network Pricing Games"'

    def guarantee(self, game: Game) -> float:
        """Return a factor by which the optimum can at most exceed this leader's revenue.

        With m items, m^2 always holds. For k followers of equal demand, so does the harmonic number
        of k m. For a total demand of D times the least, so does 1 + ln(D m); that one is our own.

        Args:
            game: The game to price.

        Returns:
            The least of the factors that apply.
        """
        demands = [demand for demand in game.demands if demand]
        items = len(game.items)
        if not demands or not items:
            return 1.0
        if min(demands) == max(demands):
            terms = len(demands) * items
            summed = min(terms, _HARMONIC_TERMS)
            factor = math.fsum(1 / term for term in range(1, summed + 1)) + math.log(terms / summed)
        else:
            factor = 1 + math.log(items * math.fsum(demands)) - math.log(min(demands))
        return min(items**2, factor)

    def price(self, run: Run) -> None:
        """Offer the best single price to the run, with the bound that the guarantee gives."""
        scan = _PriceScan(run, pruning=False)
        while not scan.finished(run) and not run.stopped():
            scan.step(run)
        scan.offer(run)
        if not run.stopped():
            run.bound(scan.best_revenue * self.guarantee(run.game) * (1 + 2 * TIE))


# These are plain tuples, because there is one for each answer, and named ones are slower to make.
_Line = tuple[int, float]
"""The number of items in an option, and its fixed cost."""

_Ends = tuple[int, _Line, _Line]
"""The position of a follower, and its responses at the low and the high end of a range."""


class _Range(NamedTuple):
    """A range of prices that may hold breakpoints."""

    top: float
    """The price at its high end."""
    kept: float
    """The units that are still sold at the high end."""
    lost: float
    """The further units that are sold at the low end."""
    rise: float
    """By how much the followers' fixed costs are higher at the high end."""
    switchers: list[_Ends]
    """The followers who buy fewer items at the high end."""


class _PriceScan:
    """A best-first search over ranges of the single price, which can be taken up again.

    Under limits on prices it looks between the lowest and the highest of those, and offers each
    price as `Game.fit` leaves it. The scan is then only a heuristic.

    Args:
        run: Any run of the solve.
        pruning: Whether to skip what cannot beat the run's best prices, whoever found them.

    Attributes:
        best_revenue: What the best price so far earns.
        responses: How many responses it has asked for, without those to its offers.
    """

    def __init__(self, run: Run, pruning: bool) -> None:
        self.best_revenue = 0.0
        self.responses = 0
        self._demands = run.game.demands
        self._pruning = pruning
        self._begun = False
        self._heap: list[tuple[float, int, _Range]] = []
        """The open ranges, each after its negated bound and a serial number that settles ties."""
        self._serial_numbers = count()
        self._best_price = 0.0
        self._offered_revenue = 0.0

    def finished(self, run: Run) -> bool:
        """Say whether no range is left that could hold a better price."""
        if not self._heap:
            return self._begun
        negated_bound, _, _ = self._heap[0]
        return -negated_bound <= max(self.best_revenue, self._rival_revenue(run))

    def step(self, run: Run) -> None:
        """Look into the most promising range. If a follower gives up, that range is dropped."""
        if self._begun:
            _, _, prices = heapq.heappop(self._heap)
            self._divide(run, prices)
        else:
            self._begun = True
            self._begin(run)

    def offer(self, run: Run, least_gain: float = 1.0) -> None:
        """Offer the best price, if it earns over `least_gain` times as much as the last offer."""
        if self.best_revenue > max(self._offered_revenue * least_gain, self._rival_revenue(run)):
            self._offered_revenue = self.best_revenue
            game = run.game
            uniform = dict.fromkeys(game.items, self._best_price)
            allowed = game.fit(uniform)
            run.offer(allowed, self.best_revenue if allowed == uniform else 0.0)

    def _rival_revenue(self, run: Run) -> float:
        return run.best.revenue if self._pruning else 0.0

    def _begin(self, run: Run) -> None:
        """Ask at both ends of the whole range of prices."""
        game = run.game
        paying = [position for position, most_paid in enumerate(run.margins) if most_paid > 0]
        bottom = min(map(game.rules.lowest, game.items), default=0.0)
        top = max(run.margins, default=0.0)
        lows = self._ask(run, bottom, paying)
        if game.rules.max_price:
            # A follower need not have an option without items, so they stay on offer.
            top = max(bottom, min(top, max(map(game.rules.highest, game.items))))
            highs = self._ask(run, top, paying)
        else:
            highs = self._ask(run, None, paying)
        sizes = (size for size, _ in highs)
        kept = math.fsum(self._demands[at] * size for at, size in zip(paying, sizes, strict=True))
        self._push(self._range(top, kept, zip(paying, lows, highs, strict=True)))
        self._consider(run, top, kept)

    def _ask(self, run: Run, price: float | None, positions: Sequence[int]) -> list[_Line]:
        """Return these followers' responses to one price. None closes every item."""
        self.responses += len(positions)
        answers = run.ask(dict.fromkeys(run.game.items, price), positions)
        return [(len(answer.items), answer.cost or 0.0) for answer in answers]

    def _range(self, top: float, kept: float, ends: Iterable[_Ends]) -> _Range:
        """Sum up the responses at the two ends of a range."""
        switchers = []
        losses = []
        rises = []
        for both_ends in ends:
            position, (low_size, low_cost), (high_size, high_cost) = both_ends
            if low_size > high_size:
                demand = self._demands[position]
                switchers.append(both_ends)
                losses.append(demand * (low_size - high_size))
                rises.append(demand * (high_cost - low_cost))
        return _Range(top, kept, math.fsum(losses), max(0.0, math.fsum(rises)), switchers)

    def _push(self, prices: _Range) -> None:
        """Keep a range for later, if it has a breakpoint."""
        if prices.lost:
            # The lost units pay no more than their buyers' fixed costs rise without them.
            bound = prices.top * prices.kept + prices.rise
            heapq.heappush(self._heap, (-bound, next(self._serial_numbers), prices))

    def _divide(self, run: Run, prices: _Range) -> None:
        """Ask at the price where the lines of the two ends cross, and split the range there."""
        price = min(prices.top, prices.rise / prices.lost)
        positions, lows, highs = zip(*prices.switchers, strict=True)
        answers = self._ask(run, price, positions)
        above = self._range(prices.top, prices.kept, zip(positions, answers, highs, strict=True))
        sold = prices.kept + above.lost
        below = self._range(price, sold, zip(positions, lows, answers, strict=True))
        if below.lost and above.lost:
            self._push(below)
            self._push(above)
        else:
            # This is the range's only breakpoint, and its tie goes to the leader.
            sold = prices.kept + prices.lost
        self._consider(run, price, sold)

    def _consider(self, run: Run, price: float, sold: float) -> None:
        """Keep a price at which so many units are sold, if it is the best so far."""
        if price * sold > self.best_revenue:
            self.best_revenue = price * sold
            self._best_price = price
            self.offer(run, _GAIN_TO_OFFER)


class SharedScan:
    """The one scan on which all leaders of a solve work, pruned by the incumbent.

    It gives prices and no bound, so it goes on where a follower gives up on a response.
    """

    def __init__(self, run: Run) -> None:
        self._scan = _PriceScan(run, pruning=True)
        self._lock = threading.Lock()

    @property
    def responses(self) -> int:
        """How many responses it has asked for so far."""
        return self._scan.responses

    def advance(self, run: Run, until: Callable[[], bool] = lambda: False) -> None:
        """Scan on, after any other thread that is at it, and offer the best price so far.

        Args:
            run: The run through which to ask and offer. The scan pauses if it stops.
            until: The scan also pauses once this returns true.
        """
        while not self._lock.acquire(timeout=_POLL_SECONDS):
            if run.stopped() or until():
                return
        try:
            while not (self._scan.finished(run) or run.stopped() or until()):
                _despite_giving_up(run, self._scan.step)
            _despite_giving_up(run, self._scan.offer)
        finally:
            self._lock.release()


def shared_scan(run: Run) -> SharedScan:
    """Return the solve's scan of single prices, as far as it has got."""
    return run.shared("generic.single-price", lambda: SharedScan(run))


def _despite_giving_up(run: Run, action: Callable[[Run], None]) -> None:
    """Take a step of the scan, and note it in the result if a follower gives up on that."""
    try:
        action(run)
    except UnprovenResponseError as error:
        run.report_failure(LeaderError(f"a single price was not tried: {error}"))
