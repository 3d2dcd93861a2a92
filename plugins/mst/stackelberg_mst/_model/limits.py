"""Tell when the rules on prices are only other costs of the rivals' red edges.

What the follower bears for a blue edge, its own cost and its price, is the edge's *total*. The best
total of a sold edge is a red cost. So a rule that is the same for all totals can be applied to the
red costs once, and `graph` does that. Any other leaves the game there a relaxation.
"""

import math

from stackelberg import Game, Network, Rules
from stackelberg.tolerances import NOISE
from stackelberg_mst._model.game import network_of


def common_ending(network: Network, rules: Rules) -> float | None:
    """Return what every allowed total has on top of whole ticks, or None if they differ."""
    tick = rules.tick
    if not tick or not network.items:
        return None
    pairs = zip(network.items, _own_costs(network), strict=True)
    totals = {cost + rules.ending.get(item, 0.0) for item, cost in pairs}
    least = min(totals)
    if any(abs(math.remainder(total - least, tick)) > NOISE * total for total in totals):
        return None
    return math.remainder(least, tick)


def lowest_total(network: Network, rules: Rules) -> float:
    """Return the lowest allowed total of any blue edge."""
    pairs = zip(network.items, _own_costs(network), strict=True)
    return min((cost + rules.lowest(item) for item, cost in pairs), default=0.0)


def why_limits_are_no_costs(game: Game) -> str | None:
    """Return why a spanning-tree game's rules cannot all be put as red costs, or None."""
    rules = game.rules
    network = network_of(game)
    if rules.relations:
        return "it cannot honour relations"
    if rules.tick and network.items and common_ending(network, rules) is None:
        return "it needs the edges' own costs and endings to differ by whole ticks"
    if rules.min_price:
        highest_floor = lowest_total(network, rules) * (1 + NOISE)
        for item, cost in zip(network.items, _own_costs(network), strict=True):
            # No price is below its ending, with or without a rule that says so.
            binds = rules.lowest(item) > rules.ending.get(item, 0.0) * (1 + NOISE)
            if binds and cost + rules.lowest(item) > highest_floor:
                return "it needs the same lowest price for every edge"
    return None


def _own_costs(network: Network) -> list[float]:
    links = network.arrays
    costs: list[float] = links.cost[links.priced].tolist()
    return costs
