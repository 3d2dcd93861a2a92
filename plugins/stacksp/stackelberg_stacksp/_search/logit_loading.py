"""Compute the revenue under logit route choice, and its gradient in all tolls at once.

This is a stochastic network loading in the manner of Dial, "A Probabilistic Multipath Traffic
Assignment Model Which Obviates Path Enumeration", 1971, with reverse-mode differentiation.

Let d be the distances from an origin at the current tolls. The traffic into a node splits over the
arcs that come from nodes nearer to the origin. An arc's share is proportional to

    exp(-(d[tail] + cost + toll - d[node]) / temperature).

The *logit temperature* is thus the extra cost that lowers a share by a factor of e. At zero, the
revenue is the true one. That jumps as trips change routes, and its gradient shows none of the
traffic that a higher toll would drive away. Above zero the gradient does show it, and lets all
tolls move together along the ridges that ties form.

We depart from Dial in three ways:

- A share depends on the shortest distance to the arc's tail, and not on a sum over all paths to it.
- A trip with a budget chooses between travelling and staying at home, by a binary logit.
- The leader wins every true tie, but only half of a logit one. That would steer it away from tolls
  with many ties. So a way that pays less toll than the cheapest way seems dearer, and one that pays
  more seems cheaper, by up to `tie_bias` temperatures. The gradient takes this bias as a constant.

Each origin costs one shortest-path tree, and one pass over the arcs in each direction.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg.arrays import Floats, Ints
from stackelberg.kernels import kernel, subroutine
from stackelberg.tolerances import TIE
from stackelberg_stacksp._search.dijkstra import ShortestPathTree, grow_tree, new_tree
from stackelberg_stacksp._search.traffic import Traffic

_TOLL_WEIGHT = 1 - TIE
"""Routes are ranked with this share of their tolls, so that true ties go to the leader."""

_CUTOFF = 9.0
"""A choice that is this many temperatures dearer is skipped: its share would be about 1e-4."""

_FULL_BIAS_AT = 4
"""The difference in toll, in temperatures, at which the tie bias is in full force. Set by trial."""


class Loading(NamedTuple):
    """The outcome and the working memory of `load_network`.

    The first two arrays are sums over the origins. All after them describe one origin.

    Attributes:
        gradient: For each item, the derivative of the revenue in its toll.
        sold: For each item, the traffic on its arcs.
        length: For each arc, its cost with its toll.
        toll: For each arc, its toll.
        share: For each arc, its share of the traffic into its head.
        mean_paid: For each node, the mean toll that the arriving traffic has paid.
        flow: For each node, the traffic that ends there or passes through.
        adjoint: For each node, the derivative of the revenue in the node's distance.
        tree: The shortest paths from the origin.
    """

    gradient: Floats
    sold: Floats
    length: Floats
    toll: Floats
    share: Floats
    mean_paid: Floats
    flow: Floats
    adjoint: Floats
    tree: ShortestPathTree


def new_loading(traffic: Traffic, items: int) -> Loading:
    """Allocate a loading for a game with this many items, and for the dummy item after them."""
    gradient, sold = np.zeros((2, items + 1))
    length, toll, share = np.zeros((3, len(traffic.tail)))
    mean_paid, flow, adjoint = np.zeros((3, len(traffic.first_in) - 1))
    return Loading(gradient, sold, length, toll, share, mean_paid, flow, adjoint, new_tree(traffic))


@kernel
def load_network(
    traffic: Traffic,
    origins: Ints,
    prices: Floats,
    temperature: float,
    tie_bias: float,
    loading: Loading,
) -> float:
    """Route the trips from some origins, and return their revenue.

    Args:
        traffic: The networks and all trips.
        origins: The numbers of the origins whose trips travel.
        prices: The toll of each item, and a zero for the dummy item.
        temperature: The logit temperature, in money. At zero, trips take their cheapest routes.
        tie_bias: How far choices lean towards paying more toll, in temperatures.
        loading: Receives the `gradient` and what is `sold`.
    """
    for item in range(len(prices)):
        loading.gradient[item] = 0.0
        loading.sold[item] = 0.0
    revenue = 0.0
    layer = -1
    factor = 0.0
    for origin in origins:
        if traffic.origin_layer[origin] != layer or traffic.origin_factor[origin] != factor:
            layer = traffic.origin_layer[origin]
            factor = traffic.origin_factor[origin]
            _set_lengths(traffic, layer, factor, prices, loading)
        settled = grow_tree(traffic, loading.length, origin, loading.tree)
        _forward_pass(traffic, settled, temperature, tie_bias, loading)
        revenue += _place_demand(traffic, origin, temperature, loading)
        _backward_pass(traffic, settled, temperature, loading)
    return revenue


@subroutine
def _set_lengths(
    traffic: Traffic, layer: int, factor: float, prices: Floats, loading: Loading
) -> None:
    """Set `toll` and `length` on the arcs of a layer, for trips with this factor on its costs."""
    first_arc = traffic.first_in[traffic.first_node[layer]]
    end_arc = traffic.first_in[traffic.first_node[layer + 1]]
    for arc in range(first_arc, end_arc):
        toll = prices[traffic.item[arc]]
        loading.toll[arc] = toll
        loading.length[arc] = traffic.cost[arc] * factor + _TOLL_WEIGHT * toll


@subroutine
def _forward_pass(
    traffic: Traffic, settled: int, temperature: float, tie_bias: float, loading: Loading
) -> None:
    """Set `share` and `mean_paid`, nearest node first. Clear `flow` and `adjoint`."""
    tree = loading.tree
    for rank in range(settled):
        node = tree.order[rank]
        cheapest = tree.parent_arc[node]
        arcs_in = range(traffic.first_in[node], traffic.first_in[node + 1])

        # Weigh each way into the node against the cheapest, whose weight is 1.
        total_weight = 0.0
        weighted_paid = 0.0
        for arc in arcs_in:
            tail = traffic.tail[arc]
            extra_cost = tree.distance[tail] + loading.length[arc] - tree.distance[node]
            if arc == cheapest:
                weight = 1.0
            elif extra_cost < (_CUTOFF + tie_bias) * temperature and tree.rank[tail] < rank:
                paid_on_cheapest = (
                    loading.mean_paid[traffic.tail[cheapest]] + loading.toll[cheapest]
                )
                toll_avoided = paid_on_cheapest - loading.mean_paid[tail] - loading.toll[arc]
                lean = max(-1.0, min(1.0, toll_avoided / (_FULL_BIAS_AT * temperature)))
                weight = math.exp(-extra_cost / temperature - tie_bias * lean)
            else:
                weight = 0.0
            loading.share[arc] = weight
            if weight:
                total_weight += weight
                weighted_paid += weight * (loading.mean_paid[tail] + loading.toll[arc])

        # Turn weights into shares. Most nodes have just one way in, and need no division.
        if total_weight > 1:
            for arc in arcs_in:
                loading.share[arc] /= total_weight
            weighted_paid /= total_weight
        loading.mean_paid[node] = weighted_paid
        loading.flow[node] = 0.0
        loading.adjoint[node] = 0.0


@subroutine
def _place_demand(traffic: Traffic, origin: int, temperature: float, loading: Loading) -> float:
    """Put the travellers from an origin on the `flow` of their destinations. Return their tolls."""
    revenue = 0.0
    for trip in range(traffic.first_trip[origin], traffic.first_trip[origin + 1]):
        node = traffic.destination[trip]
        travellers = traffic.demand[trip]
        over_budget = loading.tree.distance[node] - traffic.budget[trip]
        if over_budget > -_CUTOFF * temperature:
            if temperature == 0:
                continue
            at_home = 1 / (1 + math.exp(-over_budget / temperature))
            travellers *= 1 - at_home
            # A longer distance keeps more of them at home, and their tolls are lost.
            loading.adjoint[node] -= travellers * at_home * loading.mean_paid[node] / temperature
        if travellers:
            loading.flow[node] += travellers
            revenue += travellers * loading.mean_paid[node]
    return revenue


@subroutine
def _backward_pass(traffic: Traffic, settled: int, temperature: float, loading: Loading) -> None:
    """Pass `flow` and `adjoint` back towards the origin, and add to `sold` and `gradient`."""
    for rank in range(settled - 1, 0, -1):
        node = loading.tree.order[rank]
        flow = loading.flow[node]
        adjoint = loading.adjoint[node]
        if flow == 0 and adjoint == 0:
            continue
        for arc in range(traffic.first_in[node], traffic.first_in[node + 1]):
            share = loading.share[arc]
            if share == 0:
                continue
            tail = traffic.tail[arc]
            arc_flow = flow * share

            # Find the derivative of the revenue in the arc's length. On a tree arc, that length is
            # part of the node's distance. On a shared one, it shifts traffic to the other ways in.
            derivative = adjoint if arc == loading.tree.parent_arc[node] else 0.0
            if share < 1:
                above_mean = loading.mean_paid[tail] + loading.toll[arc] - loading.mean_paid[node]
                derivative -= arc_flow * above_mean / temperature
            loading.flow[tail] += arc_flow
            loading.adjoint[tail] += derivative

            # A higher toll earns more from those who stay, and makes the arc longer.
            item = traffic.item[arc]
            loading.sold[item] += arc_flow
            loading.gradient[item] += arc_flow + derivative
