"""Road files read with the option `congestion`, as one follower of traffic."""

import networkx as nx
import pytest

from stackelberg import InputError, dumps, inspect, read, read_prices, write

ON = {"congestion": True}
TRIP = "origin,destination,demand\nx,y,100\n"
ZONE_TRIP = "o_zone_id,d_zone_id,volume\n1,2,100\n"
NODES = "node_id,zone_id\nx,1\ny,2\n"
TNTP_HEADER = "init_node term_node capacity length free_flow_time b power"


def links(columns="capacity", first="50", second="80", cost="minutes", ends="from,to"):
    return f"id,{ends},{cost},priced,{columns}\nfast,x,y,2,yes,{first}\nslow,x,y,7,no,{second}\n"


def traffic(folder, **arguments):
    [follower] = read(folder, options=ON | arguments.pop("options", {}), **arguments).followers
    return follower


@pytest.fixture
def tntp(files):
    """Save a network whose zone 3 is a short cut, with this row for its tolled link."""

    def save(row="1 4 50 9 2 0.5 2", header=TNTP_HEADER, width=7, tags=""):
        others = ["4 2 60 9 3 0.15 4", "1 3 70 9 1 0 0", "3 2 inf 9 1 0.15 4"]
        rows = [row, *(" ".join(other.split()[:width]) for other in others)]
        metadata = f"<NUMBER OF LINKS> 4\n<FIRST THRU NODE> 4\n{tags}<END OF METADATA>\n"
        network = f"{metadata}~ {header} ;\n" + "".join(f"{row} ;\n" for row in rows)
        named = {"a_net.tntp": network, "a_node.tntp": "node x y\n1 0 0\n2 5 0\n3 2 1\n4 2 -1\n"}
        return files(named, tolls="from,to\n1,4\n", trips="origin,destination,demand\n1,2,100\n")

    return save


def test_tntp_keeps_its_own_nodes_and_curves(tntp):
    inspection = inspect(folder := tntp(), options=ON)
    [follower] = inspection.game.followers
    assert (follower.id, inspection.game.items) == ("traffic", read(folder).items)
    assert (follower.network.nodes, follower.zones) == ((1, 4, 2, 3), (1, 2, 3))
    assert follower.capacity == (50, 60, 70, None)
    assert (follower.b[:3], follower.power[:3]) == ((0.5, 0.15, 0), (2, 4, 0))
    assert follower.trips[0].destinations == (2,)
    assert len(follower.network.coordinates) == 4
    assert inspection.parts[0].unused_columns == ["length"]


def test_tntp_without_b_and_power_gets_the_usual_ones(tntp):
    folder = tntp("1 4 50 9 2", "tail head capacity length time", 5, "<DISTANCE FACTOR> 0.04\n")
    inspection = inspect(folder, options=ON)
    assert set(inspection.game.followers[0].power) == {4}
    assert "b is 0.15 and its power is 4" in inspection.parts[0].notes[0]
    assert "<DISTANCE FACTOR> is not used" in inspection.parts[0].warnings[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["1 4 0 9 2 0.15 4"], "line 5: the capacity must be above zero"),
        (["1 4 50 9 2 -1 4"], "line 5: the b must be a number from 0 up, not '-1'"),
        (["1 4 50 9 2 0.15 0.5"], "line 5: the power must be at least 1"),
        (["1\t4\t\t9\t2\t0.15\t4"], "line 5: the capacity is missing"),
        (["1\t4\t50\t9\t2\t0.15"], "line 5: the row has 6 numbers, but others have 7"),
        (["1 4 9 2", "from to length time", 4], "needs a column capacity"),
        (["1 4 50 9 2 1 2", "from to capacity length time"], "b may be among the others"),
        (["1 4 50 9 2 1 2", "from to capacity length time alpha b"], "column b may be the power"),
    ],
)
def test_a_faulty_curve_in_tntp_matters_only_under_congestion(tntp, arguments, message):
    folder = tntp(*arguments)
    assert read(folder).items == ("1-4",)
    with pytest.raises(InputError, match=f"a_net.tntp.*{message}"):
        traffic(folder)


def test_the_lengths_of_tntp_are_no_times(tntp):
    with pytest.raises(InputError, match="cannot be its length"):
        traffic(tntp(), options={"cost_column": "length"})


