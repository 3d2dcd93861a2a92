"""Networks in GraphML. OSMnx saves every attribute as text, and numbers parallel edges from 0."""

import networkx as nx
import pytest

from stackelberg import InputError, inspect, read

TRIP = "origin,destination,demand\n101,103,100\n"
TOLLS = "u,v\n101,103\n"


def streets(**changes):
    graph = nx.MultiDiGraph(created_with="OSMnx 2.0.0")
    for node in 101, 102, 103:
        graph.add_node(node, x=str(-node / 10), y="47.5")
    for tail, head, length, seconds in (
        (101, 103, 900, 20),
        (101, 102, 300, 40),
        (102, 103, 800, 50),
    ):
        data = {"osmid": "[7, 8]", "oneway": "False", "length": length, "speed_kph": 60}
        data |= {"travel_time": seconds} | changes
        graph.add_edge(tail, head, **{key: str(value) for key, value in data.items() if value})
    return graph


@pytest.fixture
def folder(files):
    def save(graph, **tables):
        path = files(**tables)
        nx.write_graphml(graph, path / "town.graphml")
        return path

    return save


@pytest.mark.parametrize(
    ("changes", "arguments", "expected"),
    [
        ({}, {}, 7000),
        ({}, {"options": {"cost_column": "length"}}, 20_000),
        ({}, {"columns": {"length": "cost"}}, 20_000),
        ({"travel_time": None}, {}, 20),
        ({"travel_time": None, "speed_kph": None}, {}, 20_000),
    ],
)
def test_what_an_edge_costs(folder, revenue, changes, arguments, expected):
    assert revenue(folder(streets(**changes), trips=TRIP, tolls=TOLLS), **arguments) == expected


def test_the_tag_toll_marks_links_and_nodes_keep_their_place(folder):
    graph = streets()
    graph.edges[101, 103, 0]["toll"] = "yes"
    inspection = inspect(folder(graph, trips=TRIP))
    assert (inspection.format, inspection.game.items) == ("road-graph", ("101-103",))
    network = inspection.game.followers[0].network
    assert (len(network.links), network.coordinates[0].x) == (3, -10.1)


def test_values_of_time_per_hour_meet_times_in_seconds(folder, revenue):
    trips = "origin,destination,demand,VOT per hour\n101,103,100,36\n"
    assert revenue(folder(streets(), trips=trips, tolls=TOLLS)) == 70


def test_joined_stretches_and_parallel_edges(folder, revenue):
    graph = streets()
    graph.add_edge(101, 103, **graph.edges[101, 103, 0] | {"travel_time": "30"})
    assert revenue(folder(graph, trips=TRIP, tolls="u,v,key\n101,103,0\n")) == 1000
    graph.edges[101, 103, 0]["toll"] = "['no', 'yes']"
    assert revenue(folder(graph, trips=TRIP)) == 1000


def test_an_undirected_edge_is_found_by_either_end_or_by_its_id(folder, revenue):
    graph = nx.MultiGraph()
    graph.add_edge("a", "b", key="bridge", cost=2)
    graph.add_edges_from([("a", "c", "up", {"cost": 4}), ("c", "b", "down", {"cost": 5})])
    for tolls in "from,to\nb,a\n", "link_id\nbridge\n":
        assert revenue(folder(graph, trips="origin,destination\na,b\n", tolls=tolls)) == 7


def test_the_edges_of_osmnx_as_a_table(files, revenue):
    edges = nx.to_pandas_edgelist(streets(), "u", "v").to_csv(index=False)
    assert revenue(files(edges=edges, trips=TRIP, tolls=TOLLS)) == 7000


def test_an_undirected_graph_of_networkx(folder, revenue):
    graph = nx.MultiGraph([("a", "b", {"cost": 2, "priced": True}), ("a", "b", {"cost": 9})])
    assert revenue(folder(graph, trips="origin,destination,demand\nb,a,100\na,b,1\n")) == 707


def test_a_graph_beside_a_whole_game_is_left_out(folder):
    links = "from,to,cost,priced\n101,103,2,yes\n101,103,9,no\n"
    assert inspect(folder(streets(), links=links, trips=TRIP)).format == "stacksp"
    assert inspect(folder(streets(), survey="client,tea\nann,3\n")).format == "matrix"


def test_faults(folder):
    with pytest.raises(InputError, match="nothing says which links are tolled"):
        read(folder(streets(), trips=TRIP))
    path = folder(streets(), trips=TRIP, tolls=TOLLS)
    (path / "town.graphml").write_text((path / "town.graphml").read_text()[:900])
    with pytest.raises(InputError, match=r"town\.graphml: this GraphML is damaged"):
        read(path)
