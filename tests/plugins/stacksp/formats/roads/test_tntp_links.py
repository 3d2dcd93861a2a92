"""TNTP networks as they are published, and the tables that go beside them."""

import pytest

from stackelberg import InputError, inspect, read

TAGS = "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 5\n<NUMBER OF LINKS> 6\n<END OF METADATA>\n"
LINKS = [(1, 3, 4, 1), (3, 2, 4, 1), (1, 2, 10, 9), (2, 4, 4, 1), (4, 1, 4, 1), (2, 1, 10, 9)]
"""Each has its ends, its length and its time."""

HEADER = "~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\t;\n"
ROW = "\t{0}\t{1}\t900\t{2}\t{3}\t0.15\t4\t;\n"
TRIPS = (
    "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 150\n<END OF METADATA>\n"
    "Origin 1\n 2 : 100;\nOrigin 2\n 1 : 50;\n"
)
TOLLS = "from,to\n1,3\n2,4\n"


def network(header=HEADER, row=ROW):
    return TAGS + header + "".join(row.format(*link) for link in LINKS)


NET = network()


@pytest.fixture
def town(files):
    def save(net=NET, trip_file=TRIPS, more=(), **tables):
        named = {"town_net.tntp": net, "town_trips.tntp": trip_file, **dict(more)}
        return files(
            {name: text for name, text in named.items() if text}, **{"tolls": TOLLS} | tables
        )

    return save


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("~\tinit_node\tterm_node\tcapacity\tfree_flow_time\tlength\t;\n", "{0} {1} 9 {3} {2} ;\n"),
        ("~ Init node Term node Free Flow Time (min) Length (ft) ;\n", "{0} {1} {3} {2} ;\n"),
        ("~ head node\ttail node\tfftt(min)\n", "{1} {0} {3}\n"),
        ("~ link from to lanes time\n", "7 {0} {1} 2 {3} ;\n"),
        ("init_node term_node free_flow_time\n", "{0} {1} {3} ;\n"),
        ("~ The links run from one town to the next\n", ROW),
        ("~ tail head capacity per hour length time b power\n", ROW),
        ("~ tail head capacity length t0 b power\n", ROW),
        (HEADER, "\t{0}\t{1}\t900\t\t{3}\t0.15\t4\t;\n"),
        (HEADER, ROW.replace("\t", "\t\t")),
        ("~ A B capacity t0 length ;\n", "{0} {1} 9 {3} {2} ;\n"),
        ("~ from to length time\n", ROW),
        ("", ROW),
    ],
)
def test_columns_are_found_by_the_header_line(town, header, row):
    assert read(town(network(header, row))) == read(town())


def test_the_plain_town(town, revenue):
    assert revenue(town()) == 1050
    links = inspect(town()).parts[1]
    assert links.columns == {"init_node": "from", "term_node": "to", "free_flow_time": "cost"}


@pytest.mark.parametrize(
    ("net", "message"),
    [
        (NET.replace("10\t9", "10\t", 1), "line 8: the cell of free_flow_time is empty"),
        (NET.replace("10\t9", "10", 1).replace("\t", " "), "line 8: the row has 6 numbers, but"),
        (NET.replace("free_flow_time", "toll"), "line 5: the header has no column free_flow_time"),
    ],
)
def test_a_missing_cell_is_never_filled_by_the_next(town, net, message):
    with pytest.raises(InputError, match=message):
        read(town(net))


def test_an_empty_cell_that_is_not_needed_does_no_harm(town):
    assert read(town(NET.replace("10\t9", "\t9", 1))) == read(town())


