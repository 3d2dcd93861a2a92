"""The note on roads that are overloaded, though read without congestion."""

import random

import networkx as nx
import pytest

from stackelberg import inspect
from stackelberg_stacksp._formats.roads import free_flow_loading


def account_of(files, columns, cells, demand=100):
    links = f"from,to,minutes,priced,two_way,{columns}\nx,y,2,yes,yes,{cells}\n"
    return inspect(files(links=links, trips=f"origin,destination,demand\ny,x,{demand}\n")).parts[0]


def test_the_note_names_the_worst_link_and_leaves_its_columns_unused(files):
    account = account_of(files, "capacity,b", "50,0.5")
    assert account.notes[-1].endswith(
        "the link from y to x has a flow of 100 and a capacity of 50, and would take 9 times as "
        "long. The figures assume that roads never slow; to model the delay, pass `congestion=True`"
    )
    assert account.unused_columns == ["capacity", "b"]


@pytest.mark.parametrize(
    ("columns", "cells", "is_noted"),
    [
        ("capacity", "100", False),
        ("capacity,b", "1,1e-12", False),
        ("capacity,lanes", "50,2", False),
        ("capacity,lanes", "20,2", True),
        ("capacity,power", "1e-9,900", True),
        ("capacity,b,power", "1e-9,0,900", False),
        ("capacity", "0", False),
        ("capacity", "wide", False),
    ],
)
def test_the_delay_decides_and_no_cell_makes_the_reading_fail(files, columns, cells, is_noted):
    notes = account_of(files, columns, cells).notes
    assert any("never slow" in note for note in notes) == is_noted


@pytest.mark.parametrize("seed", range(5))
def test_the_loading_puts_each_trip_on_its_shortest_path(monkeypatch, seed):
    monkeypatch.setattr(free_flow_loading, "_MOST_CELLS", 100)
    rng = random.Random(seed)
    arcs = [(rng.randrange(30), rng.randrange(30), rng.random()) for _ in range(80)]
    arcs += [(0, 1, 0.0), (0, 1, 0.5)]
    trips = [(rng.randrange(30), rng.randrange(30), rng.random()) for _ in range(200)]
    graph = nx.DiGraph()
    graph.add_nodes_from(range(30))
    for arc, (tail, head, time) in sorted(enumerate(arcs), key=lambda pair: -pair[1][2]):
        graph.add_edge(tail, head, weight=time, arc=arc)
    expected = [0.0] * len(arcs)
    for origin, destination, demand in trips:
        path = nx.single_source_dijkstra_path(graph, origin).get(destination, [])
        for ends in nx.utils.pairwise(path):
            expected[graph.edges[ends]["arc"]] += demand
    columns = zip(*trips, strict=True)
    flows = free_flow_loading.free_flow_loads(arcs, *columns, node_count=30, most_origins=30)
    assert flows == pytest.approx(expected)
