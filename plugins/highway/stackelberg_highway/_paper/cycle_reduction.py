"""Reduce pricing a path to pricing a cycle on which customers accept either direction.

Source: Grigoriev et al., "Optimal Pricing of Capacitated Networks", 2009, Theorem 6, which shows
that the cycle is NP-hard even with free directions.

A new segment joins the two ends of the path. Each customer's other way round crosses it, so the
optimum stays the same as long as nobody can use that segment.

The paper gives the new segment no particular capacity. It adds a customer between the ends, with a
budget M above all others, to make the segment dear. That fails if the segment has room. Take
capacities 1 and 2, a customer of budget 2 on both segments, and one of budget 3 on the second. The
optimum is 4. On the cycle the extra customer can take the old path, and the first customer the new
segment, which earns M + 5 and not M + 4. So we give the new segment a capacity of 0, and add no
customer.
"""

from collections.abc import Hashable
from itertools import pairwise

import attrs

from stackelberg import Game, InputError, Link, Network
from stackelberg.plugins import located
from stackelberg_highway._model.customer import Customer
from stackelberg_highway._model.layout import layout_of
from stackelberg_highway._model.roads import roads_of


def path_to_cycle(game: Game) -> Game:
    """Close a highway game on a path into a game on a cycle that has the same optimum.

    A new segment of capacity 0 joins the path's two ends, and every customer accepts either
    direction. Prices for the path earn the same on the cycle, with the new segment closed.

    - Segments keep their ids, and customers their ids, budgets and demands.
    - Capacities, envy-freeness, unit costs and the rules on prices carry over. The new segment has
      no price limit.
    - A rival's segment is left out, and its price comes off the budgets.
    - The cycle always has a capacity. So demands must be whole, and `serve_all` cannot be kept.
    - Bundles that are runs of neighbouring items count as a path, with nodes numbered from 0. A
      follower among them is left out if it has no such run, which means that it can never pay.

    Args:
        game: A highway game on a path.

    Returns:
        The game on the cycle. Its last item is the new segment, named `LAST-FIRST` after its nodes.

    Raises:
        InputError: This is no highway game on a path, a demand is not a whole number, or the rule
            `serve_all` is in force.

    Examples:
        >>> import networkx as nx
        >>> from stackelberg import solve
        >>> from stackelberg_highway import Request, from_networkx
        >>> requests = [Request(0, 2, budget=2), Request(1, 2, budget=3)]
        >>> path = from_networkx(nx.path_graph(3), requests)
        >>> cycle = path_to_cycle(path)
        >>> cycle.rules.capacities
        {'2-0': 0.0}
        >>> cycle.followers[1].routes
        (('1-2',), ('2-0', '0-1'))
        >>> round(solve(path).revenue), round(solve(cycle).revenue)
        (4, 4)
    """
    layout = layout_of(game)
    if layout.shape != "path" or not layout.order:
        raise InputError(f"path_to_cycle needs a path, and this game has {layout.describe_shape()}")

    nodes: list[Hashable] = list(layout.roads.stops if layout.roads else range(len(game.items) + 1))
    links = []
    for segment, (tail, head) in zip(layout.order, pairwise(nodes), strict=True):
        links.append(Link(tail, head, priced=True, id=segment))
    links.append(Link(nodes[-1], nodes[0], priced=True))
    network = Network(links, directed=False)
    new_segment = network.items[-1]

    customers = []
    for customer, route, budget, demand in layout.all_wants:
        if layout.is_interval(route):
            start = layout.start_of(route)
            both_ways = roads_of(network).between(nodes[start], nodes[start + len(route)])
            customers.append(Customer(network, both_ways, budget, demand, id=game.ids[customer]))

    with located("the cycle needs a segment of capacity 0"):
        capacities = game.rules.capacities | {new_segment: 0}
        rules = attrs.evolve(game.rules, capacities=capacities, rival_price={})
        return Game(customers, [*game.items, new_segment], rules)
