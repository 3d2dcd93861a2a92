"""Highways from graphs whose attributes are misspelt, missing or saved as text."""

import math

import networkx as nx
import pytest

from stackelberg import InputError
from stackelberg_highway import Request, from_networkx

THROUGH = [Request("A", "C", budget=9)]


def road(west, east):
    return nx.Graph([("A", "B", west), ("B", "C", east)])


@pytest.mark.parametrize("unlimited", ["", "inf", "nan", math.nan, math.inf, None])
def test_a_capacity_may_be_text_or_missing(unlimited):
    graph = road({"seats": "40", "id": "west"}, {"seats": unlimited, "id": math.nan})
    game = from_networkx(graph, THROUGH, capacity="seats")
    assert (game.items, game.rules.capacities) == (("west", "B-C"), {"west": 40})


@pytest.mark.parametrize(
    ("west", "names", "message"),
    [
        ({"seats": 4}, {"capacity": "seat"}, "attribute 'seat'; `capacity` may name .*: 'seats'"),
        ({}, {"id": "name"}, "attribute 'name'; the edges have no attributes at all"),
        ({"capacity": "many"}, {}, "the capacity of 'A-B' must be a number, not 'many'"),
    ],
)
def test_bad_attributes_are_refused(west, names, message):
    with pytest.raises(InputError, match=message):
        from_networkx(road(west, {}), THROUGH, **names)


def test_none_leaves_the_capacities_out():
    assert from_networkx(road({"capacity": 4}, {}), THROUGH, capacity=None).rules.names == ()


def test_the_nodes_keep_their_coordinates():
    graph = road({}, {})
    graph.add_node("A", x="1.5", y="2")
    (point,) = from_networkx(graph, THROUGH).followers[0].network.coordinates
    assert (point.node, point.x, point.y) == ("A", 1.5, 2)
