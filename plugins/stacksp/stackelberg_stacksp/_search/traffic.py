"""Lay out networks and their trips as flat arrays, for the kernels of the road search."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from stackelberg import Game, Network
from stackelberg.arrays import Floats, Ints
from stackelberg.tolerances import ROUNDING
from stackelberg_stacksp._model.arcs import Arcs, arcs_of, ends_of
from stackelberg_stacksp._model.classes import networks_in_order, shape_of
from stackelberg_stacksp._model.problem import trips_of


class Traffic(NamedTuple):
    """Networks with their arcs sorted by head, and their trips sorted by origin.

    The networks lie side by side as *layers*, which share only their tolls. Networks whose costs
    are in proportion share one layer. Nodes are numbered layer after layer, in the order of
    `Network.nodes`. An *origin* is a node together with a factor on the costs of its layer. The
    distinct origins have numbers of their own, from 0.

    Attributes:
        first_node: The nodes of layer k are `first_node[k]` up to `first_node[k + 1]`.
        first_in: The arcs into node n are `first_in[n]` up to `first_in[n + 1]`.
        tail: For each arc, the node where it starts.
        head: For each arc, the node where it ends.
        cost: For each arc, its cost without any toll.
        item: For each arc, the position of its toll in `Game.items`. An arc with no toll has a
            dummy item after the last, whose price is always zero.
        first_out: The arcs out of node n are `out_arcs[first_out[n] : first_out[n + 1]]`.
        out_arcs: The arcs, sorted by tail.
        origin_node: For each origin, its node.
        origin_layer: For each origin, its layer.
        origin_factor: For each origin, the factor by which its trips multiply the costs.
        first_trip: The trips from origin o are `first_trip[o]` up to `first_trip[o + 1]`.
        destination: For each trip, the node where it ends.
        demand: For each trip, its number of travellers.
        budget: For each trip, the cost above which it stays at home. It may be infinite.
    """

    first_node: Ints
    first_in: Ints
    tail: Ints
    head: Ints
    cost: Floats
    item: Ints
    first_out: Ints
    out_arcs: Ints
    origin_node: Ints
    origin_layer: Ints
    origin_factor: Floats
    first_trip: Ints
    destination: Ints
    demand: Floats
    budget: Floats


class _Class(NamedTuple):
    """A network as a layer with a factor on its costs."""

    layer: int
    factor: float


def traffic_of(game: Game, positions: list[int]) -> Traffic:
    """Return the arrays for the followers at these positions, which are trips."""
    followers = trips_of(game)
    trips = [followers[position] for position in positions]
    layers, class_of = _layers(networks_in_order(trips))
    first_node = np.cumsum([0, *(len(network.nodes) for network in layers)])

    # Find each trip's class, and the numbers of its ends.
    classes = [class_of[id(trip.network)] for trip in trips]
    layer = np.array([layer for layer, _ in classes])
    factor = np.array([factor for _, factor in classes])
    numbers = [
        {node: number for number, node in enumerate(network.nodes, start=first)}
        for network, first in zip(layers, first_node.tolist(), strict=False)
    ]
    origins = []
    destinations = []
    for trip, trip_class in zip(trips, classes, strict=True):
        number_of = numbers[trip_class.layer]
        origins.append(number_of[trip.origin])
        destinations.append(number_of[trip.destination])
    origin = np.array(origins)
    destination = np.array(destinations)
    budgets = np.array([np.inf if trip.budget is None else trip.budget for trip in trips])

    arcs = _side_by_side(layers, first_node, game, ends_of(trips))
    by_head = np.argsort(arcs.head, kind="stable")
    tail = arcs.tail[by_head]
    head = arcs.head[by_head]
    item = arcs.item[by_head]
    by_tail = np.argsort(tail, kind="stable")
    node_range = np.arange(first_node[-1] + 1)

    by_origin = np.lexsort((origin, factor, layer))
    is_new_origin = (np.diff(origin[by_origin]) != 0) | (np.diff(factor[by_origin]) != 0)
    first_trip = np.flatnonzero(np.append(True, is_new_origin))
    leading_trips = by_origin[first_trip]
    return Traffic(
        first_node=first_node,
        first_in=np.searchsorted(head, node_range),
        tail=tail,
        head=head,
        cost=arcs.cost[by_head],
        item=np.where(item < 0, len(game.items), item),
        first_out=np.searchsorted(tail[by_tail], node_range),
        out_arcs=by_tail,
        origin_node=origin[leading_trips],
        origin_layer=layer[leading_trips],
        origin_factor=factor[leading_trips],
        first_trip=np.append(first_trip, len(trips)),
        destination=destination[by_origin],
        demand=np.array(game.demands)[positions][by_origin],
        budget=budgets[by_origin],
    )


def _layers(networks: list[Network]) -> tuple[list[Network], dict[int, _Class]]:
    """Return the network of each layer, and the class of every network by its `id`."""
    layers: list[Network] = []
    layer_of: dict[Hashable, int] = {}
    class_of = {}
    for network in networks:
        cost = network.arrays.cost
        highest = cost.max(initial=0.0) or 1.0
        # Costs in proportion differ by rounding errors, which single precision hides.
        key = shape_of(network), (cost / highest).astype(np.float32).tobytes()
        if key in layer_of:
            layer_cost = layers[layer_of[key]].arrays.cost
            factor = float(highest / (layer_cost.max(initial=0.0) or 1.0))
            if np.allclose(layer_cost * factor, cost, rtol=ROUNDING, atol=0):
                class_of[id(network)] = _Class(layer_of[key], factor)
                continue
        layer_of[key] = len(layers)
        class_of[id(network)] = _Class(len(layers), 1.0)
        layers.append(network)
    return layers, class_of


def _side_by_side(
    layers: list[Network], first_node: Ints, game: Game, trip_ends: set[Hashable]
) -> Arcs:
    """Return the arcs of all layers, with each layer's nodes numbered from its `first_node`."""
    shifted = []
    for network, first in zip(layers, first_node, strict=False):
        arcs = arcs_of(network, game, trip_ends)
        shifted.append(arcs._replace(tail=arcs.tail + first, head=arcs.head + first))
    return Arcs(*map(np.concatenate, zip(*shifted, strict=True)))
