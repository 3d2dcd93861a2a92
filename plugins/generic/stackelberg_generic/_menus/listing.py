"""Turn a follower's options into its menu, by dropping those that are dominated."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from stackelberg import Game, Option, Run
from stackelberg.menus import Menu

_MOST_COMPARISONS = 1_000
"""All pairs of a menu's options are compared only if its length squared is at most this."""

_FOLLOWERS_PER_CHECK = 256
"""Reading `options()` is so quick that checking for a stop after each follower would show."""

_TOO_DEAR = 1.01
"""The cost of a made-up outside option, as a multiple of the most that its follower can pay."""

_ItemSet = tuple[int, ...]
"""The items of an option, as sorted positions in `Game.items`."""


def item_positions(game: Game) -> dict[str, int]:
    """Return the position of each item in `game.items`."""
    return {item: position for position, item in enumerate(game.items)}


def list_own_options(run: Run, positions: Sequence[int]) -> Iterator[Menu]:
    """Yield the menus of followers with the method `options`, in order, until the run stops.

    A list that the follower holds anyway costs no more than the game, so it has no cap.
    """
    item_position = item_positions(run.game)
    for done, position in enumerate(positions):
        follower: Any = run.game.followers[position]
        yield menu_under_rules(run, position, follower.options(), item_position)
        if done % _FOLLOWERS_PER_CHECK == 0 and run.stopped():
            return


def menu_under_rules(
    run: Run, position: int, options: Iterable[Option], item_position: Mapping[str, int]
) -> Menu:
    """Return the menu of the follower at `position`, given its options.

    Under the rule max_price a follower need not have an outside option. So one is added that is
    just too dear to be taken.
    """
    rules = run.game.rules
    listed = list(options)
    if rules.max_price and listed:
        # Costs are taken above the least, or a small payment would be lost when added to them.
        least = min(option.cost for option in listed)
        listed = [Option(cost - least, items) for cost, items in listed]
        listed.append(Option(_TOO_DEAR * run.margins[position]))
    return menu_from(listed, item_position, rules.serve_all)


def menu_from(
    options: Iterable[Option], item_position: Mapping[str, int], serve_all: bool = False
) -> Menu:
    """Return a menu without the plainly dominated options. With no outside option, it is empty.

    With `serve_all`, an option that only ties with a smaller one is kept, as it may be needed.
    """
    cheapest: dict[_ItemSet, float] = {}
    for cost, names in options:
        items = tuple(sorted([item_position[name] for name in names]))
        if cost < cheapest.get(items, math.inf):
            cheapest[items] = cost

    costs: list[float] = []
    sizes: list[int] = []
    entries: list[int] = []
    limits: list[float] = []
    outside_cost = cheapest.get(())
    if outside_cost is not None:
        costs = [outside_cost]
        sizes = [0]
        for items, cost in cheapest.items():
            if not items or cost > outside_cost:
                continue
            own_limits = _price_limits(items, cost, cheapest)
            least_limit = min(own_limits)
            if least_limit > 0 or (serve_all and least_limit == 0):
                costs.append(cost)
                sizes.append(len(items))
                entries += items
                limits += own_limits
    return Menu(
        np.array(costs, np.float64),
        np.array(sizes, np.int64),
        np.array(entries, np.int64),
        np.array(limits, np.float64),
    )


def _price_limits(items: _ItemSet, cost: float, cheapest: Mapping[_ItemSet, float]) -> list[float]:
    """Return, for each item of an option, a price above which the option is never taken.

    That is the extra cost of a known option that is made of some of the other items.
    """
    saving = cheapest[()] - cost
    limits = [saving] * len(items)
    if len(items) == 1 or len(cheapest) == 2:
        return limits  # The usual case: only the outside option lies within this one.

    if len(cheapest) ** 2 > _MOST_COMPARISONS:
        # In a long menu, look only at the options with exactly one item less.
        for index in range(len(items)):
            without = items[:index] + items[index + 1 :]
            limits[index] = min(saving, cheapest.get(without, math.inf) - cost)
        return limits

    within = set(items)
    for others, other_cost in cheapest.items():
        if len(others) < len(items) and within.issuperset(others):
            for index, item in enumerate(items):
                if item not in others:
                    limits[index] = min(limits[index], other_cost - cost)
    return limits
