"""Open a search with uniform prices, so that even the shortest run earns something."""

import math
import time
from contextlib import suppress

from stackelberg import Run, UnprovenResponseError
from stackelberg_generic._menus.sources import opaque_positions
from stackelberg_generic._single_price import shared_scan

_SCAN_SHARE = 0.1
"""Once some prices earn anything, the exact scan gets no more than this share of the time."""

_RATIO = 3
"""The ratio between one price and the next, in the first, coarse descent."""

_MOST_COARSE_TRIALS = 8
"""The most prices of that descent. Each costs an evaluation of the whole game."""


def offer_opening(run: Run, timed: bool) -> None:
    """Offer good uniform prices, unless another leader of the solve has already done so.

    With opaque followers this is the exact scan, whose third response already points to a price at
    which something is sold. Otherwise menus soon give better prices, and a few trials are enough.

    Args:
        run: The leader's run.
        timed: Whether the length of the scan may depend on the clock.
    """
    if not opaque_positions(run):
        run.shared("generic.opening", lambda: _try_uniform_prices(run))
        return
    end = time.monotonic() + (_SCAN_SHARE * run.remaining() if timed else math.inf)
    shared_scan(run).advance(run, until=lambda: time.monotonic() > end and run.best.revenue > 0)
    if "relations" in run.game.rules.names and not run.best.revenue:
        # The scan knows no relations, and fitting its prices to them may leave nothing.
        with suppress(UnprovenResponseError):
            _try_uniform_prices(run)


def _try_uniform_prices(run: Run) -> None:
    """Lower a uniform price while that gains or it earns nothing, and then try two finer steps.

    The first price is the most that a follower can pay, averaged over the demand that can pay.
    Where relations allow no uniform price, the nearest prices below it and above it are both tried.
    """
    game = run.game
    revenue_at: dict[float, float] = {}

    def revenue(price: float) -> float:
        if price not in revenue_at and not run.stopped():
            uniform = dict.fromkeys(game.items, price)
            below = game.fit(uniform)
            revenue_at[price] = run.offer(below).revenue
            if "relations" in game.rules.names and not run.stopped():
                above = game.fit(uniform, upward=True)
                if above != below:
                    revenue_at[price] = max(revenue_at[price], run.offer(above).revenue)
        return revenue_at.get(price, 0.0)

    pairs = zip(run.margins, game.demands, strict=True)
    paying = [(most_paid, demand) for most_paid, demand in pairs if most_paid > 0]
    most_revenue = sum(most_paid * demand for most_paid, demand in paying)
    price = most_revenue / sum(demand for _, demand in paying)
    for _ in range(_MOST_COARSE_TRIALS - 1):
        if revenue(price) > 0 and revenue(price) >= revenue(price / _RATIO):
            break
        price /= _RATIO
    for ratio in (_RATIO**0.5, _RATIO**0.25):
        price = max(price, price / ratio, price * ratio, key=revenue)
