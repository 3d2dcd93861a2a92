"""Solve a tiny game under any rules in exact arithmetic, with no code from the product.

It tries every combination of the followers' choices, and solves a linear program for the prices
that bring each about. Followers see each price less one part in 10^9 of what the leader earns by
it. That is the same as changing their costs a little, which is what happens here.

A new rule adds its rows in `allowed.py` or `_choices`, and a new follower its options in
`options_of`.
"""

import math
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import oracle
from soundness import programs
from soundness.allowed import AllowedPrices, common_unit, counted
from soundness.simplex import maximise, maximise_whole, tightened, unit

TIE = Fraction(1, 10**9)

# A strict inequality holds by this share at least. It is just above the rounding of doubles, so
# that 0.1 + 0.2 does not count as more than 0.3.
_STRICT = Fraction(1, 10**13)


class Optimum(NamedTuple):
    status: str
    objective_value: float | None = None

    @property
    def revenue(self):
        """The optimum of a game whose objective is revenue."""
        return self.objective_value


class _Choice(NamedTuple):
    """Some units of a follower take the items marked in `uses`, at prices that keep `rows`."""

    units: Fraction
    uses: tuple[int, ...]
    rows: list


def options_of(follower):
    """The least cost, as a fraction, of each set of items that the follower can take."""
    follower = getattr(follower, "hidden", follower)
    if hasattr(follower, "routes"):
        routes = {frozenset(route): -Fraction(follower.budget) for route in follower.routes}
        return {frozenset(): Fraction(0), **routes}
    if type(follower) in programs.LISTERS:
        return programs.options(follower)
    return oracle.options(follower, Fraction)


def menu_of(game, follower):
    """The least cost of each set of the leader's items, with what the follower pays to rivals."""
    rivals = game.rules.rival_price
    menu = {}
    for items, cost in options_of(follower).items():
        own = items.difference(rivals)
        total = cost + sum(Fraction(rivals[item]) for item in items - own)
        menu[own] = min(total, menu.get(own, math.inf))
    return menu


def outlay(game, items):
    """What the objective loses on one unit of each of these items: their costs, under profit."""
    if game.rules.objective == "revenue":
        return Fraction(0)
    return sum((Fraction(game.rules.unit_cost.get(item, 0)) for item in items), Fraction(0))


def optimum(game, prices=None, excess=_STRICT):
    """The most of its objective that the game can earn; or, given `prices`, the best winners.

    In an envy-free game, a loser's prices exceed what it would pay by the share `excess` or more.
    """
    menus = [
        (Fraction(demand), _as_seen(game, menu_of(game, follower)))
        for follower, demand in zip(game.followers, game.demands, strict=True)
        if demand
    ]
    spread = max((max(menu.values()) - min(menu.values()) for _, menu in menus), default=0)
    if prices is None:
        allowed = AllowedPrices(game.items, game.rules, spread=spread)
    else:
        allowed = _FixedPrices([prices[item] for item in game.items], spread)
    choices = [list(_choices(game, demand, menu, excess)) for demand, menu in menus]
    best = _Search(game, allowed, choices).best
    if best is None:
        return Optimum("infeasible")
    if prices is None:
        uncapped = allowed.uncapped()
        if any(all(items & uncapped for items in menu) for _, menu in menus):
            return Optimum("unbounded")
    return Optimum("bounded", float(best))


def _as_seen(game, menu):
    """The costs with which a follower would choose at the real prices as it does at the seen ones.

    It compares cost + price - TIE * (price - outlay), which is divided here by 1 - TIE.
    """
    return {items: (cost + TIE * outlay(game, items)) / (1 - TIE) for items, cost in menu.items()}


class _FixedPrices:
    """One price list, in the shape of `AllowedPrices`."""

    def __init__(self, prices, spread):
        closed = 8 * (spread + sum(Fraction(price or 0) for price in prices)) + 1
        self.tick = 0
        self.endings = [0] * len(prices)
        self.rows = []
        for at, price in enumerate(prices):
            fixed = closed if price is None else Fraction(price)
            self.rows += [(unit(len(prices), at), fixed), (unit(len(prices), at, -1), -fixed)]


