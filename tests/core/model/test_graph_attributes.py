"""Networks from graphs whose attributes are misspelt, missing or saved as text."""

import math

import networkx as nx
import pandas as pd
import pytest

from stackelberg import InputError, Link, Network

ROADS = Network([Link("a", "b", 12.5), Link("b", "c", 0, True)], directed=False)


def roads(free, tolled):
    return nx.Graph([("a", "b", free), ("b", "c", tolled)])


@pytest.mark.parametrize("no", ["False", "no", "0", " FALSE ", "", "nan", math.nan, None, pd.NA, 0])
@pytest.mark.parametrize("yes", ["True", "yes", "1", 1])
def test_numbers_and_truths_may_be_text(no, yes):
    graph = roads({"cost": "12.5", "priced": no}, {"cost": "", "priced": yes})
    assert Network.from_networkx(graph) == ROADS


def test_the_empty_cells_of_an_edge_list_are_missing():
    columns = {"cost": [12.5, None], "priced": [None, 1], "id": math.nan}
    frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], **columns})
    assert Network.from_networkx(nx.from_pandas_edgelist(frame, edge_attr=True)) == ROADS


def test_the_defaults_of_graphml_count():
    graph = roads({"cost": 12.5, "priced": False}, {})
    graph.graph["edge_default"] = {"priced": True}
    assert Network.from_networkx(nx.parse_graphml("".join(nx.generate_graphml(graph)))) == ROADS


@pytest.mark.parametrize("argument", ["cost", "priced", "id"])
def test_a_name_that_no_edge_has_is_refused(argument):
    graph = roads({"cost": 1, "priced": True}, {"toll": 2, "priced": True})
    message = f"no edge has the attribute 'tolled'; `{argument}` .* 'cost', 'priced', 'toll'$"
    with pytest.raises(InputError, match=message):
        Network.from_networkx(graph, **{argument: "tolled"})


def test_default_names_may_be_absent(caplog):
    assert Network.from_networkx(roads({"priced": True}, {"priced": True})).items == ("a-b", "b-c")
    assert Network.from_networkx(nx.empty_graph(2), cost="minutes").nodes == (0, 1)
    assert not caplog.messages


def test_none_names_no_attribute():
    graph = roads({"priced": True, "id": "0"}, {"priced": True, "id": "0"})
    with pytest.raises(InputError, match="share the id '0'; pass `id=None`"):
        Network.from_networkx(graph)
    assert Network.from_networkx(graph, id=None).items == ("a-b", "b-c")


def test_a_graph_that_says_nothing_of_pricing_gets_a_warning(caplog):
    assert Network.from_networkx(roads({"cost": 1}, {"cost": 2, "toll": True})).items == ()
    assert "no link is priced; `priced` may name one that edges have: 'cost', 'toll'" in caplog.text


@pytest.mark.parametrize(
    ("free", "message"),
    [
        ({"length": 1}, "it has no 'cost' attribute.*`cost` may name .* 'length', 'priced'"),
        ({"cost": math.nan}, "it has no 'cost' attribute"),
        ({"cost": "1,5"}, "cost must be a number, not '1,5'"),
        ({"cost": "-1"}, "cost must not be negative"),
        ({"cost": 1, "priced": "['yes', 'no']"}, "its attribute 'priced' must be yes or no"),
        ({"cost": 1, "priced": 2.5}, "priced must be true or false"),
    ],
)
def test_a_bad_value_names_its_edge(free, message):
    with pytest.raises(InputError, match=rf"edge \('a', 'b'\): {message}"):
        Network.from_networkx(roads(free, {"priced": True}))


def test_x_and_y_are_coordinates_unless_there_is_a_pos():
    graph = roads({"cost": 1}, {"priced": True})
    graph.add_node("a", x="13.4", y=52)
    graph.add_node("b", x="left", y=0)
    graph.add_node("c", x=math.nan, y=0)
    (point,) = Network.from_networkx(graph).coordinates
    assert (point.node, point.x, point.y) == ("a", 13.4, 52)
    graph.add_node("b", pos=(1, 2))
    (point,) = Network.from_networkx(graph).coordinates
    assert (point.node, point.x, point.y) == ("b", 1, 2)


def test_a_unit_cost_on_the_edges_gets_a_warning(caplog):
    Network.from_networkx(nx.DiGraph([("a", "b", {"cost": 1, "priced": True, "unit_cost": 2})]))
    assert "attribute 'unit_cost' is not read" in caplog.text
