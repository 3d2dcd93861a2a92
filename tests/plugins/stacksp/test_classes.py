"""Two-way links, classes and modes, against brute force on networks that have none of them."""

import random
from types import SimpleNamespace

import attrs
import numpy as np
import pytest
from matplotlib.figure import Figure

import oracle
import tiny
from stackelberg import (
    Bundle,
    BundleChoice,
    Game,
    Link,
    Network,
    ShortestPath,
    evaluate,
    plots,
    plugins,
    solve,
)
from stackelberg_stacksp._menus import listing
from stackelberg_stacksp._search.logit_loading import load_network, new_loading
from stackelberg_stacksp._search.traffic import traffic_of

ITEMS = ("a", "b", "c")


def routes_as_bundles(ways, origin, destination, demand, budget):
    """A customer with the trip's options, at costs that are shifted to make them values."""
    network = SimpleNamespace(links=ways, directed=True)  # Here two links may share an item.
    trip = SimpleNamespace(network=network, origin=origin, destination=destination, budget=budget)
    options = list(oracle._routes(trip))
    fallback = min(sum(costs) for costs, items in options if not items)
    values = [(items, fallback - sum(costs)) for costs, items in options if items]
    return BundleChoice([Bundle(items, value) for items, value in values if value >= 0], demand)


def games(seed, trip_count=6):
    """A game with two-way links, classes and modes, and the same as a game of bundles."""
    rng = random.Random(seed)
    nodes = rng.randint(3, 6)
    links = tiny.network(rng, nodes, True, ITEMS).links
    both_ways = {link for link in links if rng.random() < 0.6}
    modes = [links, [link for link in links if link.id != "a"]]
    networks = [
        Network(mode).with_two_way(at for at, link in enumerate(mode) if link in both_ways)
        for mode in modes
    ]
    trips = []
    customers = []
    for _ in range(trip_count):
        mode = rng.choice([0, 0, 1])
        factor = rng.choice([1, 1, 0.5, 3])
        ends = rng.sample(range(nodes), 2)
        demand = rng.choice([1, 2, 3.5])
        budget = rng.choice([None, None, 9])
        trips.append(ShortestPath(networks[mode].scaled(factor), *ends, demand, budget=budget))
        ways = list(modes[mode])
        ways += [attrs.evolve(x, tail=x.head, head=x.tail) for x in ways if x in both_ways]
        ways = [attrs.evolve(link, cost=link.cost * factor) for link in ways]
        customers.append(routes_as_bundles(ways, *ends, demand, budget))
    return Game(trips, ITEMS), Game(customers, ITEMS)


@pytest.mark.parametrize("seed", range(30))
def test_the_evaluator_and_the_loading_find_the_true_revenue(seed):
    game, plain = games(seed)
    traffic = traffic_of(game, list(range(len(game.followers))))
    loading = new_loading(traffic, len(ITEMS))
    rng = np.random.default_rng(seed)
    for tolls in rng.integers(0, 6, (5, 3)).astype(float):
        prices = dict(zip(ITEMS, tolls.tolist(), strict=True))
        revenue = pytest.approx(oracle.revenue(plain, prices))
        assert evaluate(game, prices).revenue == revenue
        origins = rng.permutation(len(traffic.origin_node))
        assert load_network(traffic, origins, np.append(tolls, 0), 0.0, 0.0, loading) == revenue


@pytest.mark.parametrize("leader", ["auto", "reduced-graph", "milp"])
@pytest.mark.parametrize("seed", range(6))
def test_exact_leaders_prove_the_optimum(leader, seed):
    game, plain = games(seed)
    result = solve(game, leader, jobs=1)
    assert result.status == "optimal"
    assert result.revenue == pytest.approx(oracle.optimum(plain), rel=1e-4)


def test_networks_that_had_to_make_way_are_prepared_again(monkeypatch):
    monkeypatch.setattr(listing, "_BYTES_FOR_NETWORKS", 0)
    game, plain = games(1, trip_count=10)
    assert solve(game, "reduced-graph").revenue == pytest.approx(oracle.optimum(plain), rel=1e-4)


def test_the_road_search_prices_several_classes():
    game, plain = games(1, trip_count=10)
    result = solve(game, "road-search", options={"iterations": 6000})
    assert 0.95 * oracle.optimum(plain) < result.revenue <= oracle.optimum(plain) + 1e-6


def test_networks_with_costs_in_proportion_share_a_layer():
    roads = Network([Link(0, 1, 0.1, True), Link(0, 1, 0.7), Link(1, 2, 0.3)])
    saved = Network(roads.scaled(1 / 3).links)
    other = Network([*roads.links[:2], Link(1, 2, 0.4)])
    trips = [ShortestPath(network, 0, 2) for network in (roads, roads.scaled(7), saved, other)]
    traffic = traffic_of(Game(trips), [0, 1, 2, 3])
    assert traffic.origin_layer.tolist() == [0, 0, 0, 1]
    assert traffic.origin_factor == pytest.approx([1 / 3, 1, 7, 1])


def test_gates_add_no_routes_to_a_menu():
    tolled = [Link(node, node + 1, 0, True) for node in range(8)]
    roads = Network([*tolled, Link(8, 0, 50)]).with_two_way(range(8))
    (menu,) = listing.trip_menus(Game([ShortestPath(roads, 8, 0)]), [0], 100, lambda: False)
    assert menu.costs.tolist() == [50, 0]


def test_one_map_shows_all_classes_and_no_gates():
    links = [Link("x", "y", 1, True, "bridge"), Link("y", "x", 9), Link("y", "z", 1, True, "lane")]
    cars = Network(links[:2]).with_two_way([0])
    buses = Network(links).with_two_way([0])
    trips = [
        ShortestPath(cars, "y", "x", 10),
        ShortestPath(cars.scaled(2), "y", "x", 5),
        ShortestPath(buses, "y", "z", 3, budget=4),
    ]
    game = Game(trips)
    ax = Figure().subplots()
    plots.picture(game, evaluate(game, {"bridge": 8, "lane": 2}), ax)
    texts = [text.get_text() for text in ax.texts]
    assert sorted(filter(None, texts)) == ["bridge\n8 \u00d7 15", "lane\n2 \u00d7 3", "x", "y", "z"]
    assert texts.count("") == 1  # Only the one-way link has an arrowhead.


def test_the_road_search_sees_a_gated_link_as_two_arcs():
    roads = Network([Link(0, 1, 2, True), Link(1, 0, 9)]).with_two_way([0])
    traffic = traffic_of(Game([ShortestPath(roads, 1, 0)]), [0])
    tails = [roads.nodes[node] for node in traffic.tail]
    assert sorted(zip(tails, traffic.cost, strict=True)) == [(0, 2), (1, 2), (1, 9)]


def test_the_road_search_suits_a_city_in_which_every_trip_has_its_own_class():
    city = tiny.generate("grid", rows=25, columns=25, trips=1000, tolled=0.06)
    own = [
        attrs.evolve(trip, network=trip.network.scaled(1 + number / 1000))
        for number, trip in enumerate(city.followers)
    ]
    assert plugins.leader("road-search").suits(Game(own))


@pytest.mark.parametrize("leader", ["reduced-graph", "roch"])
def test_a_trip_may_start_at_a_node_that_looks_like_a_gate(leader):
    ramps = [Link(*ends) for ends in ("ux", "vx", "yu", "yv")]
    roads = Network([*ramps, Link("x", "y", 1, True)])
    assert solve(Game([ShortestPath(roads, "x", "v", budget=5)]), leader).revenue == 4