def _choices(game, demand, menu, excess):
    rules = game.rules
    uses = {items: tuple(int(item in items) for item in game.items) for items in menu}
    nothing = frozenset()

    def no_dearer(items, others):
        for other in others:
            row = tuple(x - y for x, y in zip(uses[items], uses[other], strict=True))
            yield row, menu[other] - menu[items]

    for items in menu:
        if not rules.capacities:
            if items or not rules.serve_all:
                yield _Choice(demand, uses[items], list(no_dearer(items, menu)))
        elif rules.envy_free and items:
            yield _Choice(demand, uses[items], list(no_dearer(items, menu)))
        elif rules.envy_free:
            rows = no_dearer(nothing, menu.keys() - {nothing})
            yield _Choice(0, uses[items], [(row, _below(limit, excess)) for row, limit in rows])
        elif items:
            room = min(rules.capacities.get(item, math.inf) for item in items)
            shares = [demand] if room == math.inf else range(1, int(min(room, demand)) + 1)
            for units in shares:
                yield _Choice(Fraction(units), uses[items], list(no_dearer(items, [nothing])))
        else:
            yield _Choice(0, uses[items], [])


def _below(limit, share):
    return limit - (abs(limit) * share or Fraction(1, 2**200))


class _Search:
    """Depth-first search over the followers' choices, with money and demand as integers."""

    def __init__(self, game, allowed, choices):
        self._tick = allowed.tick
        self._endings = allowed.endings
        every_row = [row for own in choices for choice in own for row in choice.rows]
        self._money = allowed.tick or common_unit(every_row + allowed.rows)
        self._demand = math.lcm(*(x.units.denominator for own in choices for x in own))
        self._room = [game.rules.capacities.get(item, math.inf) for item in game.items]
        # What one sale of each item earns besides the whole units of money in its price.
        self._extras = [
            (ending - outlay(game, [item])) / self._money
            for item, ending in zip(game.items, allowed.endings, strict=True)
        ]
        rows = tightened({}, self._whole(allowed.rows))
        ranked = sorted((self._ranked(own, rows) for own in choices), key=_top, reverse=True)
        self._choices = ranked
        self._best = None
        if all(ranked):
            self._descend(0, (0,) * len(game.items), rows)
        self.best = None if self._best is None else self._best * self._money / self._demand

    def _whole(self, rows):
        return counted(rows, self._money, self._endings)

    def _earned(self, gain, rows, solver=maximise):
        """The most that these sales earn at prices that keep the rows, or None."""
        solved = solver(gain, rows)
        return solved and solved[0] + sum(map(mul, gain, self._extras))

    def _ranked(self, choices, price_rows):
        """The possible choices as (most earned, gain, rows), with the best first."""
        found = []
        for units, uses, rows in choices:
            gain = tuple(int(units * self._demand) * used for used in uses)
            earned = self._earned(gain, tightened(price_rows, self._whole(rows)))
            if earned is not None:
                found.append((earned, gain, self._whole(rows)))
        return sorted(found, key=lambda choice: choice[0], reverse=True)

    def _descend(self, depth, gain, rows):
        if any(load > room * self._demand for load, room in zip(gain, self._room, strict=True)):
            return
        earned = self._earned(gain, rows)
        if earned is None:
            return
        most = earned + sum(map(_top, self._choices[depth:]))
        if self._best is not None and most <= self._best:
            return
        if depth < len(self._choices):
            for _, own_gain, own_rows in self._choices[depth]:
                total = tuple(x + y for x, y in zip(gain, own_gain, strict=True))
                self._descend(depth + 1, total, tightened(rows, own_rows))
            return
        if self._tick:
            earned = self._earned(gain, rows, maximise_whole)
        if earned is not None and (self._best is None or earned > self._best):
            self._best = earned


def _top(ranked):
    return ranked[0][0] if ranked else 0
