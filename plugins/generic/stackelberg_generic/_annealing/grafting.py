"""Grafting: improve a *host* solution with the prices of a *donor*, one group at a time.

The method is our own, and so are its numbers, which were set by trial. Partition crossover needs
parts that do not affect each other, and small drifts in prices often join them all. A *group* is
much smaller: followers whose two choices differ, linked by the items of those choices.

A group's items take the donor's prices. That breaks ties nearby, so a short, cold round of
annealing mends a *patch*: the group's items, and those a few ties away. The round sees every
follower with an item of the patch, so its gain is the gain of the whole game.

Under `relations`, a group also takes in the items that cannot keep the host's prices beside it. A
patch holds every item that is tied to one of its own by an equality.
"""

from collections.abc import Callable, Iterator

import numpy as np
from scipy.sparse import csr_array

from stackelberg.arrays import Flags, Floats, Ints
from stackelberg.tolerances import TIE
from stackelberg_generic._annealing.partition_crossover import connected_parts
from stackelberg_generic._annealing.pool import LONG_MENU
from stackelberg_generic._annealing.relations import (
    Relations,
    among,
    inseparable,
    keeps,
    with_partners,
)
from stackelberg_generic._annealing.walk import Plan, Pricing, anneal
from stackelberg_generic._menus.table import (
    MenuTable,
    items_in,
    lengths_of,
    nearest_allowed,
    option_prices,
    owners_of,
    spans,
    starts_of,
)
from stackelberg_generic._menus.trie import build_trie

_SWEEPS = 20
"""The length of the round that mends a patch."""

_HOT = 1 / 2
_COLD = 1 / 8
"""The first and last temperatures of that round, as shares of the last one of the main round."""

_RINGS = 3
"""How many ties away from a group a price may be mended."""

_EFFORT = 0.5
"""The most moves of all grafts together, as a share of those of the main round."""


def graft(
    table: MenuTable,
    relations: Relations,
    host: Pricing,
    donor: Pricing,
    main_round: Plan,
    stopped: Callable[[], bool],
) -> Pricing:
    """Return `host` with each graft that gains. `main_round` sets the effort, heat and seed."""
    rng = np.random.default_rng(main_round.seed)
    prices = nearest_allowed(table, host.prices)
    choices = host.choices.copy()
    donated = nearest_allowed(table, donor.prices)
    hot = _HOT * main_round.cold
    cold = _COLD * main_round.cold
    moves_left = _EFFORT * main_round.sweeps * len(prices)

    all_followers = _followers_by_item(table, np.ones(len(table.cost), np.bool_))
    is_tied = _tied_options(table, prices, choices) | _tied_options(table, donated, donor.choices)
    tied_followers = _followers_by_item(table, is_tied)
    tied_items = tied_followers.T.tocsr()

    gained = False
    item_pairs = inseparable(relations, prices, donated)
    for group in _groups(table, host.choices, donor.choices, item_pairs, rng):
        if moves_left <= 0 or stopped():
            break
        patch = group
        for _ in range(_RINGS):
            patch = _extended(patch, _neighbours(tied_items, _neighbours(tied_followers, patch)))
        patch = _with_equals(relations, patch)
        followers = _neighbours(all_followers, patch)

        # In the small table the group's items come first, and then the rest of the patch.
        small, items = _cut_out(table, followers, with_partners(relations, patch))
        small_relations = among(relations, items)
        option_shift = table.first_option[followers] - small.first_option[:-1]
        paid = option_prices(small, prices[items])[choices[followers] - option_shift]
        trial = np.append(donated[group], prices[items[len(group) :]])
        if not keeps(small_relations, trial):
            continue  # The mending after an earlier graft has moved a related price.
        movable = int(small_relations.group[: len(patch)].max()) + 1
        plan = Plan(trial, _SWEEPS, hot, cold, int(rng.integers(2**32)), movable)
        mended = anneal(small, small_relations, build_trie(small, LONG_MENU), plan, stopped)
        moves_left -= _SWEEPS * movable
        if mended.revenue > (small.demand @ paid) * (1 + TIE):
            prices[items] = mended.prices
            choices[followers] = mended.choices + option_shift
            gained = True

    if not gained:
        return host
    # An item that was closed is now at its ceiling, where it may win a tie. So count afresh.
    recount = Plan(prices, 1, cold, cold, main_round.seed)
    return anneal(table, relations, build_trie(table, LONG_MENU), recount)


def _groups(
    table: MenuTable,
    host_choices: Ints,
    donor_choices: Ints,
    item_pairs: tuple[Ints, Ints],
    rng: np.random.Generator,
) -> Iterator[Ints]:
    """Yield the items of each group, in random order."""
    moved = np.flatnonzero(host_choices != donor_choices)
    options = np.append(host_choices[moved], donor_choices[moved])
    items = items_in(table, options)
    followers = np.repeat(np.tile(moved, 2), lengths_of(table.first_entry, options))
    _, part_of_item = connected_parts(table, followers, items, item_pairs)
    for part in rng.permutation(np.unique(part_of_item[items])):
        group = np.flatnonzero(part_of_item == part)
        if 2 * len(group) < len(part_of_item):  # A larger one is nearly the donor itself.
            yield group


def _tied_options(table: MenuTable, prices: Floats, choices: Ints) -> Flags:
    """Mark each option that is as cheap as its follower's choice."""
    total = table.cost + option_prices(table, prices)
    return total <= total[choices][owners_of(table.first_option)] + TIE


def _followers_by_item(table: MenuTable, marked_options: Flags) -> csr_array:
    """Return a matrix of items by followers, true where a marked option links the two."""
    option_of_entry = owners_of(table.first_entry)
    marked = marked_options[option_of_entry]
    followers = owners_of(table.first_option)[option_of_entry[marked]]
    links = (np.ones(len(followers), np.bool_), (table.item[marked], followers))
    return csr_array(links, (len(table.ceiling), len(table.demand)))


def _neighbours(links: csr_array, rows: Ints) -> Ints:
    """Return the columns that are true in any of these rows."""
    return np.unique(links.indices[spans(links.indptr, rows)]).astype(np.int64)


def _extended(items: Ints, more: Ints) -> Ints:
    """Return `items` in their order, followed by those of `more` that are new."""
    return np.append(items, np.setdiff1d(more, items))


def _with_equals(relations: Relations, items: Ints) -> Ints:
    """Return `items` in their order, followed by the others that equalities tie to them."""
    if not len(relations.item):
        return items
    equals = spans(relations.first_in_group, np.unique(relations.group[items]))
    return _extended(items, relations.grouped[equals])


def _cut_out(table: MenuTable, followers: Ints, first: Ints) -> tuple[MenuTable, Ints]:
    """Return the table of these followers, and its items: `first`, then all others they see."""
    options = spans(table.first_option, followers)
    seen = items_in(table, options).astype(np.int64)
    items = _extended(first, seen)
    new_position = np.empty(len(table.ceiling), np.int32)
    new_position[items] = np.arange(len(items))
    small = table._replace(
        first_option=starts_of(lengths_of(table.first_option, followers)),
        cost=table.cost[options],
        first_entry=starts_of(lengths_of(table.first_entry, options)),
        item=new_position[seen],
        demand=table.demand[followers],
        floor=table.floor[items],
        ceiling=table.ceiling[items],
    )
    return small, items
