"""Decide which round of annealing to run next, and take in its outcome.

The scheme is our own. A *whole* round may move every price over its full range. It starts from
random prices, from the *elites* (the best outcomes so far, in `population`), or from better prices
that another leader found. Its length is counted in *sweeps* of one move per item.

Where some menu was too long to list, options may be missing, so a round's revenue is only a
promise. If whole rounds break their promises, *local* rounds take over. They keep to a trust
region: a box around the best prices, which grows with success and shrinks with failure.

Every number in this module was set by trial.
"""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from stackelberg import Run, UnprovenResponseError, plugins
from stackelberg.arrays import Floats
from stackelberg.menus import Menu
from stackelberg.tolerances import NOISE
from stackelberg_generic._annealing.known_menus import KnownMenus
from stackelberg_generic._annealing.population import ELITES, Population, is_sparse
from stackelberg_generic._annealing.relations import group_count
from stackelberg_generic._annealing.walk import Plan, Pricing, anneal
from stackelberg_generic._menus.table import (
    MenuTable,
    close_unsold,
    nearest_allowed,
    outside_costs,
)
from stackelberg_generic._menus.trie import Trie

# Temperatures, as multiples of about what one follower pays.
_HOT = 0.3
_WARM = 0.17
_MILD = 0.03
_COLD = 0.007
_LEAST_COOLING = 4  # A round ends at least this many times colder than it began.
_LEAST_REVENUE_SHARE = 0.01  # Of the most that all can pay: stands in for a revenue not yet found.

# The lengths of rounds, in sweeps. The first are short, so that good prices come early.
_FIRST_SWEEPS = 8
_EARLY_GROWTH = 3.0  # From one round to the next, until rounds have their full length.
_FULL_SWEEPS = 120
_ROUNDS_TO_DOUBLE = 100  # The full length grows by `_FULL_SWEEPS` over this many rounds.
_LOCAL_SWEEPS = 10

# A round that starts from good prices gets a share of the usual length.
_ADOPTED_LENGTH = 0.3
_ELITE_LENGTH = 0.35
_REPAIR_LENGTH = 0.1

# The share of rounds that start from random prices, once there have been `ELITES`. In a sparse
# game the elites have more to take from rounds that owe nothing to them.
_FRESH_SHARE = 0.15
_SPARSE_FRESH_SHARE = 0.4
_HIGHEST_FRESH_PRICE = 0.6  # As a share of the item's ceiling.

_UNTIMED_ROUNDS = 2  # These also load the kernels, so their speed says nothing.
_FEWEST_ROUNDS = 5  # If there is no time for this many more rounds, one long one does better.

# The reach is the half-width of the trust region, as a share of a typical price.
_FIRST_REACH = 0.1
_LEAST_REACH = 0.005
_REACH_AFTER_FAILURE = 0.9
_REACH_AFTER_SUCCESS = 1.15

# The trust is the chance of a whole round, where menus are incomplete.
_FIRST_TRUST = 0.5
_LEAST_TRUST = 0.02
_MOST_TRUST = 0.9
_TRUST_GAIN = 0.05  # After a local round that met no new option.
_SLOW_TRUST_GAIN = 0.001  # After one that did.
_TRUST_AFTER_FAILURE = 0.25
_GOOD_ENOUGH = 0.9  # A whole round fails unless it earns over this share of the best revenue.


class _Round(NamedTuple):
    """All that a worker thread needs. The known menus may grow while it works."""

    table: MenuTable
    trie: Trie
    plan: Plan
    iterations: int
    is_local: bool


class _Start(NamedTuple):
    """The first prices of a round, its first temperature, and the sweeps that it should have."""

    prices: Floats
    heat: float
    sweeps: float


