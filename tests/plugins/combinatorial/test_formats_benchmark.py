"""The benchmark's JSON files are read and written, and so are saved games of all four followers."""

import json

import pytest

import stackelberg
from stackelberg import BundleChoice, Game, InputError, Option, describe, plugins
from stackelberg_combinatorial import IntegerProgram, Knapsack, SetCover, StableSet
from stackelberg_combinatorial._formats.benchmark import Benchmark

KNAPSACK = {"weights": [2, 3, 3], "capacity": 5, "base_values": [6, 5, 4], "tolled": [1, 2]}
COVER = {"num_elements": 2, "sets": [[2, 1], [1], [2]], "base_costs": [1, 4, 5], "tolled": [1]}
STABLE = {"vertices": 3, "edges": [[1, 2], [2, 3]], "base_values": [2, 9, 3], "tolled": [2]}


@pytest.fixture
def saved(tmp_path):
    def save(problem):
        (tmp_path / "game").write_text(json.dumps({"problem": problem}))
        return tmp_path / "game"

    return save


@pytest.mark.parametrize(
    ("problem", "kind", "follower"),
    [
        (KNAPSACK, "knapsack", Knapsack({1: 6, 2: 5, 3: 4}, {1: 2, 2: 3, 3: 3}, 5, [1, 2])),
        (COVER, "set cover", SetCover({1: [2, 1], 2: [1], 3: [2]}, {1: 1, 2: 4, 3: 5}, [1])),
        (STABLE, "stable set", StableSet({1: 2, 2: 9, 3: 3}, [(1, 2), (2, 3)], [2])),
    ],
)
def test_a_file_is_read_and_written_back(saved, caplog, problem, kind, follower):
    game = stackelberg.read(saved(problem), problem="combinatorial")
    assert describe(game).startswith(f"{kind}; ")
    assert game.followers == (follower,)
    assert json.loads(Benchmark().dumps(game)) == {"problem": problem}
    assert not caplog.text


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (KNAPSACK | {"tolled": [0]}, "problem.tolled: there is no item 0; .* from 1 to 3"),
        (KNAPSACK | {"tolled": [2, 2]}, "problem.tolled: item 2 is listed twice"),
        (KNAPSACK | {"base_values": [6]}, "problem.base_values has 1 number for 3 weights"),
        (KNAPSACK | {"weights": [2, -3, 3]}, r"problem.weights\[1\] must not be negative"),
        (KNAPSACK | {"capacity": "5"}, "problem.capacity: expected a number"),
        (KNAPSACK | {"edges": []}, "keys of both a knapsack and a stable set"),
        ({"weights": [1], "base_values": [1], "tolled": []}, "problem.capacity: this is missing"),
        ({"tolled": [1]}, "it needs weights and capacity for a knapsack"),
        (COVER | {"num_elements": 10**12}, "element 3 is in no set"),
        (COVER | {"num_elements": 1}, r"problem.sets\[0\]: there is no element 2"),
        (COVER | {"base_costs": []}, "problem.base_costs has 0 numbers for 3 sets"),
        (STABLE | {"vertices": 4}, "base_values has 3 numbers, but vertices is 4"),
        (STABLE | {"edges": [[1, 4]]}, r"problem.edges\[0\]: there is no vertex 4"),
        (STABLE | {"edges": [[1, 2, 3]]}, r"edges\[0\] must be a pair"),
        (STABLE | {"edges": [[1, 1]]}, r"edges\[0\] joins '1' to itself"),
    ],
)
def test_a_fault_is_named(saved, problem, message):
    with pytest.raises(InputError, match=message):
        stackelberg.read(saved(problem))


@pytest.mark.parametrize(
    ("problem", "owner"),
    [
        (KNAPSACK, "combinatorial"),
        ({"tolled": []}, "combinatorial"),
        ({"V": 2, "tolled": []}, "netpricing"),
        ({"A": [], "capacity": 1}, "netpricing"),
        ({}, "netpricing"),
    ],
)
def test_only_one_format_claims_a_problem(saved, problem, owner):
    formats = {name: x for plugin in plugins.installed() for name, x in plugin.formats.items()}
    sources = [plugins.Source(saved(problem))]
    assert [name for name, x in formats.items() if x.recognises(sources)] == [owner]


def test_names_become_numbers_with_a_warning(caplog):
    sets = {"all": ["news", "sport"], "news": ["news"]}
    viewer = SetCover(sets, {"all": 1, "news": 4}, ["all"], elements=["news"])
    assert json.loads(Benchmark().dumps(Game([viewer])))["problem"] == {
        "num_elements": 1,
        "sets": [[1], [1]],
        "base_costs": [1, 4],
        "tolled": [1],
    }
    assert "has no names" in caplog.text


ONE = StableSet({1: 2}, [], [1])


@pytest.mark.parametrize(
    ("game", "reason"),
    [
        (Game([ONE, ONE]), "it has 2 followers"),
        (Game([ONE]).with_rules(tick=1), "it has the rule tick"),
        (Game([ONE], ["1", "2"]), "it has an item that its follower does not know"),
        (Game([StableSet({1: 2}, [], [1], 3)]), "its follower has a demand other than 1"),
        (Game([BundleChoice({"1": 2})]), "its follower is no knapsack"),
    ],
)
def test_a_game_that_would_change_is_not_written(game, reason):
    with pytest.raises(InputError, match=f"cannot hold this game: {reason}"):
        Benchmark().dumps(game)


def test_another_family_is_refused(example):
    with pytest.raises(InputError, match="is no knapsack, set cover, stable set or integer"):
        stackelberg.read(example, problem="combinatorial")


def test_a_saved_game_of_all_four_kinds(samples):
    game = stackelberg.read(samples / "combinatorial-v1.json")
    assert list(map(type, game.followers)) == [Knapsack, SetCover, StableSet, IntegerProgram]
    assert describe(game).startswith("integer program; ")
    shopper, host, guest, cafe = game.followers
    assert (shopper.weights["cake"], shopper.capacity, shopper.demand) == (3, 5, 2)
    assert (host.sets["cake"], host.elements) == (("sweet", "filling"),) * 2
    assert guest.edges == (("tea", "coffee"), ("tea", "cocoa"))
    assert cafe.respond({"tea": 3.0, "cake": 2.0}) == Option(-13, ("tea", "cake"))


@pytest.mark.parametrize("name", ["kpp4-n40-r50-01", "mcp4-n070-r08-01", "mssp7-n120-d12-01"])
def test_a_published_file_is_written_back_as_it_was(public_data, name):
    path = public_data / "combinatorial" / f"{name}.json"
    assert json.loads(Benchmark().dumps(stackelberg.read(path))) == json.loads(path.read_text())
