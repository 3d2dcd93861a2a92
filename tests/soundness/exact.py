"""Solve a tiny game under any rules in exact arithmetic, with no code from the product.

It tries every combination of the followers' choices, and solves a linear program for the prices
that bring each about. The evaluator shows followers their prices lowered by one part in 10^9. That
is the same as raising their costs by as much, which is what happens here.

A new rule adds its rows in `_price_rows` or `_choices`, and a new follower its options in
`options_of`.
"""

import math
from fractions import Fraction
from typing import NamedTuple

import oracle
from soundness import programs
from soundness.simplex import maximise, maximise_whole, tightened, unit

TIE = Fraction(1, 10**9)

# A strict inequality holds by this share at least. It is just above the rounding of doubles, so
# that 0.1 + 0.2 does not count as more than 0.3.
_STRICT = Fraction(1, 10**13)


class Optimum(NamedTuple):
    status: str
    revenue: float | None = None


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


def optimum(game, prices=None):
    """The most that the game can earn; or, given `prices`, what the best winners pay at those."""
    menus = [
        (Fraction(demand), {x: cost / (1 - TIE) for x, cost in options_of(follower).items()})
        for follower, demand in zip(game.followers, game.demands, strict=True)
        if demand
    ]
    spreads = [max(menu.values()) - min(menu.values()) for _, menu in menus]
    # Nobody with a way round an item pays this much for it, whatever the other items cost.
    finite = [*game.rules.min_price.values(), *game.rules.max_price.values()]
    finite += [price for price in (prices or {}).values() if price]
    closed = 8 * (max(spreads, default=0) + Fraction(sum(finite) + (game.rules.tick or 0))) + 1
    tick = Fraction(game.rules.tick or 0) if prices is None else 0
    rows = _price_rows(game, prices, closed, tick)
    choices = [list(_choices(game, demand, menu)) for demand, menu in menus]
    revenue = _Search(game, rows, choices, tick).best
    if revenue is None:
        return Optimum("infeasible")
    capped = game.rules.max_price.keys()
    if prices is None and any(all(items - capped for items in menu) for _, menu in menus):
        return Optimum("unbounded")
    return Optimum("bounded", float(revenue))


def _price_rows(game, prices, closed, tick):
    rules = game.rules
    rows = []
    for at, item in enumerate(game.items):
        if prices is None:
            lowest = Fraction(rules.min_price.get(item, 0))
            highest = Fraction(rules.max_price.get(item, closed))
        else:
            lowest = highest = closed if prices[item] is None else Fraction(prices[item])
        if tick:  # A limit of 0.3 allows three ticks of 0.1.
            lowest *= 1 - _STRICT
            highest *= 1 + _STRICT
        rows.append((unit(len(game.items), at), highest))
        rows.append((unit(len(game.items), at, -1), -lowest))
    return rows


def _choices(game, demand, menu):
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
            yield _Choice(0, uses[items], [(row, _strictly(limit)) for row, limit in rows])
        elif items:
            room = min(rules.capacities.get(item, math.inf) for item in items)
            shares = [demand] if room == math.inf else range(1, int(min(room, demand)) + 1)
            for units in shares:
                yield _Choice(Fraction(units), uses[items], list(no_dearer(items, [nothing])))
        else:
            yield _Choice(0, uses[items], [])


def _strictly(limit):
    return limit - (abs(limit) * _STRICT or Fraction(1, 2**200))


class _Search:
    """Depth-first search over the followers' choices, with money and demand as integers."""

    def __init__(self, game, price_rows, choices, tick):
        self._tick = tick
        limits = [limit for own in choices for choice in own for _, limit in choice.rows]
        limits += [limit for _, limit in price_rows]
        self._money = tick or Fraction(1, math.lcm(*(limit.denominator for limit in limits)))
        self._demand = math.lcm(*(x.units.denominator for own in choices for x in own))
        self._room = [game.rules.capacities.get(item, math.inf) for item in game.items]
        rows = tightened({}, self._whole(price_rows))
        ranked = sorted((self._ranked(own, rows) for own in choices), key=_top, reverse=True)
        self._choices = ranked
        self._best = None
        if all(ranked):
            self._descend(0, (0,) * len(game.items), rows)
        self.best = None if self._best is None else self._best * self._money / self._demand

    def _whole(self, rows):
        return [(row, limit // self._money) for row, limit in rows]

    def _ranked(self, choices, price_rows):
        """The possible choices as (most paid, gain, rows), with the best paying first."""
        found = []
        for units, uses, rows in choices:
            gain = tuple(int(units * self._demand) * used for used in uses)
            if solved := maximise(gain, tightened(price_rows, self._whole(rows))):
                found.append((solved[0], gain, self._whole(rows)))
        return sorted(found, key=lambda choice: choice[0], reverse=True)

    def _descend(self, depth, gain, rows):
        if any(load > room * self._demand for load, room in zip(gain, self._room, strict=True)):
            return
        solved = maximise(gain, rows)
        if solved is None:
            return
        most = solved[0] + sum(map(_top, self._choices[depth:]))
        if self._best is not None and most <= self._best:
            return
        if depth < len(self._choices):
            for _, own_gain, own_rows in self._choices[depth]:
                total = tuple(x + y for x, y in zip(gain, own_gain, strict=True))
                self._descend(depth + 1, total, tightened(rows, own_rows))
            return
        revenue = maximise_whole(gain, rows) if self._tick else solved[0]
        if revenue is not None and (self._best is None or revenue > self._best):
            self._best = revenue


def _top(ranked):
    return ranked[0][0] if ranked else 0
