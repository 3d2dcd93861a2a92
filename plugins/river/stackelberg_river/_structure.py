"""What kind of river game a game is, judged without any numerical library."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator

from stackelberg import BundleChoice, Game
from stackelberg.tolerances import NOISE

Valuations = dict[str, float]


def why_not_river(game: Game) -> str | None:
    for name, follower in zip(game.ids, game.followers, strict=True):
        if not isinstance(follower, BundleChoice):
            return f"follower {name!r} does not choose from a list of valued items"
        if any(len(bundle.items) > 1 for bundle in follower.bundles):
            return f"follower {name!r} can buy several items at once"
    return None


def net_values(client: BundleChoice, with_zeros: bool) -> Valuations:
    """What the client would pay for each item, net of any rival's offer."""
    values: Valuations = {}
    rival = max([bundle.value for bundle in client.bundles if not bundle.items], default=0.0)
    for bundle in client.bundles:
        net = bundle.value - rival
        useful = net > 0 or (net == 0 and with_zeros)
        if useful and bundle.items and net > values.get(bundle.items[0], -1):
            values[bundle.items[0]] = net
    return values


def each_valuation(game: Game) -> Iterator[Valuations]:
    """A client without demand values nothing. A zero matters only where all must be served."""
    for client, demand in zip(game.followers, game.demands, strict=True):
        assert isinstance(client, BundleChoice)
        yield net_values(client, game.rules.serve_all) if demand else {}


def valuations(game: Game) -> list[Valuations]:
    return list(each_valuation(game))


def uniform_factor(game: Game) -> float:
    """The least of Theorem 2's m and Theorem 3's 1 + ln D, with the smallest demand as D's unit."""
    clients = valuations(game)
    demands = [demand for demand, values in zip(game.demands, clients, strict=True) if values]
    if not demands:
        return 1.0
    items = len({item for values in clients for item in values})
    return min(items, len(demands), 1 + math.log(math.fsum(demands) / min(demands)))


def assignments(game: Game) -> float:
    """The base-10 logarithm of the number of ways to assign clients to items."""
    unserved = 0 if game.rules.serve_all else 1
    return math.fsum(math.log10(max(1, len(values) + unserved)) for values in valuations(game))


def common_favourite(game: Game) -> str | None:
    """If costs are separable, return the item with the least cost; otherwise None.

    Costs are separable if each item is worth a fixed amount less than the favourite to every
    client, and is missing only where that leaves nothing.
    """
    clients: list[Valuations] = []
    for values in filter(None, each_valuation(game)):
        if clients and values.keys().isdisjoint(clients[0]):
            return None  # This settles most large markets at once.
        clients.append(values)
    if not clients:
        return None
    keenest = max(clients, key=lambda values: max(values.values()))
    favourite = max(keenest, key=keenest.__getitem__)
    top, slack = keenest[favourite], NOISE * keenest[favourite]
    tops, counts = [], Counter[str]()
    for values in clients:
        own = values.get(favourite, math.nan)
        tops.append(own)
        for item, value in values.items():
            if not abs((own - value) - (top - keenest.get(item, math.nan))) <= NOISE * own:
                return None
            counts[item] += value > 2 * slack
    tops.sort()
    for item, value in keenest.items():
        if len(tops) - bisect_right(tops, top - value + 3 * slack) > counts[item]:
            return None
    return favourite