@pytest.mark.parametrize(("a", "b", "c"), [(501, 502, 700), ("A", "B", "N7")])
def test_any_ids_and_infinite_times(town, revenue, caplog, a, b, c):
    net = (
        "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 5\n<END OF METADATA>\n"
        f"{a} {c} 9 1 1 ;\n{c} {b} 9 1 1 ;\n{a} {b} 9 9 9 ;\n{b} {c} 9 1 inf ;\n{a} {b} 9 1 Inf ;\n"
    )
    trips = (
        f"<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin {a}\n {b} : 100;\nOrigin {b}\n {a} : 5;"
    )
    assert revenue(town(net, trips, tolls=f"from,to\n{a},{c}\n")) == 700
    assert "line 8: an infinite free_flow_time closes 2 links" in caplog.text
    assert "trips with no route are left out: 1, with a demand of 5" in caplog.text


def test_a_node_file_needs_no_header(town):
    rows = "1\t-96.7\t43.6\t;\n2\t-96.8\t43.5\t;\n"
    bare = read(town(more={"town_node.tntp": rows}))
    assert len(bare.followers[0].network.coordinates) == 2
    assert bare == read(town(more={"town_node.tntp": "Node X Y ;\n" + rows}))


@pytest.mark.parametrize(
    ("tolls", "expected"),
    [
        ("from,to,toll\n1,3,0\n2,4,1\n", 1050),
        ("from,to,toll\n1,3,\n2,4,\n", 1050),
        ("from,to,Toll ($)\n1,3,2.50\n2,4,0\n", 1050),
        ("from,to,volume\n1,3,100\n2,4,50\n", 1050),
        ("from,to,toll\n1,3,no\n2,4,yes\n", 350),
        ("from,to,tolled\n1,3,0\n2,4,1\n", 350),
        ("from,to,toll\n1,3,0\n3,2,0\n1,2,0\n2,4,1\n4,1,0\n2,1,0\n", 350),
    ],
)
def test_which_listed_links_are_tolled(town, revenue, tolls, expected):
    assert revenue(town(tolls=tolls)) == expected


@pytest.mark.parametrize(
    "trips",
    [
        "origin,destination,demand\n1,2,100\n2.0,1,50\n1,1,7\n",
        "from,to,volume\n1,2,100\n2,1,50\n",
        ",1,2\n1,0,100\n2,50,0\n",
    ],
)
def test_trips_as_a_table_beside_the_network(town, revenue, trips):
    with_zones = NET.replace("<END", "<FIRST THRU NODE> 3\n<END")
    flows = {"town_flow.tntp": "From\tTo\tVolume\tCost\n1\t3\t100\t1\n"}
    assert revenue(town(with_zones, None, flows, od=trips)) == 1050


def test_a_trip_file_beside_a_table_of_links(files, revenue):
    links = "from,to,cost,priced\n1,2,2,yes\n1,2,9,no\n2,1,1,no\n"
    assert revenue(files({"town_trips.tntp": TRIPS}, links=links)) == 700


def test_a_table_beside_a_trip_file_joins_only_if_it_is_meant_to(town, revenue, caplog):
    vans = "origin,destination,demand\n1,2,10\n"
    assert revenue(town(more_od=vans)) == 1050
    assert "no part of the game: more_od.csv" in caplog.text
    assert revenue(town(more_od=vans), columns={"more_od:origin": "origin"}) == 1120
    assert revenue(town(vans=vans)) == 1120
    assert revenue(town(other="origin,destination,demand,value_of_time\n1,2,10,2\n")) == 1120


def test_a_trip_file_for_each_class(town, revenue):
    files = {"cars.tntp": TRIPS, "trucks.tntp": TRIPS.replace("150", "60").replace("100", "10")}
    assert revenue(town(NET, None, files)) == 1470
    with pytest.raises(InputError, match="both hold the trips"):
        read(town(more={"other_trips.tntp": files["trucks.tntp"]}))


@pytest.mark.parametrize(
    "table",
    ["id,x,y\n1,0,0\n", "node_id,zone_id\n3,1\n4,2\n", "class,vot\ncar,2\n", "zone,jobs\n1,90\n"],
)
def test_other_tables_change_nothing(town, table):
    assert read(town(tolls="", bridges=TOLLS, other=table)) == read(town())
