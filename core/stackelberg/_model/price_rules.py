"""The rules on prices as arrays, for leaders that search or build linear programs.

numpy is imported late, to keep `import stackelberg` quick.
"""

import math
from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple

from stackelberg._model.game import Game
from stackelberg._model.relations import Inequality, inequalities
from stackelberg.tolerances import NOISE, TIE

if TYPE_CHECKING:
    from stackelberg.arrays import Floats, Ints

_LARGEST_RATE = Fraction(2**53)
"""A step of more ticks than this is beyond any price, and would not be a whole float."""


class PriceRules(NamedTuple):
    """A game's rules on prices, in its money and with items as positions in `Game.items`.

    Row r of the relations is `price[item[r]] <= times[r] * price[other[r]] + plus[r]`. An equality
    gives two rows. Items that equalities tie together form a *group*. Moving each member's price by
    its `rate` times any one step keeps those equalities.

    Attributes:
        lowest: By item: `Rules.lowest`. These prices keep the relations.
        highest: By item: `Rules.highest`, which may be infinite. These keep them too.
        tick: The step of prices, or 0 if there is none.
        ending: By item: what its price has on top of whole ticks.
        item: By row: the item whose price is limited from above.
        other: By row: the item that limits it.
        times: By row: the factor on the other's price, which is above zero.
        plus: By row: the amount on top.
        group: By item: the number of its group, counted from 0. An untied item has its own.
        rate: By item: how fast it moves with its group. Under a tick, these are the smallest whole
            numbers that keep the equalities. An untied item has 1.
    """

    lowest: "Floats"
    highest: "Floats"
    tick: float
    ending: "Floats"
    item: "Ints"
    other: "Ints"
    times: "Floats"
    plus: "Floats"
    group: "Ints"
    rate: "Floats"


def price_rules(game: Game) -> PriceRules:
    """Return the rules on a game's prices as arrays.

    Args:
        game: A game, such as `Run.game`.

    Examples:
        >>> from stackelberg import BundleChoice, Relation
        >>> game = Game([BundleChoice({"long": 9, "short": 4, "spur": 1})])
        >>> per_kilometre = Relation("long", "equal", "short", times=1.5)
        >>> rules = price_rules(game.with_rules(relations=[per_kilometre], tick=0.1))
        >>> rules.group.tolist(), rules.rate.tolist()
        ([0, 0, 1], [3.0, 2.0, 1.0])
    """
    import numpy as np

    rules = game.rules
    tick = rules._allowed.grid.tick
    position = {item: index for index, item in enumerate(game.items)}
    rows = inequalities(rules.relations)
    first_of_group = np.arange(len(game.items))
    rate = np.ones(len(game.items))
    for rates in tied_groups(rows, whole=tick > 0):
        members = [position[item] for item in rates]
        first_of_group[members] = min(members)
        rate[members] = list(rates.values())
    return PriceRules(
        lowest=np.array([rules.lowest(item) for item in game.items], np.float64),
        highest=np.array([rules.highest(item) for item in game.items], np.float64),
        tick=tick,
        ending=np.array([rules.ending.get(item, 0.0) for item in game.items], np.float64),
        item=np.array([position[row.item] for row in rows], np.int64),
        other=np.array([position[row.other] for row in rows], np.int64),
        times=np.array([row.times for row in rows], np.float64),
        plus=np.array([row.plus for row in rows], np.float64),
        group=np.unique(first_of_group, return_inverse=True)[1].astype(np.int64),
        rate=rate,
    )


def tied_groups(rows: list[Inequality], whole: bool) -> list[dict[str, float]]:
    """Return the rates of each group of several items. The least is 1, unless they are `whole`."""
    followers_of = _equalities(rows)
    groups = []
    placed: set[str] = set()
    for first in followers_of:
        if first in placed:
            continue
        rates = {first: Fraction(1)}
        waiting = [first]
        while waiting:
            other = waiting.pop()
            for row in followers_of[other]:
                if row.item not in rates:
                    rates[row.item] = rates[other] * _as_fraction(row.times)
                    waiting.append(row.item)
        placed.update(rates)
        if whole:
            scale = Fraction(math.lcm(*(rate.denominator for rate in rates.values())))
        else:
            scale = 1 / min(rates.values())
        groups.append({item: float(min(x * scale, _LARGEST_RATE)) for item, x in rates.items()})
    return groups


def _equalities(rows: list[Inequality]) -> dict[str, list[Inequality]]:
    """Return the rows whose reverse is there too, by the item on their right side."""
    between = defaultdict[tuple[str, str], list[Inequality]](list)
    for row in rows:
        between[row.item, row.other].append(row)
    found = defaultdict[str, list[Inequality]](list)
    for row in rows:
        for back in between.get((row.other, row.item), ()):
            same_factor = math.isclose(row.times * back.times, 1, rel_tol=NOISE)
            if same_factor and math.isclose(row.plus, -row.times * back.plus, rel_tol=NOISE):
                found[row.other].append(row)
    return found


def _as_fraction(times: float) -> Fraction:
    """Return a fraction with a small denominator that is as good as a factor, such as 1/3."""
    exact = Fraction(times)
    largest_denominator = 10
    while abs((near := exact.limit_denominator(largest_denominator)) - exact) > exact * TIE / 10:
        largest_denominator *= 10
    return near
