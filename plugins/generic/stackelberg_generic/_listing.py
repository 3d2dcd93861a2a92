"""List the menu of any follower, from its `options()` or else from its responses alone."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from stackelberg import Option, Run
from stackelberg.menus import Menu

_MOST_PRICES_SHOWN = 4_000_000
"""Questions times items, over all followers of one class."""

_FEWEST_QUESTIONS = 200
_MOST_ITEMS_TO_BRANCH_ON = 24
_MOST_COMPARISONS = 1_000


def any_menus(run: Run, positions: Sequence[int], cap: int) -> Iterator[Menu]:
    """For a class of follower that has no lister of its own."""
    game, stopped = run.game, run.stopped
    item_position = {item: position for position, item in enumerate(game.items)}
    questions = _MOST_PRICES_SHOWN // (len(positions) * max(1, len(game.items)))
    questions = min(4 * cap, max(_FEWEST_QUESTIONS, questions))
    for done, position in enumerate(positions):
        follower = game.followers[position]
        if listed := getattr(follower, "options", None):
            # A list that the follower holds anyway costs no more than the game, so it has no cap.
            yield menu_of(run, position, listed(), item_position)
            if done % 256 == 0 and stopped():
                return
            continue
        options = _ask(run, position, questions)
        if stopped():
            return
        yield menu_of(
            run, position, options if options and len(options) <= cap else [], item_position
        )


def _ask(run: Run, position: int, questions: int) -> list[Option] | None:
    """Find every undominated option, or return None if that takes too many questions.

    With the open items free, any other undominated option lacks some item of the response. So each
    branch closes one of those items and keeps the ones before it, and no two branches overlap.
    """
    free = dict.fromkeys(run.game.items, 0.0)
    found: dict[Option, None] = {}
    branches: list[tuple[tuple[str, ...], tuple[str, ...]]] = [((), ())]
    for _ in range(questions):
        closed, kept = branches.pop()
        (answer,) = run.ask(free | dict.fromkeys(closed), [position])
        if len(answer.items) > _MOST_ITEMS_TO_BRANCH_ON or run.stopped():
            return None
        if answer.cost is not None:
            found[Option(answer.cost, answer.items)] = None
        for item in answer.items:
            if item not in kept:
                branches.append(((*closed, item), kept))
                kept = (*kept, item)
        if not branches:
            return list(found)
    return None


def menu_of(
    run: Run, position: int, options: Iterable[Option], item_position: Mapping[str, int]
) -> Menu:
    """Under highest prices, a way out is added that is just too dear to be taken."""
    rules, listed = run.game.rules, list(options)
    if rules.max_price and listed:
        # Costs are taken above the least, or a small margin would be lost when added to them.
        least = min(option.cost for option in listed)
        listed = [Option(cost - least, items) for cost, items in listed]
        listed.append(Option(1.01 * run.margins[position]))
    return menu_from(listed, item_position, rules.serve_all)


def menu_from(
    options: Iterable[Option], item_position: Mapping[str, int], serve_all: bool = False
) -> Menu:
    """Drop options that are plainly dominated. Unless one has no items, the menu is empty.

    With `serve_all`, an option that only ties with a smaller one is kept, as it may be needed.
    """
    cheapest: dict[tuple[int, ...], float] = {}
    for cost, items in options:
        key = tuple(sorted([item_position[item] for item in items]))
        if cost < cheapest.get(key, math.inf):
            cheapest[key] = cost
    fallback = cheapest.get(())
    costs: list[float] = []
    sizes: list[int] = []
    entries: list[int] = []
    limits: list[float] = []
    if fallback is not None:
        costs, sizes = [fallback], [0]
        for key, cost in cheapest.items():
            found = _limits(key, cost, cheapest) if key and cost <= fallback else [-1.0]
            if min(found) > 0 or (serve_all and min(found) == 0):
                costs.append(cost)
                sizes.append(len(key))
                entries += key
                limits += found
    return Menu(
        np.array(costs, np.float64),
        np.array(sizes, np.int64),
        np.array(entries, np.int64),
        np.array(limits, np.float64),
    )


def _limits(
    items: tuple[int, ...], cost: float, cheapest: Mapping[tuple[int, ...], float]
) -> list[float]:
    """For each item, the least extra cost of a known option made of some of the other items."""
    limits = [cheapest[()] - cost] * len(items)
    if len(items) == 1 or len(cheapest) == 2:
        return limits
    if len(cheapest) ** 2 > _MOST_COMPARISONS:
        without = (cheapest.get(items[:at] + items[at + 1 :], math.inf) for at in range(len(items)))
        return [min(limits[0], other - cost) for other in without]
    within = set(items)
    for others, other_cost in cheapest.items():
        if len(others) < len(items) and within.issuperset(others):
            for at, item in enumerate(items):
                if item not in others:
                    limits[at] = min(limits[at], other_cost - cost)
    return limits
