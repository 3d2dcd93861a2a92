"""Revenue with blurred route choice, and its gradient in all tolls at once.

Traffic into a node splits over the arcs that lead there, with shares that fall exponentially in how
much dearer each way is than the cheapest. The *blur* is the extra cost that lowers a share by a
factor of e. As it goes to zero this is the true revenue, but above zero it shows how much traffic a
higher toll would drive away, and lets all tolls move together along the ridges that ties form.

The leader wins every true tie, but half of a blurred one. That would steer it away from tolls with
many ties, so a way that pays less is made to seem dearer by up to `loyalty` blurs.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg.kernels import kernel, subroutine
from stackelberg_stacksp._distances import Floats, Ints
from stackelberg_stacksp._traffic import KEEP, Traffic, Tree, grow, new_tree

_REACH = 9.0
"""A way that is this many blurs dearer than the cheapest gets no traffic."""


class Slopes(NamedTuple):
    """The outcome and the working memory of `find_slopes`."""

    gradient: Floats
    sold: Floats
    """For each item."""
    length: Floats
    toll: Floats
    share: Floats
    """For each arc."""
    paid: Floats
    """For each node, the mean toll of the traffic that arrives."""
    flow: Floats
    pull: Floats
    """For each node, how revenue changes with the cost of getting there."""
    tree: Tree


def new_slopes(traffic: Traffic, items: int) -> Slopes:
    gradient, sold = np.zeros((2, items + 1))
    length, toll, share = np.zeros((3, len(traffic.tail)))
    paid, flow, pull = np.zeros((3, len(traffic.first_in) - 1))
    return Slopes(gradient, sold, length, toll, share, paid, flow, pull, new_tree(traffic))


@kernel
def find_slopes(
    traffic: Traffic, origins: Ints, prices: Floats, blur: float, loyalty: float, work: Slopes
) -> float:
    """Set the gradient and the sales of the trips from these origins, and return their revenue."""
    for item in range(len(prices)):
        work.gradient[item] = work.sold[item] = 0.0
    for arc in range(len(traffic.tail)):
        work.toll[arc] = prices[traffic.item[arc]]
        work.length[arc] = traffic.cost[arc] + KEEP * work.toll[arc]
    revenue = 0.0
    for origin in origins:
        reached = grow(traffic, work.length, origin, work.tree)
        _split(traffic, reached, blur, loyalty, work)
        revenue += _load(traffic, origin, blur, work)
        _trace_back(traffic, reached, blur, work)
    return revenue


@subroutine
def _split(traffic: Traffic, reached: int, blur: float, loyalty: float, work: Slopes) -> None:
    tree = work.tree
    for rank in range(reached):
        node, total, paid = tree.order[rank], 0.0, 0.0
        best = tree.via[node]
        for arc in range(traffic.first_in[node], traffic.first_in[node + 1]):
            tail, share = traffic.tail[arc], 0.0
            extra = tree.distance[tail] + work.length[arc] - tree.distance[node]
            if arc == best:
                share = 1.0
            elif extra < (_REACH + loyalty) * blur and tree.rank[tail] < rank:
                less = (
                    work.paid[traffic.tail[best]]
                    + work.toll[best]
                    - work.paid[tail]
                    - work.toll[arc]
                )
                share = math.exp(-extra / blur - loyalty * max(-1.0, min(1.0, less / (4 * blur))))
            work.share[arc] = share
            if share:
                total, paid = total + share, paid + share * (work.paid[tail] + work.toll[arc])
        for arc in range(traffic.first_in[node], traffic.first_in[node + 1] * (total > 1)):
            work.share[arc] /= total
        work.paid[node], work.flow[node], work.pull[node] = paid / max(1.0, total), 0.0, 0.0


@subroutine
def _load(traffic: Traffic, origin: int, blur: float, work: Slopes) -> float:
    revenue = 0.0
    for trip in range(traffic.first_trip[origin], traffic.first_trip[origin + 1]):
        node, going = traffic.destination[trip], traffic.demand[trip]
        over = work.tree.distance[node] - traffic.budget[trip]
        if over > -_REACH * blur:
            stays = 1 / (1 + math.exp(-over / blur)) if blur else 1.0
            going *= 1 - stays
            work.pull[node] -= going * stays * work.paid[node] / blur if blur else 0.0
        if going:
            work.flow[node] += going
            revenue += going * work.paid[node]
    return revenue


@subroutine
def _trace_back(traffic: Traffic, reached: int, blur: float, work: Slopes) -> None:
    for rank in range(reached - 1, 0, -1):
        node = work.tree.order[rank]
        flow, pull = work.flow[node], work.pull[node]
        for arc in range(traffic.first_in[node], traffic.first_in[node + 1] if flow or pull else 0):
            if work.share[arc]:
                tail, traffic_on = traffic.tail[arc], flow * work.share[arc]
                change = pull * (arc == work.tree.via[node])
                if work.share[arc] < 1:
                    change -= (
                        traffic_on * (work.paid[tail] + work.toll[arc] - work.paid[node]) / blur
                    )
                work.flow[tail] += traffic_on
                work.pull[tail] += change
                work.sold[traffic.item[arc]] += traffic_on
                work.gradient[traffic.item[arc]] += traffic_on + change
