"""Two-way links and scaled copies."""

import pickle

import attrs
import pytest

from stackelberg import Game, InputError, Link, Network, ShortestPath, read, write

ROADS = Network(
    [Link("a", "b", 2, priced=True), Link("b", "c", 1), Link("c", "a", 9), Link("a", "c", 1, True)],
    coordinates={"a": (0, 0), "b": (1, 0), "c": (0, 1)},
)


def test_no_two_way_links_change_nothing_and_all_make_the_network_undirected():
    assert ROADS.with_two_way([]) is ROADS
    assert ROADS.with_two_way(range(4)) == attrs.evolve(ROADS, directed=False)


def test_a_two_way_link_has_one_price_for_both_ways():
    mixed = ROADS.with_two_way([0, 1])
    assert mixed.items == ROADS.items
    assert {point.node for point in mixed.coordinates} == set(mixed.nodes)
    prices = {"a-b": 3.0, "a-c": 50.0}
    assert ShortestPath(mixed, "a", "c").respond(prices) == (3, ("a-b",))
    assert ShortestPath(mixed, "c", "a").respond(prices) == (3, ("a-b",))


def test_a_second_call_opens_no_way_round_a_price():
    once = ROADS.with_two_way([0])
    twice = once.with_two_way(range(len(once.links)))
    assert ShortestPath(twice, "b", "a").respond({"a-b": 3.0, "a-c": 50.0}) == (2, ("a-b",))


def test_gates_clash_with_no_node():
    gates = set(ROADS.with_two_way([0]).nodes) - set(ROADS.nodes)
    assert len(attrs.evolve(ROADS, isolated=gates).with_two_way([0]).nodes) == 7


@pytest.mark.parametrize("position", [-1, 4, True, 0.5, "a-b"])
def test_a_position_must_be_that_of_a_link(position):
    with pytest.raises(InputError, match="link"):
        ROADS.with_two_way([position])


def test_gates_and_classes_survive_saving(tmp_path):
    mixed = ROADS.with_two_way([0])
    game = Game([ShortestPath(mixed, "b", "a"), ShortestPath(mixed.scaled(0.3), "b", "a")])
    write(game, tmp_path / "game.json")
    assert read(tmp_path / "game.json") == game


def test_a_scaled_copy_is_like_the_network_with_those_costs():
    links = [attrs.evolve(link, cost=link.cost * 0.1) for link in ROADS.links]
    plain = attrs.evolve(ROADS, links=links)
    copy = ROADS.scaled(0.1)
    assert hash(copy) == hash(plain)
    assert repr(copy) == repr(plain)
    assert copy.arrays.cost.tolist() == plain.arrays.cost.tolist()
    assert ShortestPath(copy, "b", "a").respond({"a-b": 0, "a-c": 0}).cost == 0.1 + 9 * 0.1
    assert copy == ROADS.scaled(0.1) != ROADS
    assert "links" not in vars(copy)  # None of that needed them.
    assert pickle.loads(pickle.dumps(copy)) == copy == plain
    assert copy.scaled(2) == plain.scaled(2)
    assert copy.with_two_way([0]) == plain.with_two_way([0])


@pytest.mark.parametrize("factor", [-1, float("nan"), float("inf"), "2", 1e100])
def test_a_factor_must_leave_valid_costs(factor):
    with pytest.raises(InputError, match="must"):
        ROADS.scaled(factor)
