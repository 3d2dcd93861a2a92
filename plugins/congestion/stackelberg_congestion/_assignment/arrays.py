"""The roads, the trips and the charges, as the arrays that kernels read.

Every cost here is in units of time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stackelberg.arrays import Floats, Ints

Indices = NDArray[np.uint32]
"""Positions that hot loops read. Having no sign, they spare numba its test for negative ones."""


class Roads(NamedTuple):
    """The arcs of a network: first its links, and then the way back along each two-way link.

    A zone is two nodes, one that arcs leave and one that they enter, so no route can cross it.

    Attributes:
        tail: The node at which each arc begins.
        head: The node at which each arc ends.
        link: The position of each arc's link.
        item: The position of each arc's item, or -1 if it is not priced.
        fixed_toll: The money by arc that is not the leader's.
        leaving: The arcs, sorted by their tails.
        leaving_start: Where each node's arcs begin in `leaving`, and at last where they all end.
        node_count: The number of nodes.
        item_count: The number of items.
    """

    tail: Indices
    head: Indices
    link: Ints
    item: Ints
    fixed_toll: Floats
    leaving: Indices
    leaving_start: Indices
    node_count: int
    item_count: int


class Demand(NamedTuple):
    """The trips that have demand and go somewhere, sorted by origin and then by routing class.

    A routing class holds the classes that rank routes alike and pay the same tolls. Its trips from
    one origin share a shortest-path tree.

    Attributes:
        origin: The node at which each trip begins.
        destination: The node at which each trip ends.
        volume: The travellers of each trip.
        budget: What staying home costs each trip. It is infinite if the trip must travel.
        value_of_time: The money that a unit of time is worth to each trip.
        routing: The routing class of each trip.
        row: The position of each trip among those that were given, class after class.
        tree_start: The first trip of each tree, and at last the number of trips.
        class_weight: The time that a unit of toll is worth to each routing class.
        class_factor: The toll factor of each routing class.
        closed: The arcs that are closed to the routing classes, class after class.
        closed_start: Where each routing class's arcs begin in `closed`, and where they all end.
    """

    origin: Indices
    destination: Indices
    volume: Floats
    budget: Floats
    value_of_time: Floats
    routing: Indices
    row: Ints
    tree_start: Ints
    class_weight: Floats
    class_factor: Floats
    closed: Ints
    closed_start: Ints

    @property
    def weight(self) -> Floats:
        """The time that a unit of toll is worth to each trip."""
        return self.class_weight[self.routing]

    @property
    def toll_factor(self) -> Floats:
        """The toll factor of each trip."""
        return self.class_factor[self.routing]


class Charges(NamedTuple):
    """What arcs cost besides their time and their fixed tolls.

    Attributes:
        toll: The leader's toll on each arc, or zero if it is not offered.
        toll_weight: The time that a unit of the leader's tolls is worth to each routing class.
        withdrawn: The arcs that are not offered, and so are closed to every class.
    """

    toll: Floats
    toll_weight: Floats
    withdrawn: Ints
