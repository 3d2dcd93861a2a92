"""The oracle itself, on games that can be solved on paper."""

import pytest

import oracle
from stackelberg import BundleChoice, Game, Link, Network, ShortestPath, SpanningTree


def test_a_triangle_of_bundles_needs_half_prices():
    game = Game(BundleChoice({pair: 1}) for pair in [("a", "b"), ("b", "c"), ("a", "c")])
    assert oracle.optimum(game) == pytest.approx(3)


def test_two_tolls_in_series_with_a_bypass_each():
    tolls = [Link("s", "a", 0, True), Link("b", "t", 0, True)]
    free = [Link("a", "b", 0), Link("s", "b", 1), Link("a", "t", 1), Link("s", "t", 3)]
    assert oracle.optimum(Game([ShortestPath(Network(tolls + free), "s", "t")])) == pytest.approx(2)


def test_a_tree_pays_the_edge_that_it_saves():
    links = [Link(1, 2, 4), Link(2, 3, 6), Link(1, 3, 1, True)]
    assert oracle.optimum(Game([SpanningTree(Network(links))])) == pytest.approx(5)