@pytest.mark.parametrize(
    ("table", "columns", "expected"),
    [
        (links(), {}, (50, 0.15, 4)),
        (links("cap,b,power", "50,1,2", " Unlimited ,,"), {}, (50, 1, 2)),
        (links("Capacity (veh/h),Alpha,Beta", "50,1,2", "80,0,0", ends="a,b"), {}, (50, 1, 2)),
        (links("most,p,q", "50,1,2", "9,1,1"), {"most": "capacity", "p": "b", "q": "power"}, None),
        (links("capacity per lane,lanes", "50,3", "80,1"), {}, (150, 0.15, 4)),
        (links("capacity,lanes", "50,3", "80,1"), {"capacity": "lane_capacity"}, (150, 0.15, 4)),
        (links("capacity,lanes", "50,3", "80,1"), {"capacity": "capacity"}, (50, 0.15, 4)),
        (links("capacity,time,length", "50,9,1", "80,9,3", "fftt"), {}, (50, 0.15, 4)),
        (links(cost="km"), {"km": "free_flow_time"}, (50, 0.15, 4)),
        (links("capacity,minutes", "50,9", "80,9", "free_flow_minutes"), {}, (50, 0.15, 4)),
        (links("capacity,time", "50,9", "80,9", "FFTime"), {}, (50, 0.15, 4)),
        (links("capacity,time", "50,9", "80,9", "t0"), {}, (50, 0.15, 4)),
        (links("capacity,time (peak)", "50,9", "80,9", "time (free flow)"), {}, (50, 0.15, 4)),
        (links("capacity,congested_time", "50,9", "80,9"), {}, (50, 0.15, 4)),
        (links("capacity,b,power", "50,1e-18,4", "80,2,4"), {}, (50, 1e-18, 4)),
        (links("capacity,b,power", "50,15,4", "80,2,4"), {"b": "b"}, (50, 15, 4)),
        (links("capacity,A,B,power", "50,3,1,2", "80,3,1,2"), {"B": "b"}, None),
        (links("capacity,beta,n", "50,1,2", "80,1,2"), {"beta": "b", "n": "power"}, None),
        (links("capacity,vdf,preload", "50,BPR,0", "80,bpr,0"), {}, (50, 0.15, 4)),
    ],
)
def test_a_table_gives_curves_under_the_usual_headers(files, table, columns, expected):
    follower = traffic(files(links=table, trips=TRIP), columns=columns)
    assert (follower.capacity[0], follower.b[0], follower.power[0]) == (expected or (50, 1, 2))
    assert [link.cost for link in follower.network.links] == [2, 7]


@pytest.mark.parametrize(
    ("columns", "cells", "capacity"),
    [
        ("capacity", "50", 50),
        ("capacity,lanes", "50,3", 150),
        ("capacity,lanes,VDF_cap1,VDF_alpha1", "50,3,120,1", 120),
    ],
)
def test_gmns_gives_capacity_per_lane_unless_it_has_vdf_cap(files, columns, cells, capacity):
    table = links(columns, cells, cells, "VDF_fftt1", "from_node_id,to_node_id")
    assert traffic(files(link=table, node=NODES, demand=ZONE_TRIP)).capacity == (capacity,) * 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (links(second="0"), "row 3, column 'capacity': the capacity must be above zero"),
        (links(second=""), "row 3, column 'capacity': the capacity is missing.*write inf"),
        (links(second="lots"), "row 3, column 'capacity'.*'lots'"),
        (links("capacity,b", "50,-1", "80,1"), "row 2, column 'b'.*-1"),
        (links("capacity,beta", "50,4", "80,0.5"), "row 3, column 'beta'.*at least 1"),
        (links("lane capacity,lanes", "50,0", "80,1"), "row 2, column 'lanes'.*above zero"),
        (links("width"), "has no capacities"),
        (links("capacity_ab"), "'capacity_ab' may be the capacity"),
        (links("capacity,lanes", "50,2", "80,1"), "whole link, or for each of its 'lanes'"),
        (links("capacity,lanes_ab", "50,2", "80,1"), "'lanes_ab' may be the number of lanes"),
        (links("capacity (veh/h/lane)"), "no column has the lanes"),
        (links("capacity,alpha,b", "50,1,4", "80,1,4"), "'b' may be the power"),
        (links("capacity,a,b", "50,1,4", "80,1,4"), "'a' may be the b"),
        (links("capacity,A,B,power", "50,1,2,4", "80,1,2,4"), "'B' may be a node like 'A'"),
        (links("capacity,alpha,beta", "50,15,4", "80,15,4"), "'alpha' goes up to 15"),
        (links("capacity,b", "50,4", "80,4"), "'b' goes up to 4, and so may be the power"),
        (links("capacity,beta,power", "50,1,4", "80,1,4"), "'beta' may be the b"),
        (links("capacity,beta,n", "50,1,4", "80,1,4"), "'n' may be the power"),
        (links("capacity,alpha,b,power", "50,1,2,4", "80,1,2,4"), "in place of 'alpha'"),
        (links("capacity,capacity_ba", "50,9", "80,inf"), "'capacity_ba' may be for one direc"),
        (links("capacity,BA_Time", "50,9", "80,9", "fftt"), "'BA_Time' may be for one direction"),
        (links("capacity,vdf", "50,bpr", "80,conical"), "'vdf' may choose another delay function"),
        (links("capacity,preload", "50,0", "80,9"), "'preload' may be traffic"),
        (links("capacity,base_time", "50,1", "80,3"), "'base_time' may be the time"),
        (links("capacity,t0", "50,1", "80,3", "fftt"), "may both be the free-flow time"),
        (links(cost="time (congested)"), "seems to hold times that include delay"),
        (links(cost="length"), "'length' seems to hold lengths"),
        (links(cost="cost (€)"), "seems to hold money"),
        (links("capacity,fftt", "50,1", "80,3", cost="cost"), "'fftt' may be the time"),
        (links().replace("2,yes", ",yes"), "row 2, column 'minutes'.*needs its free-flow time"),
    ],
)
def test_a_faulty_or_doubtful_curve_matters_only_under_congestion(files, table, message):
    folder = files(links=table, trips=TRIP)
    assert read(folder).items == ("fast",)
    with pytest.raises(InputError, match=f"links.csv.*{message}"):
        traffic(folder)


