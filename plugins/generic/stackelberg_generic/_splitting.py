"""Choose the follower and item to branch on, by trying some and learning what each gains."""

import numpy as np

from stackelberg_generic._nodes import Node, Nodes
from stackelberg_generic._table import Floats, Ints, Table

_TRUSTED = 2
"""After this many tries, a pair's mean gains stand in for another."""

_MOST_TRIES, _PATIENCE = 8, 4
"""At one node: the tries in all, and those in a row that may fail to beat the best."""

_LEAST_GAIN, _CLOSING_GAIN = 0.03, 2.0
"""As multiples of the way down to the target: the least that counts, and a closed child's."""


class Splitter:
    def __init__(self, table: Table, nodes: Nodes) -> None:
        self._nodes = nodes
        stakes = table.weight * table.cost[table.first[:-1]]
        self._stake = np.repeat(stakes, len(table.ceiling))
        self._gained = np.zeros((2, len(self._stake)))
        """By side and pair: the sum of the bound's falls, each per unit of share that moved."""
        self._tries = np.zeros(len(self._stake))
        self._all_gained, self._all_staked = np.ones((2, 1)), 1.0

    def split(self, node: Node, pairs: Ints, shares: Floats, target: float) -> list[Node]:
        """Return the two solved children of the best pair."""
        room, moved, tries = node.bound - target, np.array([shares, 1 - shares]), self._tries[pairs]
        guessed = self._all_gained / self._all_staked * self._stake[pairs]
        rates = np.where(tries > 0, self._gained[:, pairs] / np.maximum(tries, 1), guessed)
        expected = (rates * moved).clip(_LEAST_GAIN * room, _CLOSING_GAIN * room).prod(axis=0)
        chosen: list[Node] = []
        best, failures = -1.0, 0
        for index in np.argsort(-expected, kind="stable")[:_MOST_TRIES].tolist():
            if tries[index] >= _TRUSTED and expected[index] <= best:
                continue
            pair = int(pairs[index])
            children = [self._nodes.child(node, pair, buys, target) for buys in (False, True)]
            gains = np.array(
                [
                    node.bound - x.bound if x.bound > target else _CLOSING_GAIN * room
                    for x in children
                ]
            )
            self._learn(pair, gains / np.maximum(moved[:, index], 0.05))
            score = float(np.maximum(gains, _LEAST_GAIN * room).prod())
            closed = gains.max() > room
            if score > best or closed:
                chosen, children, best, failures = children, chosen, score, -1
            self._nodes.release(*children)
            failures += 1
            if closed or failures == _PATIENCE or tries[index] >= _TRUSTED:
                break
        return chosen

    def _learn(self, pair: int, rates: Floats) -> None:
        self._gained[:, pair] += rates
        self._tries[pair] += 1
        self._all_gained[:, 0] += rates
        self._all_staked += self._stake[pair]
