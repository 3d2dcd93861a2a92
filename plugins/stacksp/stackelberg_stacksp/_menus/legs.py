"""Tabulate the legs between a network's tolled arcs, for the listing of routes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg_stacksp._model.distances import Roads

MOST_TOLLED_ARCS = 2_000
"""The most rows of `LegTables`. The two tables then take 64 MB."""

_MOST_ARC_SCANS = 30_000_000
"""The most work spent on `LegTables`, as tolled arcs times all arcs. Set by trial."""

_ROWS_AT_ONCE = 32
"""The rows of `LegTables` that are filled before asking again whether to stop."""


class LegTables(NamedTuple):
    """The toll-free distances between some tolled arcs.

    Attributes:
        to_tail: Entry [a, b] is the distance from the head of arc a to the tail of arc b.
        to_head: Entry [a, b] is the distance from the head of arc a to the head of arc b.
    """

    to_tail: Floats
    to_head: Floats


class Legs:
    """Finds the legs that the trips on one network ask for.

    A network may have just one trip, so the first trip gets only its own legs. The second has the
    legs between all tolled arcs tabulated, for itself and the rest.

    Attributes:
        affordable: Whether the network is small enough for such a table.
    """

    def __init__(self, roads: Roads, stopped: Callable[[], bool]) -> None:
        count = len(roads.tolled)
        self.affordable = count <= MOST_TOLLED_ARCS and count * len(roads.tail) <= _MOST_ARC_SCANS
        self._roads = roads
        self._stopped = stopped
        self._asked_before = False
        self._between_all: LegTables | None = None

    def between(self, positions: Ints) -> LegTables | None:
        """Return the legs between the arcs at these positions in `tolled`, or None on a stop."""
        if not self._asked_before:
            self._asked_before = True
            return self._tabulate(self._roads.tolled[positions])
        if self._between_all is None:
            self._between_all = self._tabulate(self._roads.tolled)
        if self._between_all is None:
            return None
        block = np.ix_(positions, positions)
        return LegTables(self._between_all.to_tail[block], self._between_all.to_head[block])

    def _tabulate(self, arcs: Ints) -> LegTables | None:
        tails = self._roads.tail[arcs]
        heads = self._roads.head[arcs]
        to_tail, to_head = np.empty((2, len(arcs), len(arcs)))
        for first in range(0, len(arcs), _ROWS_AT_ONCE):
            if self._stopped():
                return None
            rows = slice(first, first + _ROWS_AT_ONCE)
            distances = self._roads.toll_free_from(heads[rows])
            to_tail[rows] = distances[:, tails]
            to_head[rows] = distances[:, heads]
        return LegTables(to_tail, to_head)
