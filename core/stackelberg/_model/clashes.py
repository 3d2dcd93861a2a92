"""Name a smallest set of rules on prices that no prices keep.

First rules are dropped for as long as the rest still clash, which leaves what linear programming
calls an irreducible infeasible subset. Then smaller sets are tried, one by one, up to a budget.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import chain, combinations, islice
from typing import NamedTuple

from stackelberg._base.errors import InputError
from stackelberg._model.grid import DIGITS_ERROR, NO_GRID, Grid
from stackelberg._model.propagation import MOST_TICKS, Propagation, StalledError
from stackelberg._model.relations import Relation, inequalities, related_items

_MOST_TRIALS = 40_000
"""The smaller sets to try. That takes about a second, and covers all sets of five of 22 rules."""

FEW_PRICES_REMEDY = (
    "Few prices on the ticks keep an equality with a factor; round the factor, or allow half "
    "a tick either way with 'at least' and 'at most'"
)


class Limit(NamedTuple):
    """One rule on one item's price. `rule` is its field of `Rules`, and `text` states it."""

    item: str
    lowest: float
    highest: float
    rule: str
    text: str


Condition = Limit | Relation | Grid


def reconciled(lowest: float, highest: float) -> float:
    """Return the highest price, or the lowest if only a rounding error puts that above it."""
    return lowest if highest < lowest <= highest * (1 + DIGITS_ERROR) else highest


def clash_among(conditions: Sequence[Condition]) -> InputError:
    """Return the error that names a smallest set of these conditions, which together clash."""
    clash = _irreducible(list(conditions))
    smaller = chain.from_iterable(combinations(conditions, size) for size in range(2, len(clash)))
    clash = list(next(filter(_clashes, islice(smaller, _MOST_TRIALS)), clash))

    listed = "; ".join(_stated(condition, clash) for condition in clash)
    try:
        _has_prices(clash)
    except StalledError:
        return InputError(
            f"no prices within {MOST_TICKS:,} ticks of the lowest keep these rules together: "
            f"{listed}. {FEW_PRICES_REMEDY}"
        )
    return InputError(_as_empty_range(clash) or f"no prices keep these rules together: {listed}")


def _irreducible(clash: list[Condition]) -> list[Condition]:
    """Drop ever shorter runs of conditions, as long as the rest still clash."""
    length = len(clash)
    while length > 1:
        length //= 2
        start = 0
        while start < len(clash):
            rest = clash[:start] + clash[start + length :]
            if _clashes(rest):
                clash = rest
            else:
                start += length
    return clash


def _clashes(conditions: Sequence[Condition]) -> bool:
    try:
        return not _has_prices(conditions)
    except StalledError:
        return True


def _has_prices(conditions: Sequence[Condition]) -> bool:
    """Say whether some prices keep all the conditions."""
    grid = next((condition for condition in conditions if isinstance(condition, Grid)), NO_GRID)
    relations = [condition for condition in conditions if isinstance(condition, Relation)]
    lowest = dict.fromkeys(related_items(relations), 0.0)
    highest = defaultdict[str, float](lambda: math.inf)
    for limit in conditions:
        if isinstance(limit, Limit):
            lowest[limit.item] = max(lowest.get(limit.item, 0.0), limit.lowest)
            highest[limit.item] = min(highest[limit.item], limit.highest)
    floors = {item: grid.up(item, price) for item, price in lowest.items()}
    ceilings = {item: grid.down(item, reconciled(lowest[item], highest[item])) for item in lowest}
    if any(floors[item] > ceilings[item] for item in floors):
        return False
    return Propagation(inequalities(relations), grid).raised(floors, ceilings) is not None


def _stated(condition: Condition, clash: Sequence[Condition]) -> str:
    """Return the words for one condition of a clash."""
    if isinstance(condition, Limit):
        return f"{condition.text} ({condition.rule})"
    if isinstance(condition, Relation):
        return str(condition)
    items = [limit.item for limit in clash if isinstance(limit, Limit)]
    items += related_items(relation for relation in clash if isinstance(relation, Relation))
    grids = dict.fromkeys(map(condition.described, items))
    return f"each price {' or '.join(grids)} ({'ending' if condition.endings else 'tick'})"


def _as_empty_range(clash: Sequence[Condition]) -> str | None:
    """Return a shorter message, if the clash is between one item's min_price and max_price."""
    match clash:
        case [Limit(rule="min_price") as low, Limit(rule="max_price") as high, *rest]:
            message = f"item {low.item!r} has no price from {low.lowest:g} to {high.highest:g}"
            match rest:
                case []:
                    return message
                case [Grid() as grid] if not grid.endings:
                    return f"{message} in steps of {grid.tick:g}"
    return None
