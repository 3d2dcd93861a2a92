"""State the rules on prices from their definitions, exactly, and with no code from the product.

`broken_rule` tests one price list. `AllowedPrices` gives all allowed lists as the rows of a linear
or integer program. Both read only the plain fields of the rules, so they also take `Terms`.
"""

import math
from fractions import Fraction
from operator import mul
from typing import NamedTuple

from soundness.simplex import maximise, maximise_whole, tightened, unit


class Terms(NamedTuple):
    """The fields of `Rules`, unchecked, so that they may clash."""

    serve_all: bool
    capacities: dict
    envy_free: bool
    min_price: dict
    max_price: dict
    tick: float | None
    unit_cost: dict
    rival_price: dict
    current_price: dict
    max_change: float | None
    offer_all: bool
    ending: dict
    relations: tuple
    objective: str | None


class Slack(NamedTuple):
    """The shares by which a price may miss a limit or a tick, and a relation."""

    limits: Fraction
    relations: Fraction


# Rounding alone: a limit of 0.3 allows three ticks of 0.1. The product must allow these prices.
TIGHT = Slack(Fraction(1, 10**13), Fraction(1, 10**13))

# Past the documented tolerances. The product must refuse any price that misses by more.
LOOSE = Slack(Fraction(1, 10**11), Fraction(2, 10**9))

# The relations that are drawn cannot turn a sum of money into a price this many times as large.
_STRETCH = 10**8

# The factor of a relation is taken as the simple fraction that it stands for, such as 9/10.
_LARGEST_DENOMINATOR = 100

_SIGNS = {"at most": [1], "at least": [-1], "equal": [1, -1]}


def tick_of(rules):
    """The step of prices, or 0 if they are continuous."""
    return Fraction(rules.tick or (1 if rules.ending else 0))


def limits_of(rules, item):
    """The lowest and the highest price that the rules on this item alone allow, ticks aside."""
    floors = [rules.min_price.get(item, 0), rules.unit_cost.get(item, 0)]
    ceilings = [Fraction(rules.max_price[item])] if item in rules.max_price else []
    if rules.max_change is not None and item in rules.current_price:
        today = Fraction(rules.current_price[item])
        floors.append(today * (1 - Fraction(rules.max_change)))
        ceilings.append(today * (1 + Fraction(rules.max_change)))
    return Fraction(max(floors)), min(ceilings, default=math.inf)


def must_be_offered(rules, item):
    related = any(item in (relation.item, relation.other) for relation in rules.relations)
    return rules.offer_all or related or limits_of(rules, item)[1] < math.inf


def broken_rule(rules, prices, slack):
    """Name a rule on prices that these break by more than the slack, or return None."""
    tick = tick_of(rules)
    for item, price in prices.items():
        if price is None:
            if must_be_offered(rules, item):
                return f"{item} is withdrawn"
            continue
        price = Fraction(price)
        lowest, highest = limits_of(rules, item)
        if not lowest * (1 - slack.limits) <= price <= highest * (1 + slack.limits):
            return f"{item} is outside its limits"
        above_ending = price - Fraction(rules.ending.get(item, 0))
        if tick and abs(above_ending - round(above_ending / tick) * tick) > slack.limits * price:
            return f"{item} is off the ticks"
    for relation in rules.relations:
        price = Fraction(prices[relation.item])
        multiple = Fraction(relation.times) * Fraction(prices[relation.other])
        plus = Fraction(relation.plus)
        allowance = slack.relations * (price + multiple + abs(plus))
        if any(sign * (price - multiple - plus) > allowance for sign in _SIGNS[relation.relation]):
            return str(relation)
    return None


class AllowedPrices:
    """The price lists that keep the rules. An item at a huge price stands for a withdrawn one.

    Attributes:
        rows: Pairs of whole coefficients and the money that their sum may not exceed.
        tick: The step of prices, or 0.
        endings: What each price has above whole ticks.
        closed: The huge price.
    """

    def __init__(self, items, rules, slack=TIGHT, *, spread=0):
        """`spread` is the most that the costs of any follower's options differ by."""
        self._items = items
        self._rules = rules
        self._slack = slack
        self.tick = tick_of(rules)
        self.endings = [Fraction(rules.ending.get(item, 0)) for item in items]
        amounts = [limit for item in items for limit in limits_of(rules, item) if limit < math.inf]
        amounts += [abs(Fraction(relation.plus)) for relation in rules.relations]
        self._money_named = sum(amounts) + self.tick
        # Nobody with a way round an item pays this much for it, whatever the other items cost.
        self.closed = 8 * (spread + self._money_named) + 1
        if rules.relations:
            self.closed *= _STRETCH
        self.rows = self._rows(self.closed)

    def uncapped(self):
        """The items whose prices can be as high as one likes."""
        if not self._rules.relations:
            return {item for item in self._items if limits_of(self._rules, item)[1] == math.inf}
        lower = self._extreme(self.rows, tick=0)
        higher = self._extreme(self._rows(2 * self.closed), tick=0)
        return {item for item in self._items if higher[item] > lower[item]}

    def highest(self, ceilings=()):
        """The highest list that is nowhere above these prices, or None if there is no list."""
        rows = [(self._row_of(item), Fraction(price)) for item, price in dict(ceilings).items()]
        return self._extreme(self.rows + rows, self.tick)

    def lowest(self, floors=()):
        """The lowest list that is nowhere below these prices, or None if there is no list."""
        rows = [(self._row_of(x, -1), -Fraction(price)) for x, price in dict(floors).items()]
        return self._extreme(self.rows + rows, self.tick, sign=-1)

    def _extreme(self, rows, tick, sign=1):
        """The list with the largest sum, or with a sign of -1 the smallest."""
        money = tick or common_unit(rows)
        endings = self.endings if tick else [0] * len(self._items)
        signed = [
            (tuple(sign * x for x in row), limit) for row, limit in counted(rows, money, endings)
        ]
        solved = (maximise_whole if tick else maximise)((1,) * len(endings), tightened({}, signed))
        if solved is None:
            return None
        prices = [sign * x * money + ending for x, ending in zip(solved[1], endings, strict=True)]
        return dict(zip(self._items, prices, strict=True))

    def _row_of(self, item, sign=1):
        return unit(len(self._items), self._items.index(item), sign)

    def _rows(self, closed):
        rows = []
        for item in self._items:
            lowest, highest = limits_of(self._rules, item)
            rows.append((self._row_of(item), min(highest, closed) * (1 + self._slack.limits)))
            rows.append((self._row_of(item, -1), -lowest * (1 - self._slack.limits)))
        for relation in self._rules.relations:
            rows += self._relation_rows(relation)
        return rows

    def _relation_rows(self, relation):
        times = Fraction(relation.times).limit_denominator(_LARGEST_DENOMINATOR)
        plus = Fraction(relation.plus)
        size = self._money_named if self._slack == LOOSE else abs(plus) + sum(self.endings)
        for sign in _SIGNS[relation.relation]:
            own = self._row_of(relation.item, sign * times.denominator)
            other = self._row_of(relation.other, sign * times.numerator)
            row = tuple(x - y for x, y in zip(own, other, strict=True))
            yield row, (sign * plus + self._slack.relations * size) * times.denominator


def common_unit(rows):
    """A sum of money of which every row's limit is a whole multiple."""
    return Fraction(1, math.lcm(*(limit.denominator for _, limit in rows)))


def counted(rows, money, endings):
    """The same rows for variables that count the units of `money` above each price's ending."""
    return [(row, (limit - sum(map(mul, row, endings))) // money) for row, limit in rows]
