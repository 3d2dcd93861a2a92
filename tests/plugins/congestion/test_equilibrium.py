"""The solver finds the user equilibrium, and the gap that it reports is true."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import attrs
import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, minimize

import stackelberg
from stackelberg import InputError, Link, Network, UnprovenResponseError
from stackelberg_congestion import Trips, UserEquilibrium
from stackelberg_congestion._assignment import trees
from stackelberg_congestion._model import responses


def braess():
    """Of 4,000 cars, x take 10 + x / 100 on two links. Two links take 55, and the cut nothing."""
    links = [
        Link("s", "a", 10),
        Link("a", "t", 55),
        Link("s", "b", 55),
        Link("b", "t", 10),
        Link("a", "b", 0, priced=True, id="cut"),
    ]
    capacity = [1000, None, None, 1000, None]
    cars = Trips(["s"], ["t"], [4000])
    return UserEquilibrium(Network(links), [cars], capacity=capacity, b=1, power=1)


def bridge(*classes, **changes):
    """A tolled bridge takes 10 plus one for every 100 cars, and the way round takes 20."""
    roads = Network([Link("a", "b", 10, priced=True, id="bridge"), Link("a", "b", 20)])
    fields = {"capacity": [1000, None], "b": 1, "power": 1} | changes
    return UserEquilibrium(roads, classes or [Trips(["a"], ["b"], [1500])], **fields)


@pytest.mark.parametrize(
    ("toll", "on_cut", "minutes"), [(0, 4000, 100), (15, 2000, 95), (25, 0, 85), (None, 0, 85)]
)
def test_braess_cut_slows_everyone(toll, on_cut, minutes):
    assignment = braess().assign({"cut": toll})
    around = (4000 - on_cut) / 2
    expected = [on_cut + around, around, around, on_cut + around, on_cut]
    assert assignment.flows == pytest.approx(expected, abs=1e-4)
    assert assignment.least_costs[0] == pytest.approx([minutes])
    assert assignment.travel_time == pytest.approx(4000 * minutes - (toll or 0) * on_cut)


def test_sioux_falls_has_its_published_potential(public_data):
    game = stackelberg.read(public_data / "roads" / "SiouxFalls", options={"congestion": True})
    assignment = game.followers[0].assign(dict.fromkeys(game.items, 0.0))
    assert assignment.potential == pytest.approx(4_231_335.287, abs=1e-3)


def random_traffic(seed, nodes=5, classes=3, scale=1, powers=(1, 2.5, 4), spread=2.0):
    """Return traffic with all that a network and its classes can have, and prices for it."""
    rng = random.Random(seed)
    # A ring that is open to all joins the nodes, and one more node is a zone.
    ends = [(node, (node + 1) % nodes) for node in range(nodes)] + [("z", 0), (2, "z")]
    optional = range(len(ends), len(ends) + nodes)
    ends += [(rng.randrange(nodes), rng.randrange(nodes)) for _ in optional]
    links = [Link(*pair, rng.randint(0, 4), rng.random() < 0.4) for pair in ends]
    trips = []
    for _ in range(classes):
        trips.append(
            Trips(
                rng.choices([*range(nodes), "z"], k=3),
                rng.choices([*range(nodes), "z"], k=3),
                [scale * rng.choice([0, 1e-9, 1, 2, 4, 5]) for _ in range(3)],
                budgets=[rng.choice([None, None, rng.randint(0, 20)]) for _ in range(3)],
                value_of_time=1 + spread * rng.random(),
                toll_factor=rng.choice([0, 1, 1, 2.5]),
                closed=[link for link in optional if rng.random() < 0.2],
            )
        )
    traffic = UserEquilibrium(
        Network(links),
        trips,
        capacity=[rng.choice([None, 1, 2, 3]) for _ in links],
        power=[rng.choice([0, *powers, *powers]) for _ in links],
        zones=["z"],
        two_way=[link for link in range(len(links)) if rng.random() < 0.4],
        fixed_tolls=[rng.choice([0, 0, 0, 1.5]) for _ in links],
    )
    return traffic, {item: rng.randint(0, 4) for item in traffic.items}


class ListedRoutes:
    """The same model over a list of every route, which shares no code with the solver."""

    def __init__(self, traffic, prices):
        links = traffic.network.links
        self.traffic = traffic
        self.link_of = [*range(len(links)), *traffic.two_way]
        graph = nx.MultiDiGraph()
        for arc, position in enumerate(self.link_of):
            ends = links[position].tail, links[position].head
            graph.add_edge(*(ends if arc < len(links) else reversed(ends)), key=arc)
        fixed = traffic.fixed_tolls or [0] * len(links)
        money = np.array([prices.get(links[at].id, 0) + fixed[at] for at in self.link_of])
        self.demands = []
        rows = []  # The trip, the arcs used, and the cost besides time.
        for trips in traffic.trips:
            budgets = trips.budgets or [None] * len(trips.demands)
            columns = trips.origins, trips.destinations, trips.demands, budgets
            for origin, destination, demand, budget in zip(*columns, strict=True):
                trip = len(self.demands)
                self.demands.append(demand)
                for used in self._routes(graph, origin, destination, trips.closed):
                    rows.append(
                        (trip, used, money @ used * trips.toll_factor / trips.value_of_time)
                    )
                if budget is not None:
                    rows.append((trip, np.zeros(len(money)), budget / trips.value_of_time))
        self.trip, self.uses, self.besides = map(np.array, zip(*rows, strict=True))

    def _routes(self, graph, origin, destination, closed):
        for route in nx.all_simple_edge_paths(graph, origin, destination):
            arcs = [arc for _, _, arc in route]
            crosses_zone = any(tail in self.traffic.zones for tail, _, _ in route[1:])
            if not crosses_zone and not any(self.link_of[arc] in closed for arc in arcs):
                yield np.bincount(arcs, minlength=len(self.link_of))
        if origin == destination:  # Older versions of networkx list no empty path.
            yield np.zeros(len(self.link_of))

    def times_and_integrals(self, flows):
        times = []
        integrals = []
        for flow, at in zip(np.maximum(flows, 0), self.link_of, strict=True):
            free = self.traffic.network.links[at].cost
            capacity = self.traffic.capacity[at]
            power = self.traffic.power[at]
            delay = free * self.traffic.b[at] * (flow / capacity) ** power if capacity else 0
            times.append(free + delay)
            integrals.append(flow * (free + delay / (power + 1)))
        return np.array(times), sum(integrals)

    def least_costs(self, flows):
        costs = self.uses @ self.times_and_integrals(flows)[0] + self.besides
        return np.array([costs[self.trip == trip].min() for trip in range(len(self.demands))])

    def least_potential(self):
        def potential(loads):
            times, integral = self.times_and_integrals(loads @ self.uses)
            return integral + self.besides @ loads, self.uses @ times + self.besides

        of_trip = np.equal.outer(np.arange(len(self.demands)), self.trip).astype(float)
        return minimize(
            potential,
            (self.demands / of_trip.sum(axis=1))[self.trip],
            jac=True,
            method="SLSQP",
            bounds=[(0, None)] * len(self.trip),
            constraints=LinearConstraint(of_trip, self.demands, self.demands),
            options={"ftol": 1e-11, "maxiter": 500},
        ).fun


@pytest.mark.parametrize("seed", range(25))
def test_agrees_with_a_solver_over_all_routes(seed):
    traffic, prices = random_traffic(seed)
    traffic.assign(dict.fromkeys(prices, 1.0))  # So the next answer starts from other flows.
    listed = ListedRoutes(traffic, prices)
    least_potential = listed.least_potential()
    for assignment in traffic.assign(prices), traffic.assign(prices, afresh=True):
        assert assignment.potential == pytest.approx(least_potential, abs=1e-6)
        costs = zip(assignment.least_costs, traffic.trips, strict=True)
        in_time = np.concatenate([cost / trips.value_of_time for cost, trips in costs])
        wanted = np.array(listed.demands) > 0
        assert in_time[wanted] == pytest.approx(listed.least_costs(assignment.flows)[wanted])

    basket = traffic.buy(prices)
    paid = sum(prices[item] * units for item, units in basket.quantities.items())
    borne = np.concatenate(assignment.least_costs) @ listed.demands
    assert basket.cost + paid == pytest.approx(borne)
    assert np.concatenate(assignment.tolls_paid).sum() == pytest.approx(paid)
    assert np.concatenate(assignment.time_spent).sum() == pytest.approx(assignment.travel_time)


@pytest.mark.parametrize("seed", range(10))
def test_the_gap_of_unsettled_flows_is_true(seed):
    traffic, prices = random_traffic(seed, classes=5)
    solver = traffic._solver()
    solver.settle(np.array(list(prices.values()), float), 1e-10, rounds=0)
    listed = ListedRoutes(traffic, prices)
    times, integral = listed.times_and_integrals(solver.flow)
    borne = solver.flow @ times + solver.potential() - integral
    excess = borne - listed.least_costs(solver.flow) @ listed.demands
    assert solver.relative_gap == pytest.approx(excess / (solver.flow @ times), abs=1e-12)


@pytest.mark.parametrize(
    "hardship",
    [
        {"scale": 100, "nodes": 20},
        {"powers": [16], "nodes": 20},
        {"classes": 60, "nodes": 12},
        {"classes": 30, "spread": 1e-4},
    ],
    ids=["jammed", "steep", "many classes", "classes nearly alike"],
)
def test_hard_networks_settle(hardship):
    for seed in range(15):
        traffic, prices = random_traffic(seed, **hardship)
        huge = {item: 1e9 if price > 2 else price for item, price in prices.items()}
        assert traffic.assign(prices).relative_gap <= 1e-10
        assert traffic.assign(huge).relative_gap <= 1e-10


def test_trees_that_share_memory_give_the_same_equilibrium(monkeypatch):
    traffic, prices = random_traffic(1, nodes=12, classes=20)
    expected = traffic.assign(prices).potential
    for most in 200, 1:  # A slot for each origin, and one for all.
        monkeypatch.setattr(trees, "_MOST_KEPT_NODES", most)
        assert attrs.evolve(traffic).assign(prices).potential == pytest.approx(expected, rel=1e-9)


def test_single_rounds_approach_the_equilibrium():
    traffic, prices = random_traffic(2, nodes=12, classes=8)
    tolls = np.array(list(prices.values()), float)
    solver = traffic._solver()
    assert all(solver.advance(tolls) for _ in range(20))
    assert solver.potential() == pytest.approx(traffic.assign(prices).potential)
    assert solver.copy().settle(tolls, 1e-9, rounds=0)


def test_a_huge_toll_that_all_pay_does_not_hide_the_gap():
    links = [Link("s", "a", 1, priced=True), Link("a", "t", 10), Link("a", "t", 20)]
    cars = Trips(["s"], ["t"], [1500])
    traffic = UserEquilibrium(Network(links), [cars], capacity=[None, 500, None], b=1)
    assert traffic.assign({"s-a": 1e12}).flows == pytest.approx([1500, 500, 1000], rel=1e-9)


def test_a_trip_may_have_very_many_routes():
    links = [Link("a", "b", 1 + position / 1000) for position in range(300)]
    traffic = UserEquilibrium(Network(links), [Trips(["a"], ["b"], [3000])], capacity=5)
    assert np.ptp(traffic.assign({}).times) < 1e-6


def test_those_in_a_hurry_take_the_bridge():
    slow = Trips(["a"], ["b"], [1000], value_of_time=1)
    fast = Trips(["a"], ["b"], [300], value_of_time=3, toll_factor=2)
    assignment = bridge(slow, fast).assign({"bridge": 4})
    assert assignment.flows == pytest.approx([600, 700])
    assert np.concatenate(assignment.tolls_paid) == pytest.approx([300 * 4, 300 * 8])
    assert assignment.quantities == pytest.approx({"bridge": 300 + 2 * 300})


def test_at_the_margin_part_of_the_demand_stays_home():
    assignment = bridge().with_budget(17).assign({"bridge": 4})
    assert assignment.travellers[0] == pytest.approx([300])
    assert assignment.least_costs[0] == pytest.approx([17])


def test_a_link_that_is_not_offered_is_closed_to_the_exempt_too():
    traffic = bridge(Trips(["a"], ["b"], [900]), Trips(["a"], ["b"], [50], toll_factor=0))
    assert traffic.assign({"bridge": 0}).flows.tolist() == [950, 0]
    assert traffic.assign({"bridge": 99}).flows.tolist() == [50, 900]
    assert traffic.assign({}).flows.tolist() == [0, 950]
    assert traffic.buy({"bridge": math.inf}).equilibrium.travel_time == 950 * 20


def test_revenue_is_refused_if_closing_a_link_without_a_cap_strands_the_exempt():
    buses = Trips(["a"], ["b"], [50], toll_factor=0, closed=[1], name="buses")
    cars = Trips(["a"], ["b"], [900], budgets=30)
    with pytest.raises(InputError, match="'buses' is exempt, but needs a link whose toll has no"):
        stackelberg.solve(stackelberg.Game([bridge(cars, buses)]))
    game = stackelberg.Game([bridge(cars, attrs.evolve(buses, closed=()))])
    assert game.followers[0].why_unsolvable(game) is None


def test_a_price_for_an_unknown_link_is_refused():
    with pytest.raises(InputError, match="'Bridge' is not a priced link"):
        bridge().assign({"Bridge": 3})


def test_a_vehicle_fills_the_road_as_its_pce_but_has_its_own_toll_and_budget():
    # 400 lorries, as 800 cars, take 18 minutes. With the toll that comes to their budget.
    traffic = bridge(Trips(["a"], ["b"], [600], toll_factor=3, pce=2, closed=[1])).with_budget(24)
    assignment = traffic.assign({"bridge": 2}, afresh=True)
    assert assignment.flows == pytest.approx([800, 0])
    assert assignment.travel_time == pytest.approx(800 * 18)
    assert assignment.quantities["bridge"] == pytest.approx(400 * 3)
    by_trip = assignment.travellers, assignment.tolls_paid, assignment.time_spent
    assert [figure[0][0] for figure in by_trip] == pytest.approx([400, 400 * 6, 400 * 18])
    assert assignment.least_costs[0] == pytest.approx([24])


def test_a_trip_that_is_left_without_a_route_is_named():
    traffic = bridge(Trips(["a"], ["b"], [9], closed=[1], name="vans"))
    assert traffic.buy({"bridge": math.inf}) is None
    with pytest.raises(InputError, match="from 'a' to 'b' of class 'vans' has no route over"):
        traffic.assign({})
    assert traffic.why_captive().endswith("of class 'vans' has no toll-free route")
    assert traffic.with_budget(50).assign({}).travellers[0].tolist() == [0]


@pytest.mark.parametrize("trips", [[], [Trips([], [], [])], [Trips(["a", "b"], ["a"] * 2, [5, 0])]])
def test_no_traffic_is_an_equilibrium(trips):
    assert attrs.evolve(bridge(), trips=trips).buy({"bridge": 1}) == (0, {}, (0, 0))


def test_baskets_depend_on_the_prices_alone_in_any_thread():
    traffic, prices = random_traffic(3, nodes=12, classes=8)
    lists = [{item: price + step for item, price in prices.items()} for step in range(10)]
    expected = [attrs.evolve(traffic).buy(each) for each in lists]

    def ask(each):
        traffic.assign(each)
        return traffic.buy(each)

    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(ask, lists * 2)) == expected * 2


def test_flows_that_have_not_settled_are_no_answer(monkeypatch):
    with pytest.raises(UnprovenResponseError, match="too large to compute"):
        bridge(capacity=1, power=500).buy({"bridge": 1})
    monkeypatch.setattr("stackelberg_congestion._assignment.solver.balance", lambda *_: None)
    with pytest.raises(UnprovenResponseError, match="relative gap stays at"):
        bridge().buy({"bridge": 1})
    monkeypatch.setattr(responses, "abandoned", lambda: True)
    with pytest.raises(UnprovenResponseError, match="the solve ended"):
        bridge().buy({"bridge": 1})


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("blind to tolls", "off that of the cheapest ones"),
        ("loses traffic", "do not carry the demand"),
    ],
)
def test_no_figure_comes_from_flows_that_the_solver_wrongly_calls_settled(
    monkeypatch, fault, message
):
    settle = responses.Solver.settle

    def faulty(solver, tolls, *others):
        reached = settle(solver, tolls * (fault != "blind to tolls"), *others)
        if fault == "loses traffic":
            solver.flow *= 0.999
        return reached

    monkeypatch.setattr(responses.Solver, "settle", faulty)
    with pytest.raises(UnprovenResponseError, match=message):
        stackelberg.evaluate(stackelberg.Game([bridge()]), {"bridge": 4})
