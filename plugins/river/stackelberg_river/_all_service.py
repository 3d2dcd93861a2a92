"""Theorem 8: an n-approximation when all n clients must be served.

For each client, find the prices that make it pay the most while everyone is served, and keep those
of the client who pays most in total. The paper's tariffs can be negative, so here they stop at
zero, and items that the client cannot reach are free. Its binary search is replaced by a formula:
the client must be left the largest surplus that any other client, who has only its items, forces on
it. The cost is one pass over each pair of clients of whom one has all of the other's items.
"""

import math
from collections import Counter, defaultdict

from stackelberg import Run
from stackelberg.tolerances import ROUNDING, TIE
from stackelberg_river._structure import Valuations, valuations


def all_service(run: Run) -> None:
    game = run.game
    clients = valuations(game)
    popularity = Counter(item for values in clients for item in values)
    by_rarest_item: dict[str, list[Valuations]] = defaultdict(list)
    for values in filter(None, clients):
        by_rarest_item[min(values, key=popularity.__getitem__)].append(values)
    most = 0.0
    stakes = [margin * demand for margin, demand in zip(run.margins, game.demands, strict=True)]
    prices = dict.fromkeys(game.items, 0.0)
    order = sorted(range(len(clients)), key=lambda client: -stakes[client])
    for client in order:
        own, demand = clients[client], game.demands[client]
        if run.stopped() or stakes[client] <= most:
            break
        rivals = (x for item in own for x in by_rarest_item[item] if x.keys() <= own.keys())
        forcing = max(rivals, key=lambda other: min(own[item] - other[item] for item in other))
        surplus = min(own[item] - forcing[item] for item in forcing)
        # A rich client's margin and surplus nearly cancel, so the bound allows for their rounding.
        stakes[client] = (run.margins[client] * (1 + ROUNDING) - surplus) * demand
        if (run.margins[client] - surplus) * demand > most:
            most = (run.margins[client] - surplus) * demand
            charged = {item: max(0.0, value - surplus) for item, value in own.items()}
            prices = dict.fromkeys(game.items, 0.0) | charged
            # Rounding must not push the forcing client's item past what it will pay.
            for item, value in forcing.items():
                if own[item] - value == surplus:
                    prices[item] = value
    run.offer(prices, most)
    run.bound(max(most, math.fsum(stakes) * (1 + TIE)))
