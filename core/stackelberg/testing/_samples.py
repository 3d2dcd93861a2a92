"""Draw seeded games of the core's followers, so varied that most leaders take some of them.

Plugins' tests rely on these games, so the seeds and the order of the draws must not change.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from random import Random

from stackelberg._followers.bundle_choice import BundleChoice
from stackelberg._followers.shortest_path import ShortestPath
from stackelberg._followers.spanning_tree import SpanningTree
from stackelberg._model.follower import Follower, Option
from stackelberg._model.game import Game
from stackelberg._model.network import Link, Network
from stackelberg._model.relations import Relation

_SIZES = [("{} 1", 4, 4), ("{} 2", 4, 5), ("large {}", 60, 150)]
"""For each size of game: the pattern of its names, and its numbers of items and followers."""


def sample_games() -> dict[str, Game]:
    """Return the games that `leader_checks` uses by default.

    They cover every class of follower in the core that picks an option, one that shows only its
    responses, and every rule. Each kind comes twice with 4 items, for brute force. It comes once
    more with 60 items and a name that begins with "large", for the checks of stopping and
    repeating.

    Returns:
        A new dictionary of the games by name. The games are the same on every call.

    Examples:
        >>> sample_games()["market 1"]
        <Game: 4 items, 4 followers>
    """
    return dict(_all_games())


@cache
def _all_games() -> dict[str, Game]:
    # Each takes a random generator, the items, and about how many followers to draw.
    kinds: dict[str, Callable[[Random, list[str], int], list[Follower]]] = {
        "trips": _trips,
        "tree": _tree_buyer,
        "market": _single_item_buyers,
        "one item each": partial(_single_item_buyers, liked=1),
        "separable market": _separable_buyers,
        "routes": _interval_buyers,
        "equal budgets": partial(_interval_buyers, least_budget=9),
        "bundles": _bundle_buyers,
        "mixed": _mixed,
    }
    all_games: dict[str, Game] = {}
    for pattern, item_count, count in _SIZES:
        items = [f"item {number}" for number in range(item_count)]
        games = {
            kind: Game(draw(Random(pattern + kind), items, count), items)
            for kind, draw in kinds.items()
        }
        market = games["market"]
        routes = games["routes"]
        capacities = dict.fromkeys(items, count // 10 + 2)
        games |= {
            "serve all": market.with_rules(serve_all=True),
            "unit capacities": routes.with_rules(capacities=dict.fromkeys(items, 1)),
            "capacities": routes.with_rules(capacities=capacities),
            "envy-free": routes.with_rules(capacities=capacities, envy_free=True),
            "trips with limits": games["trips"].with_rules(min_price=1, max_price=5),
            "market with ticks": market.with_rules(tick=0.4),
        }
        games |= _with_relations_or_endings(games, items)
        all_games |= {pattern.format(kind): game for kind, game in games.items()}
    return all_games


def _with_relations_or_endings(games: dict[str, Game], items: list[str]) -> dict[str, Game]:
    """Return some of these games with relations or endings, and with the rules that are rewritten.

    Each has one of those two rules, so a leader meets it only if it says that it honours them.
    """
    first, second, third, *_, last = items
    ordering = [Relation(first, "at least", second, plus=1), Relation(third, "at most", first, 0.9)]
    tied = [Relation(first, "equal", second), Relation(third, "equal", last, times=2, plus=-1)]
    return {
        "market with relations": games["market"].with_rules(
            relations=ordering, unit_cost=0.75, rival_price={last: 4}
        ),
        "trips with relations": games["trips"].with_rules(relations=tied, offer_all=True),
        "bundles with endings": games["bundles"].with_rules(
            ending=0.99, unit_cost={first: 1.25}, current_price={second: 3}, max_change=0.5
        ),
    }


def _ring_with_chords(rng: Random, items: list[str], nodes: int, most_cost: int) -> list[Link]:
    """Draw an unpriced ring, so that nobody is captive, and a priced link for each item."""
    links = [Link(node, (node + 1) % nodes, rng.randint(3, 12)) for node in range(nodes)]
    ends = [rng.sample(range(nodes), 2) for _ in items]
    for (tail, head), item in zip(ends, items, strict=True):
        links.append(Link(tail, head, rng.randint(0, most_cost), priced=True, id=item))
    return links


def _trips(rng: Random, items: list[str], count: int) -> list[Follower]:
    """Draw travellers between random nodes of one directed network."""
    network = Network(_ring_with_chords(rng, items, nodes=len(items) + 1, most_cost=2))
    ends = [rng.sample(network.nodes, 2) for _ in range(count)]
    return [ShortestPath(network, start, end, demand=rng.randint(1, 5)) for start, end in ends]


def _tree_buyer(rng: Random, items: list[str], _count: int) -> list[Follower]:
    """Draw one buyer of a spanning tree, whose priced links cost nothing but their prices."""
    links = _ring_with_chords(rng, items, nodes=len(items) // 2 + 2, most_cost=0)
    return [SpanningTree(Network(links, directed=False))]


def _single_item_buyers(
    rng: Random, items: list[str], count: int, liked: int = 2
) -> list[Follower]:
    """Draw customers who each buy at most one of the few items that they like."""
    likings = [rng.sample(items, liked) for _ in range(count)]
    valuations = [{item: rng.randint(2, 40) / 4 for item in liking} for liking in likings]
    return [BundleChoice(values, demand=rng.choice([0.5, 1, 3])) for values in valuations]


def _separable_buyers(rng: Random, items: list[str], count: int) -> list[Follower]:
    """Draw customers whose value of an item is a part of their own plus a part of the item's."""
    item_parts = {item: rng.randint(0, 3) for item in items}
    own_parts = [rng.randint(1, 9) for _ in range(count)]
    return [BundleChoice({item: own + item_parts[item] for item in items}) for own in own_parts]


def _interval_buyers(
    rng: Random, items: list[str], count: int, least_budget: int = 1
) -> list[Follower]:
    """Draw customers who each want one run of consecutive items, within a budget of up to 9."""
    intervals = [sorted(rng.sample(range(len(items) + 1), 2)) for _ in range(count)]
    return [
        BundleChoice({tuple(items[start:end]): rng.randint(least_budget, 9)})
        for start, end in intervals
    ]


def _bundle_buyers(rng: Random, items: list[str], count: int) -> list[Follower]:
    """Draw `count - 1` customers who each choose among bundles of one, two and three items."""
    followers: list[Follower] = []
    for _ in range(count - 1):
        values = {tuple(rng.sample(items, size)): size * rng.randint(1, 6) for size in (1, 2, 3)}
        followers.append(BundleChoice(values))
    return followers


def _mixed(rng: Random, items: list[str], count: int) -> list[Follower]:
    """Draw travellers, a buyer of a tree and opaque buyers of bundles, all for the same items."""
    half = count // 2
    return [
        *_trips(rng, items, half),
        *_tree_buyer(rng, items, half),
        *map(_Opaque, _bundle_buyers(rng, items, half)),
    ]


class _Opaque:
    """A follower that shows nothing but its responses."""

    def __init__(self, follower: Follower) -> None:
        self._respond = follower.respond

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        return self._respond(prices)
