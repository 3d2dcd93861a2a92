"""Values of time and toll factors, against a brute force that does not rewrite the game."""

import itertools
import random

import networkx as nx
import pytest

from stackelberg import InputError, read, solve

LINKS = "id,from,to,time (min),priced\nbridge,a,b,2,yes\nford,a,b,12,no\n"
OWN = "origin,destination,demand,value_of_time,toll_factor\na,b,100,0.3,1\na,b,10,1.5,3\n"
CLASSES = "class,VOT,toll factor\ncars,0.3,\ntrucks,1.5,3\n"


def brute_force(links, trips, tolls):
    """Return what tolls earn if each trip takes its cheapest simple path, and ties go our way."""
    graph = nx.MultiDiGraph()
    for name, tail, head, cost, priced, two_way in links:
        graph.add_edge(tail, head, key=name, cost=cost, toll=tolls[name] if priced else 0)
        if two_way:
            graph.add_edge(head, tail, key=name, **graph.edges[tail, head, name])
    earned = 0
    for origin, destination, demand, value, factor, budget in trips:
        options = [(budget, 0)]
        for path in nx.all_simple_edge_paths(graph, origin, destination):
            paid = factor * sum(graph.edges[edge]["toll"] for edge in path)
            options.append((value * sum(graph.edges[edge]["cost"] for edge in path) + paid, -paid))
        earned -= demand * min(options)[1]
    return earned


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_is_that_of_the_game_as_stated(files, seed):
    rng = random.Random(seed)
    ends = [(node, (node + 1) % 4) for node in range(4)]
    ends += [tuple(rng.sample(range(4), 2)) for _ in range(2)]
    links = [
        (f"L{k}", tail, head, rng.randint(0, 2) if k > 3 else rng.randint(2, 5), k > 3, k % 2 == 0)
        for k, (tail, head) in enumerate(ends)
    ]
    trips = [
        (
            *rng.sample(range(4), 2),
            rng.randint(1, 9),
            rng.choice([1, 2]),
            factor,
            rng.randint(6, 20),
        )
        for factor in (0, 1, 1, 2, 2)
    ]
    folder = files(
        links="id,from,to,cost,priced,two_way\n" + as_rows(links),
        trips="origin,destination,demand,value_of_time,toll_factor,budget\n" + as_rows(trips),
    )
    result = solve(read(folder).with_rules(tick=1, max_price=12))
    grid = itertools.product(range(13), repeat=2)
    best = max(brute_force(links, trips, {"L4": one, "L5": two}) for one, two in grid)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best))
    assert brute_force(links, trips, result.prices) == pytest.approx(best)


def as_rows(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    "tables",
    [
        {"trips": OWN},
        {
            "trips": OWN.replace("value_of_time", "VOT (€/h)")
            .replace("0.3", "18")
            .replace("1.5", "90")
        },
        {"classes": CLASSES, "trips": "class,o,d,demand\ncars,a,b,100\nTrucks,a,b,10\n"},
        {
            "classes": CLASSES.replace("class", "name").replace("VOT", "vot (S$)"),
            "trips": "origin,destination,type,demand\na,b,cars,100\na,b,trucks,10\n",
        },
        {
            "classes": CLASSES.replace("cars", "car"),
            "trips_cars": "o,d,demand\na,b,100\n",
            "Truck": "o,d,demand\na,b,10\n",
        },
        {"classes": CLASSES, "trips": "origin,destination,cars,trucks\na,b,100,10\n"},
        {"classes": CLASSES, "cars": ",a,b\na,0,100\nb,0,0\n", "trucks": ",a,b\na,0,10\nb,0,0\n"},
    ],
)
def test_each_way_to_state_classes(files, revenue, tables):
    # Cars would pay 3 and trucks 5, three times over. A toll of 3 earns 300 + 90.
    assert revenue(files(links=LINKS, **tables)) == 390


def test_a_value_per_hour_needs_costs_with_a_unit(files, revenue):
    trips = "origin,destination,Value of time per hour\na,b,6\n"
    folder = files(links=LINKS.replace("time (min)", "cost"), trips=trips)
    with pytest.raises(InputError, match="is per hour, but the links' costs state no unit"):
        read(folder)
    assert revenue(folder, columns={"Value of time per hour": "value_of_time"}) == 60


def test_the_value_for_all_fills_empty_cells(files, revenue, caplog):
    folder = files(links=LINKS, trips=OWN.replace("0.3", ""))
    assert revenue(folder, options={"value_of_time": 0.3}) == 390
    assert "row 2: the value of time is empty, and counts as 0.3" in caplog.text


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"trips": OWN.replace("value_of_time", "value_of_tme")}, "may be the value of time"),
        ({"trips": OWN.replace("toll_factor", "axle factor")}, "may be the toll factor"),
        ({"trips": OWN.replace("1.5", "-1")}, "row 3, column 'value_of_time': .*negative"),
        ({"classes": CLASSES, "trips": "class,o,d\nvans,a,b\n"}, "row 2: .* no class 'vans'"),
    ],
)
def test_faults_and_doubts(files, tables, message):
    with pytest.raises(InputError, match=message):
        read(files(links=LINKS, **tables))


def test_one_budget_for_all_is_refused_with_toll_factors(files, command):
    done = command("solve", files(links=LINKS, trips=OWN), "--budget", 5, status=2)
    assert "give trips.csv a column budget" in done.stderr
