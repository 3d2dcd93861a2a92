"""Seats and a price for each direction."""

import random
from itertools import pairwise
from types import SimpleNamespace

import networkx as nx
import pytest

import rationing
import stackelberg
from stackelberg import InputError, Rules

NAMED = "id,from,to,seats\nx,A,B,4\ny,C,B,5\n"
RING = "id,from,to\nx,A,B\ny,B,C\nz,C,A\n"
BOTH_WAYS = "entry,exit,budget\nA,C,9\nC,A,4\n"


def read(folder, customers, segments):
    (folder / "customers.csv").write_text(customers)
    (folder / "segments.csv").write_text(segments)
    return stackelberg.read(folder, options={"per_direction": True})


def random_line(shape, seed, most_demand=2):
    """Two tables, and what `rationing` needs of the same game, worked out without the reader."""
    rng = random.Random(f"{shape} {seed}")
    graph = {
        "path": nx.path_graph(4),
        "tree": nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4)]),
        "ring": nx.cycle_graph(4),
    }[shape]
    segments = ["from,to,seats"]
    seats = {}
    for position, edge in enumerate(graph.edges):
        tail, head = rng.sample(edge, 2) if position else edge  # Clockwise is from 0 to 1.
        seats[tail, head] = seats[head, tail] = rng.randint(1, 3)
        segments.append(f"{tail},{head},{seats[tail, head]}")
        if rng.random() < 0.4:
            seats[head, tail] = rng.randint(0, 3)
            segments.append(f"{head},{tail},{seats[head, tail]}")

    customers = ["entry,exit,budget,demand,direction"]
    followers = []
    for _ in range(5):
        entry, exit = rng.sample(list(graph), 2)
        paths = list(nx.all_simple_paths(graph, entry, exit))
        direction = rng.choice(["cw", "ccw", "either", "either"]) if shape == "ring" else ""
        if direction in ("cw", "ccw"):
            paths = [path for path in paths if (path[1] == (entry + 1) % 4) == (direction == "cw")]
        routes = [list(pairwise(path)) for path in paths]
        follower = SimpleNamespace(
            routes=routes, budget=rng.randint(1, 9), demand=rng.randint(1, most_demand)
        )
        followers.append(follower)
        customers.append(f"{entry},{exit},{follower.budget},{follower.demand},{direction}")
    tables = "\n".join(customers), "\n".join(segments)
    return tables, followers, seats


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rule", ["capacities", "envy_free", "none"])
@pytest.mark.parametrize("shape", ["path", "tree", "ring"])
def test_the_optimum_is_that_of_brute_force(tmp_path, shape, rule, seed):
    tables, followers, seats = random_line(shape, seed)
    game = read(tmp_path, *tables).with_rules(envy_free=rule == "envy_free")
    rules = SimpleNamespace(capacities=seats, envy_free=rule == "envy_free")
    if rule == "none":
        game = stackelberg.Game(game.followers, game.items, Rules())
        rules.capacities = {}
    best = rationing.optimum(SimpleNamespace(followers=followers, items=list(seats), rules=rules))
    result = stackelberg.solve(game)
    assert (result.status, result.revenue) == ("optimal", pytest.approx(best, rel=2e-4))


@pytest.mark.parametrize("seed", range(4))
def test_the_leaders_for_paths_take_a_line(tmp_path, seed):
    (customers, segments), _, _ = random_line("path", seed, most_demand=1)
    game = read(tmp_path, customers, segments)
    best = rationing.optimum(game)
    assert stackelberg.solve(game, "capacity-dp").revenue == pytest.approx(best)
    unlimited = stackelberg.Game(game.followers, game.items)
    best = rationing.optimum(unlimited)
    assert stackelberg.solve(unlimited, "path-branching").revenue == pytest.approx(best)


@pytest.mark.parametrize("segments", [NAMED, RING])
def test_a_saved_game_reads_back_whole(tmp_path, segments):
    game = read(tmp_path, BOTH_WAYS, segments)
    stackelberg.write(game, tmp_path / "game.json")
    assert stackelberg.read(tmp_path / "game.json") == game


def test_prices_and_limits_by_their_ends_find_the_direction(tmp_path):
    game = read(tmp_path, BOTH_WAYS, NAMED)
    (tmp_path / "limits.csv").write_text("from,to,max_price\nB,A,2\nB,C,3\n")
    game = stackelberg.read_limits(tmp_path / "limits.csv", game)
    assert game.items == ("x:A-B", "y:B-C", "y:C-B", "x:B-A")
    assert game.rules.max_price == {"x:B-A": 2, "y:B-C": 3}
    (tmp_path / "prices.csv").write_text("from,to,price\nA,B,1\nB,A,2\n")
    assert stackelberg.read_prices(tmp_path / "prices.csv", game) == {"x:A-B": 1, "x:B-A": 2}


@pytest.mark.parametrize(
    ("row", "route"),
    [
        ("x y,,,", ("x:A-B", "y:B-C")),
        ("y x,,,", ("y:C-B", "x:B-A")),
        ("x y,C,A,", ("y:C-B", "x:B-A")),
        ("y x:A-B,,,", ("x:A-B", "y:B-C")),
        ("x:B-A,,,", ("x:B-A",)),
        ("x,,,ccw", ("x:B-A",)),
    ],
)
def test_listed_items_tell_their_direction(tmp_path, row, route):
    [customer] = read(tmp_path, f"items,entry,exit,direction,budget\n{row},1\n", RING).followers
    assert set(customer.routes[0]) == set(route)


@pytest.mark.parametrize(
    ("row", "segments", "message"),
    [
        ("x,,", NAMED, "do not tell the direction of travel"),
        ("B-C A-B,,", "from,to\nA,B\nB,C\n", "do not tell the direction of travel"),
        ("x:A-B y:C-B,,", NAMED, "do not all run in one direction"),
        ("x:A-B,B,A", NAMED, "do not lead from 'B' to 'A'"),
        ("x:AB,,", NAMED, "did you mean 'x:A-B'"),
    ],
)
def test_listed_items_with_no_one_direction_are_refused(tmp_path, row, segments, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        read(tmp_path, f"items,entry,exit,budget\n{row},1\n", segments)
