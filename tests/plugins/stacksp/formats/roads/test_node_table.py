"""Folders of GMNS, as the specification, osm2gmns and Path4GMNS lay them out."""

import pytest

from stackelberg import InputError, inspect, read

NODE = "node_id,zone_id,x_coord,y_coord\n1,,0,0\n2,,0,-1\n3,1,1,0\n4,2,2,0\n"
LINK = (
    "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,allowed_uses,priced\n"
    "10,3,4,true,4,120,2,auto,yes\n"
    "11,4,3,false,4.5,30,1,auto,no\n"
    "12,3,4,false,0.1,NaN,NaN,walk,no\n"
    "13,1,2,true,1,60,1,auto,no\n"
)
DEMAND = "o_zone_id,d_zone_id,volume\n1,2,100\n1,1,40\n"
UNMARKED = LINK.replace(",priced", "").replace(",yes", "").replace(",no", "")


def test_a_standard_folder(files, revenue):
    results = "o_zone_id,d_zone_id,volume,node_sequence\n1,2,99,3;4\n"
    config = "dataset_name,long_length,speed\ntown,km,kph\n"
    folder = files(node=NODE, link=LINK, demand=DEMAND, config=config, agent=results)
    assert revenue(folder) == 700
    inspection = inspect(folder)
    assert {part.name: part.holds for part in inspection.parts if part.left_out is None} == {
        "config.csv": "units",
        "demand.csv": "trips",
        "link.csv": "links (GMNS)",
        "node.csv": "nodes",
    }
    assert len(inspection.game.followers[0].network.coordinates) == 4


def test_numbers_match_however_they_are_written(files, revenue):
    link = UNMARKED.replace("10,3,4", "10.0,3,4").replace(",3,", ",3.0,")
    demand = DEMAND.replace("1,2,100", "1.000e+00,2,100")
    assert revenue(files(node=NODE, link=link, demand=demand, tolls="link_id\n10\n")) == 700


def test_one_stray_label_does_not_turn_zones_into_nodes(files):
    demand = "origin,destination,volume\n1,2,100\n1,3,1\n"
    with pytest.raises(InputError, match="most origins and destinations are zones, but '3' is not"):
        read(files(node=NODE, link=LINK, demand=demand))


def test_plain_headers_with_zones(files, revenue, caplog):
    link = "link_id,from,to,length,priced\n1,3,4,2,yes\n2,3,4,9,no\n3,1,2,1,no\n4,1,3,1,no\n"
    folder = files(node=NODE, link=link, demand="origin,destination,volume\n1,2,100\n")
    assert revenue(folder) == 700
    assert "are read as zones" in caplog.text
    assert revenue(folder, columns={"zone_id": "ignore"}) == 0


@pytest.mark.parametrize(
    "tolls",
    ["link_id\n10\n", "link_id,name\n10,Bridge\n", "link_id,from_node_id,to_node_id\n10,3,4\n"],
)
def test_a_table_of_the_tolled_links(files, revenue, tolls):
    folder = files({"README.md": "A town"}, node=NODE, link=UNMARKED, demand=DEMAND, ours=tolls)
    assert read(folder).items == ("10",)
    assert revenue(folder) == 700


def test_the_toll_column_marks_links_unless_a_table_does(files, revenue):
    link = LINK.replace("priced", "toll").replace("yes", "1.5").replace(",no", ",0")
    assert revenue(files(node=NODE, link=link, demand=DEMAND)) == 700
    assert read(files(node=NODE, link=link, demand=DEMAND, mine="link_id\n11\n")).items == ("11",)


@pytest.mark.parametrize(
    ("lengths", "config", "options", "expected"),
    [
        (("4000", "4500"), "meter,kph", {}, 700),
        (("4000", "4500"), None, {}, 700),
        (("4", "4.5"), "mile,kph", {}, 700 * 1.609344),
        (("4", "4.5"), "km,Miles per hour", {}, 700 / 1.609344),
        (("4", "4.5"), None, {"length_unit": "m"}, 0.7),
    ],
)
def test_units(files, revenue, caplog, lengths, config, options, expected):
    link = LINK.replace("true,4,", f"true,{lengths[0]},").replace("4.5", lengths[1])
    tables = {"config": f"long_length,speed\n{config}\n"} if config else {}
    assert (
        revenue(files(node=NODE, link=link, demand=DEMAND, **tables), options=options) == expected
    )
    assert ("are taken to be in" in caplog.text) == (config is None)


def test_a_stated_time_wins_over_length_and_a_money_cost(files, revenue):
    link = (
        "link_id,from_node_id,to_node_id,length,free_speed,cost,VDF_fftt1,priced\n"
        + "".join(f"connector {number},1,2,5,60,0,0,0\n" for number in range(150))
        + "1,3,4,50,60,0,2,1\n2,3,4,9,60,0,,0\n"
    )
    assert revenue(files(node=NODE, link=link, demand=DEMAND)) == 700


HEADER = "link_id,from_node_id,to_node_id,directed,free_flow_time,priced\n"


def test_a_zone_of_several_nodes_is_no_short_cut(files, revenue):
    node = "node_id,zone_id\na,1\nb,2\nc,2\nd,3\n"
    link = HEADER + "1,a,b,1,1,no\n2,c,d,1,1,no\n3,a,d,1,2,yes\n4,a,d,1,9,no\n"
    demand = "o_zone_id,d_zone_id,volume\n1,3,100\n1,2,5\n2,3,5\n"
    assert revenue(files(node=node, link=link, demand=demand)) == 700


def test_no_route_passes_through_a_centroid(files, revenue):
    node = "node_id,zone_id,node_type\na,1,\nb,2,centroid\nd,3,\n"
    link = HEADER + "1,a,b,0,1,no\n2,d,b,0,1,no\n3,a,d,1,2,yes\n4,a,d,1,9,no\n"
    demand = "o_zone_id,d_zone_id,volume\n1,3,100\n1,2,5\n2,3,5\n"
    assert revenue(files(node=node, link=link, demand=demand)) == 700


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"link": UNMARKED}, "nothing says which links are tolled"),
        ({"link": LINK.replace("4.5,30", "4.5,0")}, "row 3: it needs a length, and a speed"),
        ({"demand": DEMAND + "1,7,3\n"}, "row 4: destination '7' is not a zone"),
        ({"classes": ""}, r"classes\.csv: the file is empty"),
        ({"demand": "a\nb\n"}, "also needs trips"),
        ({"config": "long_length,speed\nfurlong,kph\n"}, "the unit 'furlong' is not one of"),
        ({"link": UNMARKED, "tolls": "link_id\n99\n"}, "row 2: .* no link with the id '99'"),
    ],
)
def test_faults(files, tables, message):
    with pytest.raises(InputError, match=message):
        read(files(**{"node": NODE, "link": LINK, "demand": DEMAND} | tables))
