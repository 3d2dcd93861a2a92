"""State the rules on prices in a linear or mixed-integer program."""

import math
from collections.abc import Sequence

import numpy as np

from stackelberg._lp.model import Model, Term
from stackelberg._model.game import Game
from stackelberg._model.price_rules import tied_groups
from stackelberg._model.relations import inequalities
from stackelberg.arrays import Ints

_LARGEST_RATE = 1_000
"""Between longer steps of tied prices, others may keep their equalities within the tolerance."""


def hold_to_rules(
    model: Model, columns: Ints, game: Game, money: float, items: Sequence[str] | None = None
) -> None:
    """Hold the columns of prices to the tick, the endings and the relations.

    Lowest and highest prices are left to the columns' bounds. As with `Model.hold_to_multiples`, a
    tick that is too fine for a solver is left out.

    Args:
        model: The program.
        columns: The column of each item's price.
        game: The game, such as `Run.game`.
        money: The game's money in one unit of those columns.
        items: The items of the columns. The default is all of the game's. A relation with an item
            that is not among them is left out.
    """
    rules = game.rules
    names = game.items if items is None else items
    endings = np.array([rules.ending.get(item, 0.0) for item in names])
    model.hold_to_multiples(columns, rules._allowed.grid.tick / money, endings / money)

    column_of = dict(zip(names, columns.tolist(), strict=True))
    stated = [
        row
        for row in inequalities(rules.relations)
        if row.item in column_of and row.other in column_of
    ]
    if tick := rules._allowed.grid.tick:
        for rates in tied_groups(stated, whole=True):
            # A solver that branches on single ticks takes very long to find these steps.
            item = max(rates, key=rates.__getitem__)
            if 1 < rates[item] <= _LARGEST_RATE:
                step = rates[item] * tick
                first = rules.lowest(item) - step * math.ceil(rules.lowest(item) / step)
                model.hold_to_multiples(np.array([column_of[item]]), step / money, first / money)
    if stated:
        rows = np.arange(len(stated))
        terms: list[Term] = [
            (rows, np.array([column_of[row.item] for row in stated]), 1),
            (rows, np.array([column_of[row.other] for row in stated]), [-x.times for x in stated]),
        ]
        model.add_rows(len(stated), terms, upper=[row.plus / money for row in stated])
