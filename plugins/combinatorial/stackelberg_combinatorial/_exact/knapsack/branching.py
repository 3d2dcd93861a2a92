"""Branch over the sets of priced goods that leave one given room in the knapsack.

No good can be priced above its *ceiling*: its value less the forgone value g of its own weight. The
sum of the ceilings bounds a set's revenue. The highest such sum, for each weight and each tail of
the list of goods, is a knapsack table, so the search enters no branch without a set above the
target. Each such set is then priced by the LP of `pricing`.

The rows of a part of a set are among those of the whole. So the LP of the goods that are taken so
far, plus the table's entry for the rest, is a tighter bound. Inner nodes use it with the rows of
pairs alone, which was quickest in trials, as was deciding on the heaviest goods first.
"""

from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg_combinatorial._exact.knapsack.pricing import Pricer, best_revenue
from stackelberg_combinatorial._responses.tree_search import EXHAUSTED, FOUND, PAUSED

_LPS_PER_PAUSE = 500
"""The kernel returns after this many LPs, some milliseconds, so that it can be stopped."""


class Branching(NamedTuple):
    """The priced goods, and the state of a search. Level k decides on good k.

    Attributes:
        weights: The weight of each good.
        values: The value of each.
        table: By level and weight, the highest sum of ceilings among the goods from that level on.
        stage: By level: how many of its two branches have been begun.
        left: By level: the weight that the set still lacks.
        bound: By level: the most that the goods which are taken can earn.
        size: By level: how many goods are taken.
        taken: Those goods.
        level: One entry: the present level, or -1 at the end.
        lps: One entry: the number of LPs in all searches so far.
    """

    weights: Ints
    values: Floats
    table: Floats
    stage: Ints
    left: Ints
    bound: Floats
    size: Ints
    taken: Ints
    level: Ints
    lps: Ints


def new_branching(weights: Ints, values: Floats, capacity: int) -> Branching:
    """Make room for searches over these goods."""
    levels = len(weights) + 1
    return Branching(
        weights=weights,
        values=values,
        table=np.zeros((levels, capacity + 1)),
        stage=np.zeros(levels, np.int64),
        left=np.zeros(levels, np.int64),
        bound=np.zeros(levels),
        size=np.zeros(levels, np.int64),
        taken=np.zeros(levels, np.int64),
        level=np.zeros(1, np.int64),
        lps=np.zeros(1, np.int64),
    )


@kernel
def begin(search: Branching, forgone: Floats) -> float:
    """Begin the search over the sets of the last weight in `forgone`, and return their bound."""
    goods = len(search.weights)
    end = len(forgone)
    table = search.table
    for weight in range(end):
        table[goods, weight] = -np.inf
    table[goods, 0] = 0.0
    for good in range(goods - 1, -1, -1):
        own_weight = min(end, search.weights[good])
        ceiling = search.values[good] - forgone[min(end - 1, own_weight)]
        before = table[good + 1]
        after = table[good]
        for weight in range(own_weight):
            after[weight] = before[weight]
        without = before[own_weight:end]
        either = after[own_weight:end]
        for rest in range(end - own_weight):
            either[rest] = max(without[rest], before[rest] + ceiling)
    search.level[0] = 0
    search.stage[0] = 0
    search.left[0] = end - 1
    return float(table[0, end - 1])


@kernel
def advance(search: Branching, pricer: Pricer, forgone: Floats, target: float, known: float) -> int:
    """Search on among the sets that may earn more than `target`, for one that beats `known`.

    Returns:
        Why it ended. After `FOUND` the set and its revenue are those of the last level, and its
        prices are in the pricer.
    """
    goods = len(search.weights)
    pause_at = search.lps[0] + _LPS_PER_PAUSE
    while search.lps[0] < pause_at:
        level = search.level[0]
        if level < 0:
            return EXHAUSTED
        if level == goods:
            search.level[0] = level - 1
            search.lps[0] += 1
            search.bound[level] = best_revenue(pricer, search.size[level], forgone, known, True)
            if search.bound[level] > known:
                return FOUND
        elif search.stage[level] == 2:
            search.level[0] = level - 1
        else:
            _try_branch(search, pricer, forgone, target)
    return PAUSED


@subroutine
def _try_branch(search: Branching, pricer: Pricer, forgone: Floats, target: float) -> None:
    """Descend into the present level's next branch, the more promising first, unless it is cut."""
    level = search.level[0]
    left = search.left[level]
    size = search.size[level]
    weight = search.weights[level]
    rests = search.table[level + 1]
    is_first = search.stage[level] == 0
    search.stage[level] += 1

    taking_promises_more = search.table[level, left] > rests[left]
    takes_good = taking_promises_more if is_first else not taking_promises_more
    bound = search.bound[level]
    if takes_good:
        if weight > left:
            return
        left -= weight
        bound += search.values[level] - forgone[weight]
        search.taken[size] = level
        pricer.weights[size] = weight
        pricer.values[size] = search.values[level]
        size += 1
        if bound + rests[left] > target and left > 0:
            search.lps[0] += 1
            bound = best_revenue(pricer, size, forgone, target - rests[left], False)
    if bound + rests[left] > target:
        search.stage[level + 1] = 0
        search.left[level + 1] = left
        search.bound[level + 1] = bound
        search.size[level + 1] = size
        search.level[0] = level + 1