@pytest.mark.parametrize("columns", [{}, {"congested_time": "cost"}])
def test_a_congested_time_is_no_free_flow_time(files, columns):
    with pytest.raises(InputError, match="times that include delay"):
        traffic(files(links=links(cost="congested_time"), trips=TRIP), columns=columns)


@pytest.mark.parametrize(
    ("capacity", "trips"),
    [
        ("capacity (veh/h)", TRIP.replace("demand", "demand (per day)")),
        ("hourly capacity", TRIP.replace("demand", "trips per 15 min")),
        ("capacity (daily)", TRIP.replace("demand", "volume (vph)")),
        ("capacity_vph", "O/D (AADT),x,y\nx,0,100\ny,0,0\n"),
    ],
)
def test_headers_of_different_periods_are_refused(files, capacity, trips):
    folder = files(links=links(capacity), trips=trips)
    assert read(folder).items == ("fast",)
    with pytest.raises(InputError, match=r"trips\.csv.*are for different periods"):
        traffic(folder)


@pytest.mark.parametrize(
    ("capacity", "trips", "is_in_doubt"),
    [
        ("capacity", {"trips": TRIP.replace("demand", "demand (per day)")}, True),
        ("capacity (veh/h)", {"daily_trips": TRIP}, True),
        ("capacity (veh/day)", {"trips": TRIP}, True),
        ("capacity (veh/day)", {"trips": TRIP.replace("demand", "demand (24 h)")}, False),
        ("capacity (veh/h)", {"trips_8h": "O/D,x,y\nx,0,100\ny,0,0\n"}, False),
    ],
)
def test_periods_that_may_differ_get_a_warning(files, capacity, trips, is_in_doubt):
    parts = inspect(files(links=links(capacity), **trips), options=ON).parts
    assert any("different periods" in "".join(part.warnings) for part in parts) == is_in_doubt


def test_wholly_empty_columns_get_the_usual_values_and_inf_is_no_text(files):
    folder = files(links=links("capacity,b,power", "50,,", "Inf,,"), trips=TRIP)
    notes = inspect(folder, options=ON).parts[0].notes
    assert "every link's b is 0.15 and its power is 4, as the file gives no other" in notes[0]
    assert "columns of numbers are not used: 'capacity'" in inspect(folder).parts[0].warnings[0]


def test_a_column_that_is_only_called_cost_gets_a_warning(files):
    [account, _] = inspect(files(links=links(cost="cost"), trips=TRIP), options=ON).parts
    assert "'cost' is taken for the free-flow time" in account.warnings[0]
    assert account.columns["capacity"] == "capacity"


def test_classes_are_real_traffic_with_their_own_traits(files):
    table = links("capacity,allowed_uses", "50,auto;truck", "80,auto") + "path,x,y,1,yes,,walk\n"
    classes = (
        "class,value_of_time,toll_factor,pcu,use\n"
        "Cars,0.2,1,1,auto\nLorries,0.9,3,2,truck\nTaxis,0.4,0,,auto\nWalkers,0.1,1,0,walk\n"
    )
    trips = (
        "origin,destination,class,demand,budget\n"
        "x,y,cars,100,\nx,y,lorries,10,30\nx,y,taxis,5,\nx,y,walkers,70,\nx,y,CARS,1,8\n"
    )
    follower = traffic(folder := files(links=table, classes=classes, trips=trips))
    assert follower.items == read(folder).items
    assert [
        (each.name, each.demands, each.budgets, each.value_of_time, each.toll_factor, each.closed)
        for each in follower.trips
    ] == [
        ("Cars", (100, 1), (None, 8), 0.2, 1, (2,)),
        ("Lorries", (10,), (30,), 0.9, 3, (1, 2)),
        ("Taxis", (5,), None, 0.4, 0, (2,)),
    ]


