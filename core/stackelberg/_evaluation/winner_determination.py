"""Winner determination: whom to serve at given prices, to earn the most within the capacities.

With x[o] the units that are sold of offer o, the integer program is::

    maximise    sum of gain[o] x[o]
    such that   load[i] = sum of x[o] over the offers with item i <= capacity[i]
                a follower takes at most its demand, and all of it in an envy-free game
                a follower takes only one of its offers

Each row on loads is written as the change from one item to the next, so a run of neighbouring
items takes two entries however long it is. Where every offer is one run, as on a path, the LP is a
network flow and has a whole-number optimum: Lemma 1 of Grigoriev, van Loon, Sitters and Uetz,
"Optimal Pricing of Capacitated Networks", 2009. So the LP is tried first. Where its solution is not
whole, the MILP is solved, which can be slow.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from stackelberg._evaluation.offers import Offer, Sale
from stackelberg._lp.model import Model, Term
from stackelberg._model.game import Game
from stackelberg.arrays import Floats, Ints
from stackelberg.tolerances import SOLVER

_TOP_GAIN = 1e5
"""The highest gain in the objective's units, which lifts small ones above HiGHS's tolerance."""


def determine_winners(game: Game, wanted: Mapping[int, Sequence[Offer]]) -> dict[int, Sale] | None:
    """Return the best sales by follower's position, from the offers that each would take.

    The result is None if the game is envy-free, and not all of `wanted` can be served.
    """
    # An offer that cannot be served must not set the scale, or the others' prices would drown.
    sold_out = {item for item, capacity in game.rules.capacities.items() if capacity == 0}
    buyers = []
    offers = []
    for position, own_offers in wanted.items():
        for offer in own_offers:
            if sold_out.isdisjoint(offer.option.items):
                buyers.append(position)
                offers.append(offer)
    if game.rules.envy_free and len(set(buyers)) < len(wanted):
        return None
    if not offers:
        return {}
    units = _best_units(game, buyers, offers, integer=False)
    if units is not None and not _is_allocation(buyers, units):
        units = _best_units(game, buyers, offers, integer=True)
    if units is None:
        return None
    # Within its tolerance, the solver can leave a few units of a huge demand on a second offer.
    # Each follower keeps the offer with the most.
    sales: dict[int, Sale] = {}
    for position, offer, sold in zip(buyers, offers, units.round().tolist(), strict=True):
        most_so_far = sales[position].units if position in sales else 0
        if sold > most_so_far:
            sales[position] = Sale(sold, offer)
    return sales


def _is_allocation(buyers: list[int], units: Floats) -> bool:
    """Say whether an LP's solution is whole, and sells at most one offer to each follower."""
    served = np.array(buyers)[units > SOLVER]
    return len(np.unique(served)) == len(served) and np.abs(units - units.round()).max() <= SOLVER


def _best_units(game: Game, buyers: list[int], offers: list[Offer], integer: bool) -> Floats | None:
    """Solve the program or its LP relaxation, and return the units of each offer if it is feasible.

    `buyers` has the position of each offer's follower.
    """
    capacities = game.rules.capacities
    followers, follower_of = np.unique(buyers, return_inverse=True)
    demands = np.array(game.demands)[followers]
    gains = np.array([offer.gain for offer in offers])
    gains *= _TOP_GAIN / (np.abs(gains).max() or 1.0)
    most_units = demands[follower_of]
    if integer:  # The big-M rows below need the tightest limits.
        bottlenecks = [
            min(capacities.get(item, math.inf) for item in offer.option.items) for offer in offers
        ]
        most_units = np.minimum(most_units, bottlenecks)

    model = Model()
    units = model.add_columns(most_units, gain=gains, integer=integer)
    limited = [item for item in game.items if item in capacities]
    load = model.add_columns([capacities[item] for item in limited])
    rows = np.arange(len(load))
    # load[i] = load[i - 1] + the units whose run starts at i - the units whose run ended at i - 1.
    changes = [(rows, load, -1), (rows[1:], load[:-1], 1), _run_ends(limited, offers, units)]
    model.add_rows(len(load), changes, lower=0, upper=0)

    if len(offers) > len(followers):  # Some follower has a choice.
        least = demands if game.rules.envy_free else -math.inf
        model.add_rows(len(followers), [(follower_of, units, 1)], lower=least, upper=demands)
        if integer:
            chosen = model.add_columns(np.ones(len(offers)), integer=True)
            rows = np.arange(len(offers))
            model.add_rows(len(offers), [(rows, units, 1), (rows, chosen, -most_units)], upper=0)
            model.add_rows(len(followers), [(follower_of, chosen, 1)], upper=1)
    values = model.maximise().values
    return None if values is None else values[units]


def _run_ends(limited: list[str], offers: list[Offer], columns: Ints) -> Term:
    """Return a 1 in the row where each run of an offer's items starts, and a -1 after its end."""
    row_of = {item: row for row, item in enumerate(limited)}
    known: dict[int, list[tuple[int, int]]] = {}  # By the `id` of a tuple that offers share.
    entries = []
    for column, offer in zip(columns.tolist(), offers, strict=True):
        items = offer.option.items
        if id(items) not in known:
            used = {row_of[item] for item in items if item in row_of}
            starts = [(row, 1) for row in used if row - 1 not in used]
            ends = [(row + 1, -1) for row in used if row + 1 not in used and row + 1 < len(limited)]
            known[id(items)] = starts + ends
        entries += [(row, column, sign) for row, sign in known[id(items)]]
    rows, entry_columns, signs = np.array(entries, np.int64).reshape(-1, 3).T
    return rows, entry_columns, signs
