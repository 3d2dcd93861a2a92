"""The allowed prices, in the variables that a continuous search moves.

This module loads numpy and scipy, so `stackelberg.plugins` imports it only on use.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import optimize, sparse

from stackelberg._base.errors import InputError
from stackelberg._model.game import Game
from stackelberg._model.price_rules import price_rules
from stackelberg._model.tick_search import TickSearch, gains
from stackelberg.arrays import Floats
from stackelberg.tolerances import NOISE, SOLVER

_PROJECTION_STEPS = 30
"""The most steps towards a projection. `Game.fit` mends the little that they leave broken."""


class PriceRegion:
    """The prices that keep a game's rules, for a leader that moves prices by small steps.

    Prices that equalities tie together are a *group*, and any other price is a group by itself. A
    group has one variable, its *level*, and each of its prices is `lowest + rate * level`, as in
    `PriceRules`. Equalities then hold at any levels, the levels 0 keep every rule, and prices are
    on their grid where levels are whole ticks. The other rules are `0 <= levels <= highest` and
    `rows @ levels <= limits`. Prices are arrays in the order of `Game.items`.

    Args:
        game: A game, such as `Run.game`.

    Attributes:
        size: The number of groups.
        highest: The highest level of each group, which may be infinite.
        rows: A sparse matrix with a row for each relation between two groups.
        limits: The right side of each row.
        tick: The step of levels, or 0 if there is none.
        is_optional: For each item, whether it may be withdrawn.

    Examples:
        >>> import numpy as np
        >>> from stackelberg import BundleChoice, Relation
        >>> game = Game([BundleChoice({"east": 9, "west": 4})])
        >>> cordon = Relation("east", "equal", "west")
        >>> region = PriceRegion(game.with_rules(relations=[cordon], min_price=1, tick=0.5))
        >>> region.prices(region.fit_to_grid(np.array([1.7]))).tolist()
        [2.5, 2.5]
    """

    def __init__(self, game: Game) -> None:
        rules = price_rules(game)
        self._game = game
        self._lowest = rules.lowest
        self._group = rules.group
        self._rate = rules.rate
        self._first_member = np.unique(rules.group, return_index=True)[1]
        self.size = len(self._first_member)
        self.highest = self.levels(rules.highest)
        self.tick = rules.tick
        self.is_optional = np.isinf(rules.highest)
        self.is_optional[rules.item] = False
        self.is_optional[rules.other] = False

        # A row within one group holds at every level up to its highest.
        between = rules.group[rules.item] != rules.group[rules.other]
        item = rules.item[between]
        other = rules.other[between]
        times = rules.times[between]
        numbers = np.tile(np.arange(len(item)), 2)
        groups = np.concatenate([rules.group[item], rules.group[other]])
        entries = np.concatenate([rules.rate[item], -times * rules.rate[other]])
        self.rows = sparse.csr_array((entries, (numbers, groups)), shape=(len(item), self.size))
        limits = rules.plus[between] + times * rules.lowest[other] - rules.lowest[item]
        self.limits: Floats = np.maximum(limits, 0.0)  # Only rounding makes one negative.

        self._without_grid = game
        if rules.tick and len(item):
            self._without_grid = game.with_rules(
                tick=None,
                ending=None,
                min_price={x: game.rules.lowest(x) for x in game.items},
                max_price={x: game.rules.highest(x) for x in game.rules.max_price},
            )

    def prices(self, levels: Floats) -> Floats:
        """Return the price of each item at these levels."""
        return self._lowest + self.per_item(levels)

    def levels(self, prices: Floats) -> Floats:
        """Return the level of each group at these prices, by its first item."""
        levels: Floats = ((prices - self._lowest) / self._rate)[self._first_member]
        return np.maximum(levels, 0.0)

    def per_item(self, step: Floats) -> Floats:
        """Return how far each price moves with a step of the levels."""
        return self._rate * step[self._group]

    def per_level(self, slopes: Floats) -> Floats:
        """Turn slopes in the prices into slopes in the levels."""
        return np.bincount(self._group, self._rate * slopes).astype(np.float64, copy=False)

    def magnitudes(self, levels: Floats) -> Floats:
        """Return for each group the rise from these levels that would double its first price."""
        magnitudes: Floats = levels + (self._lowest / self._rate)[self._first_member]
        return magnitudes

    def keeps_relations(self, levels: Floats) -> bool:
        """Say whether levels keep the rows, up to rounding."""
        if not len(self.limits):
            return True
        excess = self.rows @ levels - self.limits
        return bool(np.all(excess <= NOISE * (abs(self.rows) @ self.magnitudes(levels))))

    def is_on_grid(self, levels: Floats) -> bool:
        """Say whether levels are whole ticks, up to rounding. With no tick, any levels are."""
        if not self.tick:
            return True
        ticks = levels / self.tick
        return bool(np.all(np.abs(ticks - np.round(ticks)) <= SOLVER / 10 + NOISE * ticks))

    def fit(self, levels: Floats, upward: bool = False) -> Floats:
        """Lower levels, or if `upward` raise them, until they keep all rules but the tick."""
        levels = np.clip(levels, 0.0, self.highest)
        if self.keeps_relations(levels):
            return levels
        return self._fit_in(self._without_grid, levels, upward)

    def fit_to_grid(self, levels: Floats, upward: bool = False) -> Floats:
        """Lower levels, or if `upward` raise them, until they keep all rules. It needs a tick."""
        ticks = np.clip(levels, 0.0, self.highest) / self.tick
        ticks = np.ceil(ticks - SOLVER) if upward else np.floor(ticks + SOLVER)
        if not self.keeps_relations(ticks * self.tick):
            ticks = np.round(self._fit_in(self._game, ticks * self.tick, upward) / self.tick)
        return ticks * self.tick

    def best_rounding(self, levels: Floats, worth: Callable[[Floats], float]) -> Floats:
        """Return the best of up to three points on the grid near these levels.

        Args:
            levels: Any levels. The game must have a tick.
            worth: The function of the levels that is to be maximised.
        """
        best = self.fit_to_grid(levels)  # It keeps the sales that rest on thresholds.
        most = worth(best)
        nearest = self.tick * np.round(levels / self.tick)
        for upward in (False, True) if len(self.limits) else (False,):
            rounded = self.fit_to_grid(nearest, upward)
            value = worth(rounded)
            if gains(value, most):
                best = rounded
                most = value
        return best

    def climb_ticks(
        self, levels: Floats, worth: Callable[[Floats], float], rng: np.random.Generator
    ) -> Floats:
        """Move one group, two, or all by whole ticks while that gains, and return the last levels.

        Args:
            levels: Levels that keep every rule. The game must have a tick.
            worth: The function to maximise. It is asked only about levels that keep every rule,
                at least six times for each group if there are many. It may raise to end the search.
            rng: Picks the pairs of groups.
        """
        return TickSearch(levels, worth, self._moved_by_ticks).climb(rng)

    def project(self, levels: Floats, ease: Floats) -> Floats:
        """Return about the nearest levels that keep all rules but the tick.

        The distance is the sum of each level's squared change over its `ease`. The projection is
        found through its dual, which has one multiplier for each row.
        """
        clipped = np.clip(levels, 0.0, self.highest)
        if self.keeps_relations(clipped):
            return clipped
        # In these units each multiplier has a curvature of 1, and the worst row is broken by 1.
        norms = np.sqrt(self.rows.power(2) @ ease)
        worst = np.max((self.rows @ clipped - self.limits) / norms)
        columns = self.rows.T

        def nearest(multipliers: Floats) -> Floats:
            pushed: Floats = levels - ease * (columns @ (multipliers * worst / norms))
            return np.clip(pushed, 0.0, self.highest)

        def negated_dual(multipliers: Floats) -> tuple[float, Floats]:
            moved = nearest(multipliers)
            excess = (self.rows @ moved - self.limits) / (norms * worst)
            distance = np.sum((moved - levels) ** 2 / ease) / (2 * worst**2)
            return -(distance + multipliers @ excess), -excess

        dual = optimize.minimize(
            negated_dual,
            np.zeros(len(self.limits)),
            jac=True,
            method="L-BFGS-B",
            bounds=optimize.Bounds(0.0, math.inf),
            options={"maxiter": _PROJECTION_STEPS},
        )
        return self.fit(nearest(dual.x))

    def room(self, levels: Floats, direction: Floats, ceilings: Floats) -> float:
        """Return how many times `direction` can be added to levels, within rules and `ceilings`."""
        slack = np.concatenate([levels, ceilings - levels])
        use = np.concatenate([-direction, direction])
        if len(self.limits):
            slack = np.concatenate([slack, self.limits - self.rows @ levels])
            use = np.concatenate([use, self.rows @ direction])
        binding = use > NOISE * np.max(np.abs(direction))
        return max(0.0, float(np.min(slack[binding] / use[binding], initial=math.inf)))

    def _moved_by_ticks(self, levels: Floats, ticks: Floats) -> Floats:
        return self.fit_to_grid(levels + self.tick * ticks, upward=bool(ticks.min() >= 0))

    def _fit_in(self, game: Game, levels: Floats, upward: bool) -> Floats:
        wanted = dict(zip(game.items, self.prices(levels).tolist(), strict=True))
        try:
            fitted = game.fit(wanted, upward=upward)
        except InputError:  # No higher prices on the ticks keep the relations.
            fitted = game.fit(wanted)
        return self.levels(np.array(list(fitted.values()), np.float64))