def test_walkers_are_no_traffic_on_links_that_state_no_uses(files):
    trips = "origin,destination,mode,demand\nx,y,car,100\ny,x,walk,70\n"
    [cars] = traffic(files(links=links(), trips=trips), columns={"mode": "use"}).trips
    assert cars.demands == (100,)


@pytest.mark.parametrize(
    ("classes", "message"),
    [
        ("class,value_of_time\nvans,0\n", "row 2, column 'value_of_time'.*above zero"),
        ("class,value_of_time,pce\nvans,1,0\n", "row 2, column 'pce'.*above zero"),
        ("class,pce\nvans,2\n", "has passenger-car equivalents"),
    ],
)
def test_classes_that_traffic_cannot_have_are_refused(files, classes, message):
    folder = files(links=links(), classes=classes, trips="from,to,class,demand\nx,y,vans,9\n")
    assert read(folder).items == ("fast",)
    with pytest.raises(InputError, match=f"classes.csv.*{message}"):
        traffic(folder)


@pytest.mark.parametrize("zone_of_d", ["", "1"])
def test_no_route_crosses_a_centroid_even_in_a_zone_of_several_nodes(files, zone_of_d):
    table = (
        "link_id,from_node_id,to_node_id,directed,free_flow_time,capacity,lanes,priced\n"
        "1,y,x,false,9,100,1,yes\n2,x,c,false,1,100,1,no\n3,c,y,false,1,100,1,no\n"
        "4,d,x,true,1,100,1,no\n"
    )
    nodes = f"node_id,zone_id,node_type\nx,1,centroid\ny,2,\nc,3,centroid\nd,{zone_of_d},\n"
    follower = traffic(files(link=table, node=nodes, demand=ZONE_TRIP))
    [origin] = follower.trips[0].origins
    roads = nx.DiGraph()
    for position, link in enumerate(follower.network.links):
        roads.add_edge(link.tail, link.head, weight=link.cost)
        if position in follower.two_way:
            roads.add_edge(link.head, link.tail, weight=link.cost)
    roads.remove_nodes_from(set(follower.zones) - {origin})
    assert nx.dijkstra_path_length(roads, origin, "y") == 9


def test_a_closed_link_needs_no_curve_and_a_stranded_trip_names_its_row(files):
    table = links("capacity,closed", "50,no", ",yes")
    assert traffic(files(links=table, trips=TRIP)).capacity == (50,)
    folder = files(links=table, trips=TRIP + "y,x,5\n")
    with pytest.raises(InputError, match=r"trips\.csv, row 3: .*cannot be reached"):
        traffic(folder)
    assert traffic(folder, options={"drop_unreachable": True}).trips[0].demands == (100,)


def test_graphml_has_curves_in_its_attributes(files):
    graph = nx.Graph()
    graph.add_edge("x", "y", travel_time=2, capacity=50, alpha=1, priced=True)
    nx.write_graphml(graph, (folder := files(trips=TRIP)) / "town.graphml")
    follower = traffic(folder)
    assert (follower.capacity, follower.b, follower.two_way) == ((50,), (1,), (0,))


def test_rules_and_prices_name_a_two_way_link_by_its_ends_in_either_order(files, tmp_path):
    table = links("capacity,two_way,current_toll", "50,yes,1.5", "80,no,")
    game = read(files(links=table, trips=TRIP, limits="from,to,max_price\ny,x,4\n"), options=ON)
    assert (game.rules.max_price, game.rules.current_price) == ({"fast": 4}, {"fast": 1.5})
    assert not game.rules.capacities
    (prices := tmp_path / "prices.csv").write_text("from,to,price\ny,x,3\n")
    assert read_prices(prices, game) == {"fast": 3}


def test_a_congested_game_is_saved_only_in_a_format_that_can_hold_it(files, tmp_path):
    folder = files(links=links(), trips=TRIP)
    write(game := read(folder, options=ON), path := tmp_path / "game.json")
    assert read(path) == game
    with pytest.raises(InputError, match="cannot hold this game: traffic slows its roads"):
        dumps(game, "netpricing")
