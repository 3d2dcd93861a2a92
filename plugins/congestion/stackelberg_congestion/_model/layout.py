"""Lay a follower's network and trips out in the solver's arrays.

The solver knows only passenger cars. A vehicle that counts as k of them becomes k travellers, each
with 1 / k of its value of time and toll factor. Together they choose, fill the road and pay as it
does.

Importing this loads numpy, but not numba.
"""

from collections.abc import Hashable, Sequence
from itertools import chain

import numpy as np

from stackelberg import InputError, Network
from stackelberg.arrays import Floats, Ints
from stackelberg_congestion._assignment.arrays import Demand, Roads
from stackelberg_congestion._model.trips import Trips


class Nodes:
    """The numbers of a network's nodes. A zone has a second one, at which routes arrive.

    Attributes:
        arrival: By a node's own number, the one at which routes arrive there.
        count: How many numbers there are.
    """

    def __init__(self, network: Network, zones: Sequence[Hashable]) -> None:
        self._numbers = {node: number for number, node in enumerate(network.nodes)}
        split = np.unique(self.numbers(zones, "zones"))
        self.count = len(network.nodes) + len(split)
        self.arrival = np.arange(len(network.nodes))
        self.arrival[split] = np.arange(len(network.nodes), self.count)

    def numbers(self, labels: Sequence[Hashable], name: str) -> Ints:
        """Return the numbers of some nodes, or raise an error about the argument `name`."""
        numbers: list[int] = []
        try:
            for label in labels:
                numbers.append(self._numbers[label])
        except (KeyError, TypeError):
            row = len(numbers)
            raise InputError(
                f"{name}[{row}] is {labels[row]!r}, which is not a node of the network"
            ) from None
        return np.array(numbers, np.int64)


def lay_out_roads(
    network: Network, nodes: Nodes, two_way: Sequence[int], fixed_tolls: Sequence[float]
) -> Roads:
    """Return the arcs of a network."""
    links = network.arrays
    back = np.array(two_way, np.int64)
    link = np.concatenate([np.arange(len(links.tail)), back])
    tail = np.concatenate([links.tail, links.head[back]])
    head = nodes.arrival[np.concatenate([links.head, links.tail[back]])]
    leaving = np.argsort(tail, kind="stable")
    return Roads(
        tail=tail.astype(np.uint32),
        head=head.astype(np.uint32),
        link=link,
        item=np.where(links.priced, np.cumsum(links.priced) - 1, -1)[link],
        fixed_toll=np.array(fixed_tolls)[link] if fixed_tolls else np.zeros(len(link)),
        leaving=leaving.astype(np.uint32),
        leaving_start=np.searchsorted(tail[leaving], np.arange(nodes.count + 1)).astype(np.uint32),
        node_count=nodes.count,
        item_count=len(network.items),
    )


def curve_columns(
    network: Network,
    roads: Roads,
    capacity: Sequence[float | None],
    b: Sequence[float],
    power: Sequence[float],
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the fields of `Curves`. An arc of constant time has no rise, and a power of 1."""
    capacities = np.array([np.inf if each is None else each for each in capacity], np.float64)
    powers = np.array(power, np.float64)
    rise = np.where(np.isfinite(capacities), network.arrays.cost * np.array(b), 0.0)
    slows = (rise > 0) & (powers > 0)
    return (
        np.where(slows, network.arrays.cost, network.arrays.cost + rise)[roads.link],
        np.where(slows, rise, 0.0)[roads.link],
        np.where(slows, capacities, 1.0)[roads.link],
        np.where(slows, powers, 1.0)[roads.link],
    )


def lay_out_demand(classes: Sequence[Trips], nodes: Nodes, roads: Roads) -> Demand:
    """Return the trips that have demand and go somewhere.

    Raises:
        InputError: An end of a trip is not a node.
    """
    origin = _joined(
        [nodes.numbers(each.origins, f"trips[{at}].origins") for at, each in enumerate(classes)]
    )
    destination = _joined(
        [
            nodes.numbers(each.destinations, f"trips[{at}].destinations")
            for at, each in enumerate(classes)
        ]
    )
    sizes = np.array([len(each.demands) for each in classes], np.int64)
    volume = np.fromiter(chain.from_iterable(each.demands for each in classes), np.float64)
    value_of_time = np.repeat([each.value_of_time for each in classes], sizes)
    budget = np.concatenate([np.empty(0), *map(_budgets, classes)]) / value_of_time

    # In this order, a tree that must share its slot is repaired from a similar one.
    keys = sorted(set(map(_routing_key, classes)))
    number_of = {key: number for number, key in enumerate(keys)}
    routing = np.repeat([number_of[_routing_key(each)] for each in classes], sizes)
    arcs_of = {links: np.flatnonzero(np.isin(roads.link, links)) for links in {x[0] for x in keys}}
    closed = [arcs_of[links] for links, _, _ in keys]

    pce = np.repeat([each.pce for each in classes], sizes)
    row = np.flatnonzero((volume > 0) & (origin != destination))
    row = row[np.lexsort((routing[row], origin[row]))]
    tree = origin[row] * len(keys) + routing[row]
    return Demand(
        origin=origin[row].astype(np.uint32),
        destination=nodes.arrival[destination[row]].astype(np.uint32),
        volume=(volume * pce)[row],
        budget=budget[row],
        value_of_time=(value_of_time / pce)[row],
        routing=routing[row].astype(np.uint32),
        row=row,
        tree_start=np.append(np.flatnonzero(np.diff(tree, prepend=-1)), len(row)),
        class_weight=np.array([weight for _, weight, _ in keys], np.float64),
        class_factor=np.array([factor for _, _, factor in keys], np.float64),
        closed=_joined(closed),
        closed_start=np.cumsum([0, *map(len, closed)]),
    )


def _routing_key(trips: Trips) -> tuple[tuple[int, ...], float, float]:
    return trips.closed, trips.toll_factor / trips.value_of_time, trips.toll_factor / trips.pce


def _budgets(trips: Trips) -> Floats:
    if trips.budgets is None:
        return np.full(len(trips.demands), np.inf)
    return np.array([np.inf if budget is None else budget for budget in trips.budgets])


def _joined(parts: list[Ints]) -> Ints:
    return np.concatenate([np.empty(0, np.int64), *parts])