class Rounds:
    """A `plugins.RoundSearch`. Only `work` runs in worker threads, and it changes nothing here.

    Args:
        run: The leader's run.
        menus: The menus by follower's position. Those that are empty are learnt from responses.
    """

    # Each call of `search` sets these.
    _pace: plugins.Pace
    _rng: np.random.Generator
    _until: Callable[[], bool] | None

    def __init__(self, run: Run, menus: Mapping[int, Menu]) -> None:
        self._run = run
        self._menus = KnownMenus(run, menus)
        self._units = self._menus.units
        self._population = Population()
        self._whole_rounds = 0
        self._fresh_starts = 0
        self._best_revenue = 0.0
        """The best evaluated revenue that this search found or has started from."""
        self._to_repair: list[Floats] = []
        """At most one price vector, whose promise failed on options that are now known."""
        self._reach = _FIRST_REACH
        self._trust = _FIRST_TRUST

    def search(self, sweeps: int | None, until: Callable[[], bool] | None = None) -> None:
        """Search until the run stops. A later call goes on with all that has been learnt.

        Args:
            sweeps: A budget, if any.
            until: Once this returns true, no further round begins.
        """

        def resume(pace: plugins.Pace, rng: np.random.Generator) -> "Rounds":
            self._pace = pace
            self._rng = rng
            return self

        self._until = until
        plugins.search_in_rounds(self._run, resume, sweeps, shared=True)

    def plan(self) -> _Round | None:
        """Return the next round, or None if there is no time for one."""
        if self._pace.seconds_left() == 0 or (self._until and self._until()):
            return None
        menus = self._menus
        may_be_local = not menus.complete and self._whole_rounds > 0
        is_local = may_be_local and self._rng.random() > self._trust
        if is_local:
            table, centre = menus.trust_region(self._run.best, self._reach)
            start = _Start(centre, _MILD * self._reach, _LOCAL_SWEEPS)
        else:
            start = self._whole_start()
            table = menus.table
            self._whole_rounds += 1

        unit = self._temperature_unit()
        plan = Plan(
            prices=self._allowed(table, start.prices),
            sweeps=math.ceil(min(start.sweeps, self._pace.iterations_left)),
            hot=start.heat * unit,
            cold=min(_COLD, start.heat / _LEAST_COOLING) * unit,
            seed=int(self._rng.integers(2**32)),
        )
        return _Round(table, menus.trie, plan, plan.sweeps, is_local)

    def work(self, round_: _Round) -> Pricing:
        """Anneal, and cool faster than planned if the time would otherwise run out."""
        # The walk counts its own moves. With a stride of 0, these shares measure time alone.
        time_shares = self._pace.progress(steps=1, stride=0)
        relations = self._menus.relations
        return anneal(round_.table, relations, round_.trie, round_.plan, time_shares=time_shares)

    def collect(self, round_: _Round, pricing: Pricing) -> None:
        """Offer a round's prices to the run, and learn from them."""
        if pricing.revenue < 0:
            return  # The round never began, or never served all who must be served.
        with suppress(UnprovenResponseError):  # It costs this round, and not the search.
            if self._menus.complete:
                self._collect_exact(round_, pricing)
            else:
                self._collect_promise(round_, pricing)

    def _whole_start(self) -> _Start:
        """Choose how a whole round starts. The first case that applies decides."""
        menus = self._menus
        full_sweeps = _FULL_SWEEPS * (1 + self._whole_rounds / _ROUNDS_TO_DOUBLE)
        growth = _EARLY_GROWTH ** min(self._whole_rounds, 20)  # The cap avoids an overflow.
        sweeps = min(full_sweeps, _FIRST_SWEEPS * growth)

        # On a budget only the first round adopts others' prices, as later ones depend on timing.
        best = self._run.best
        if best.revenue > self._best_revenue and (self._pace.timed or self._whole_rounds == 0):
            self._best_revenue = best.revenue
            menus.learn(best)
            return _Start(self._best_prices(), _MILD, _ADOPTED_LENGTH * sweeps)

        if self._to_repair:
            return _Start(self._to_repair.pop(), _MILD, _REPAIR_LENGTH * sweeps)

        affordable = self._affordable_sweeps()
        if menus.complete and affordable < _FEWEST_ROUNDS * full_sweeps:
            # A price that many followers depend on stays near its start, so try several starts
            # briefly. Then give the best prices all the time that is left.
            if self._fresh_starts < ELITES and affordable > 2 * full_sweeps:
                return self._fresh_start(2 * _FIRST_SWEEPS)
            heat = _WARM if affordable > _FIRST_SWEEPS else _COLD
            return _Start(self._best_prices(), heat, affordable + 1)

        if self._whole_rounds <= ELITES or not self._population.elites:
            return self._fresh_start(sweeps)
        if menus.complete and is_sparse(menus.table):
            if self._rng.random() < _SPARSE_FRESH_SHARE:
                return self._fresh_start(2 * sweeps)
        elif self._rng.random() < _FRESH_SHARE:
            return self._fresh_start(sweeps)

        heat = _MILD * (_WARM / _MILD) ** self._rng.random()
        prices = self._population.draw(menus.table.ceiling, self._rng)
        return _Start(prices, heat, _ELITE_LENGTH * sweeps)

    def _affordable_sweeps(self) -> float:
        """Return the sweeps that there is time for, or infinity while the speed is unknown."""
        if self._whole_rounds <= _UNTIMED_ROUNDS or not self._pace.seconds_per_iteration:
            return math.inf
        return self._pace.seconds_left() / self._pace.seconds_per_iteration

    def _allowed(self, table: MenuTable, prices: Floats) -> Floats:
        """Return prices near these that the table allows, lowered until they keep the relations."""
        prices = nearest_allowed(table, prices)
        if len(self._menus.relations.item):
            fitted = self._units.vector(self._units.price_list(prices), table.ceiling)
            prices = np.maximum(fitted, table.floor)
        return prices

    def _best_prices(self) -> Floats:
        return self._units.vector(self._run.best.prices, self._menus.table.ceiling)

    def _fresh_start(self, sweeps: float) -> _Start:
        self._fresh_starts += 1
        ceiling = self._menus.table.ceiling
        relations = self._menus.relations
        shares = self._rng.uniform(0, _HIGHEST_FRESH_PRICE, group_count(relations))
        return _Start(shares[relations.group] * ceiling, _HOT, sweeps)

    def _temperature_unit(self) -> float:
        """Return about what one follower pays; more where many followers share each price."""
        table = self._menus.table
        followers = len(table.demand)
        groups = np.count_nonzero(np.bincount(self._menus.relations.group, table.ceiling))
        most_revenue = float(table.demand @ outside_costs(table))
        revenue = max(self._best_revenue / self._units.revenue, _LEAST_REVENUE_SHARE * most_revenue)
        return revenue / math.sqrt(followers * max(1, min(followers, int(groups))))

    def _out_of_time(self) -> bool:
        return self._run.stopped() or self._pace.seconds_left() == 0

    def _collect_exact(self, round_: _Round, pricing: Pricing) -> None:
        """Take in a round on complete menus. Its revenue is true, so only a record is evaluated."""
        table = round_.table
        pricing = self._population.recombine(
            table, self._menus.relations, pricing, round_.plan, self._out_of_time
        )
        revenue = pricing.revenue * self._units.revenue
        if revenue > self._best_revenue * (1 + NOISE):
            prices = close_unsold(table, pricing.prices, pricing.choices)
            earned = self._run.offer(self._units.price_list(prices), revenue)
            if not earned.violation:
                self._best_revenue = max(self._best_revenue, earned.revenue)
        self._population.admit(table, pricing, revenue)

    def _collect_promise(self, round_: _Round, pricing: Pricing) -> None:
        """Take in a round on incomplete menus: evaluate it, and adjust the trust and the reach."""
        prices = pricing.prices
        if not round_.is_local:
            prices = close_unsold(round_.table, prices, pricing.choices)
        earned = self._run.offer(self._units.price_list(prices))
        is_record = earned.revenue > self._best_revenue
        self._best_revenue = max(self._best_revenue, earned.revenue)
        met_new_options = self._menus.learn(earned)

        if round_.is_local:
            if met_new_options and not is_record:
                self._reach = max(_LEAST_REACH, self._reach * _REACH_AFTER_FAILURE)
            else:
                self._reach = min(1.0, self._reach * _REACH_AFTER_SUCCESS)
            gain = _SLOW_TRUST_GAIN if met_new_options else _TRUST_GAIN
            self._trust = min(_MOST_TRUST, self._trust + gain)
            return

        if earned.revenue > _GOOD_ENOUGH * self._best_revenue:
            self._trust = _MOST_TRUST
        else:
            self._trust = max(_LEAST_TRUST, self._trust * _TRUST_AFTER_FAILURE)
        if met_new_options and pricing.revenue * self._units.revenue > self._best_revenue:
            self._to_repair = [pricing.prices]
        self._population.admit(round_.table, pricing, earned.revenue)
