"""The plain big-M model of a highway game in which each customer has one route and one unit.

After the prices come a binary and a payment for each customer. A winner pays its route's price,
which is within its budget.
"""

from typing import Any

import numpy as np
from scipy import sparse

from stackelberg import Game
from textbook_program import Program


def build(game: Game) -> Program:
    followers: Any = game.followers
    options = [follower.options() for follower in followers]
    if any(len(own) != 2 for own in options) or set(game.demands) != {1} or game.rules.envy_free:
        raise SystemExit("the textbook model needs customers with one route and a demand of 1")
    budgets = np.array([-own[1].cost for own in options])
    crosses = np.array([[item in own[1].items for item in game.items] for own in options], float)
    ceiling = (crosses * budgets[:, None]).max(axis=0)
    big, one, zeros = crosses @ ceiling, sparse.eye_array(len(budgets)), np.zeros(len(budgets))
    matrix = sparse.block_array(
        [
            [None, -sparse.diags_array(budgets), one],
            [sparse.csr_array(-crosses), None, one],
            [sparse.csr_array(crosses), sparse.diags_array(big), -one],
            [None, sparse.csr_array(crosses.T), None],
        ]
    )
    capacities = [game.rules.capacities.get(item, np.inf) for item in game.items]
    upper = np.concatenate([zeros, zeros, big, capacities])
    highest = np.concatenate([ceiling, zeros + 1, budgets])
    return Program(
        matrix,
        (np.full(len(upper), -np.inf), upper),
        (0 * highest, highest),
        gains=np.concatenate([0 * ceiling, zeros, zeros + 1]),
        binary=np.concatenate([0 * ceiling, zeros + 1, zeros]),
        items=game.items,
    )
