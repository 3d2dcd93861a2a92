"""The search for large road networks: climb the blurred revenue while the blur fades.

Each step takes the gradient from a batch of origins, and moves every toll by Adam's rule. Most
rounds start from the best tolls so far, with a blur that is small enough to keep their broad shape.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg_stacksp._distances import Floats
from stackelberg_stacksp._smoothing import find_slopes, new_slopes
from stackelberg_stacksp._traffic import Traffic, traffic_of

_HOT, _WARM, _MILD, _COLD = 1.0, 0.2, 0.03, 6e-5
"""Blurs, as multiples of the most that a trip can pay for one tolled link, on average."""

_STRIDE = 0.5
"""The longest step of a toll, in blurs."""

_BATCH, _ARCS_PER_BATCH = 32, 1_000_000
_FIRST_STEPS, _FULL_STEPS = 100, 2_000
_FRESH_SHARE = 0.1


class _Market(NamedTuple):
    traffic: Traffic
    lowest: Floats
    highest: Floats
    """For each item and, last, for arcs with no toll."""
    scale: float


class _Plan(NamedTuple):
    prices: Floats
    blur: float
    loyalty: float
    steps: int


def search(run: Run, steps: int | None) -> None:
    market = run.shared("stacksp.market", lambda: _market_of(run))
    workers = run.jobs if steps is None else 1
    searches = [_Search(run, market, rng, steps is None) for rng in run.rng.spawn(workers)]
    with ThreadPoolExecutor(workers, "stackelberg-search") as threads:
        list(threads.map(lambda each: each.go(steps or math.inf), searches))


def _market_of(run: Run) -> _Market:
    game, paying = run.game, [at for at, margin in enumerate(run.margins) if margin > 0]
    traffic, items = traffic_of(game, paying), len(game.items)
    work, origins = new_slopes(traffic, items), np.arange(len(traffic.origin))
    find_slopes(traffic, origins[:: 1 + len(origins) // 500], np.zeros(items + 1), 0.0, 0.0, work)
    sold = work.sold[:-1].sum() * (1 + len(origins) // 500)
    scale = float(np.dot(run.margins, game.demands) / max(sold, traffic.demand.sum()))
    lowest, highest = (
        [*map(limit, game.items), 0.0] for limit in (game.rules.lowest, game.rules.highest)
    )
    return _Market(traffic, np.array(lowest), np.array(highest), scale)


class _Search:
    def __init__(self, run: Run, market: _Market, rng: np.random.Generator, timed: bool) -> None:
        self._run, self._market, self._rng, self._timed = run, market, rng, timed
        traffic = market.traffic
        self._work = new_slopes(traffic, len(run.game.items))
        self._origins = np.arange(len(traffic.origin))
        batch = min(_BATCH, 1 + _ARCS_PER_BATCH // len(traffic.tail))
        self._batches = max(1, len(self._origins) // batch)
        self._finish_seconds = 0.0

    def go(self, steps_left: float) -> None:
        run, rounds = self._run, 0
        while steps_left and not run.stopped():
            plan = self._plan(rounds, steps_left)
            prices = self._climb(plan)
            before = run.remaining()
            self._finish(prices)
            if before < math.inf:
                self._finish_seconds = max(self._finish_seconds, before - run.remaining())
            steps_left, rounds = steps_left - plan.steps, rounds + 1
            if self._timed and run.remaining() < 3 * self._finish_seconds:
                return

    def _plan(self, rounds: int, steps_left: float) -> _Plan:
        """The first round is short, so that good tolls come early."""
        market, rng, best = self._market, self._rng, self._run.best
        steps = int(
            min(steps_left, max(_FULL_STEPS, 20 * self._batches) if rounds else _FIRST_STEPS)
        )
        if rounds < 2 or rng.random() < _FRESH_SHARE:
            return _Plan(np.full(len(market.lowest), market.scale / 2), _HOT, 1.2, steps)
        known = [3 * market.scale if price is None else price for price in best.prices.values()]
        blur = _MILD * (_WARM / _MILD) ** rng.random()
        return _Plan(np.array([*known, 0.0]), blur, rng.uniform(1.2, 2.5), steps)

    def _climb(self, plan: _Plan) -> Floats:
        """The blur fades faster if time would run out."""
        run, market, work = self._run, self._market, self._work
        lowest, highest = market.lowest.copy(), market.highest.copy()
        prices, (trend, spread, sold) = (
            np.clip(plan.prices, lowest, highest),
            np.zeros((3, len(lowest))),
        )
        tick = (run.game.rules.tick or 0.0) / market.scale
        cold, turns = max(_COLD, min(tick / 30, plan.blur / 10)), self._rng.random(len(prices))
        began, progress, step = run.remaining() if self._timed else math.inf, 0.0, 0
        available = max(1e-9, 0.97 * began - 2 * self._finish_seconds)
        while progress < 1 and not run.stopped():
            if step % self._batches == 0:
                batches = np.array_split(self._rng.permutation(self._origins), self._batches)
            blur = market.scale * plan.blur * (cold / plan.blur) ** progress
            loyalty = plan.loyalty * min(1.0, 8 * (1 - progress))
            find_slopes(market.traffic, batches[step % self._batches], prices, blur, loyalty, work)
            step += 1
            trend += (work.gradient - trend) * max(0.3, 1 / step)
            spread += (work.gradient**2 - spread) * max(0.05, 1 / step)
            sold += (work.sold - sold) * max(0.1, 1 / step)
            # A toll that nobody pays has no gradient, so it falls until somebody does.
            unsold = sold <= 1e-5 * sold[:-1].mean()
            rise = trend / (np.sqrt(spread) + 1e-6 * math.sqrt(spread[:-1].max()) + 1e-300) - unsold
            prices = np.clip(prices + _STRIDE * blur * rise, lowest, highest)
            if tick:  # Tolls are fixed to ticks one after another, so that the rest can adapt.
                due = turns < 1 - math.log(blur / market.scale / cold) / math.log(8)
                ticks = np.floor(prices[due] / (tick * market.scale) + 0.4) * tick * market.scale
                prices[due] = lowest[due] = highest[due] = np.clip(ticks, lowest[due], highest[due])
            hurry = (began - run.remaining()) / available if began < math.inf else 0.0
            progress = max(step / plan.steps, hurry)
        return prices

    def _finish(self, prices: Floats) -> None:
        run = self._run
        listed = run.game.fit(dict(zip(run.game.items, prices[:-1].tolist(), strict=True)))
        fitted = np.array([*listed.values(), 0.0], np.float64)
        revenue = find_slopes(self._market.traffic, self._origins, fitted, 0.0, 0.0, self._work)
        if revenue > run.best.revenue:
            run.offer(listed)
