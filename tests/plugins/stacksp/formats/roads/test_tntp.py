import json
import shutil
from pathlib import Path

import pytest

from stackelberg import InputError, drop_captive, evaluate, plugins, read, solve

TOWN = Path(__file__).parents[5] / "examples" / "ring-road"

NET = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 4
<FIRST THRU NODE> {through}
<NUMBER OF LINKS> 5
<END OF METADATA>
~ tail head capacity length time
1 2 9 1 1 0 0 0 0 1 ;
2 3 9 1 0 0 0 0 0 1 ; ~ a shortcut through a zone
1 4 9 2 0 0 0 0 0 1 ;
4 3 9 2 3 0 0 0 0 1 ;
1 3 9 5 10 0 0 0 0 1;
"""
TRIPS = (
    "<NUMBER OF ZONES> 3\n<TOTAL OD FLOW> 12\n<END OF METADATA>\nOrigin 1\n1 : 2; 2 : 0; 3 : 10;\n"
)


@pytest.fixture
def folder(tmp_path):
    def save(net=NET, trips=TRIPS, tolls="from,to\n4,3\n", through=4):
        texts = {
            "a_net.tntp": net.replace("{through}", str(through)),
            "a_trips.tntp": trips,
            "t.csv": tolls,
        }
        for name, text in (texts | {"README.md": "# Notes"}).items():
            (tmp_path / name).write_text(text)
        (tmp_path / "map.png").write_bytes(b"\x89PNG\0\xff\x81")
        return tmp_path

    return save


def test_no_route_passes_through_a_zone(folder):
    game = read(folder())
    assert game.ids == ("1-3",)
    assert solve(game).prices == {"4-3": pytest.approx(7)}
    assert solve(read(folder(through=1))).revenue == 0


@pytest.mark.parametrize(
    "files",
    [
        {"net": NET.replace("\n", "\r"), "trips": TRIPS.replace("\n", "\r")},
        {"tolls": "from,to\n4.0,003\n"},
    ],
)
def test_other_line_ends_and_spellings_of_nodes_give_the_same_game(folder, files):
    assert read(folder(**files)) == read(folder())


def test_a_row_of_tildes_is_a_comment_like_any_other(folder):
    plain = read(folder())
    banner = "~" * 80 + "\n"
    path = folder(net=banner + NET)
    (path / "notes.txt").write_text(f"{banner}Notes\n{banner}")
    assert read(path) == plain


def test_a_node_file_with_only_its_header_gives_no_coordinates(folder):
    path = folder()
    (path / "a_node.tntp").write_text("~ node x y\n")
    assert not read(path).followers[0].network.coordinates


def test_the_cost_column_and_the_value_of_time(folder):
    assert solve(read(folder(), options={"value_of_time": 0.5})).revenue == pytest.approx(35)
    assert solve(read(folder(), options={"cost_column": "length"})).revenue == pytest.approx(10)
    with pytest.raises(InputError, match="did you mean 'length'"):
        read(folder(), options={"cost_column": "lenght"})


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"tolls": "from,to\n4,3\n3,4\n"}, r"t\.csv, row 3: the network has no link from 3 to 4"),
        ({"tolls": "from,to\n4,3\n4,3\n"}, r"t\.csv, rows 2 and 3: link '4-3' appears twice"),
        ({"tolls": ""}, r"t\.csv: the file is empty"),
        ({"tolls": "hello"}, "also needs a table `from,to`"),
        ({"net": NET.replace("S> 5", "S> 6")}, r"a_net\.tntp, line 4: <NUMBER OF LINKS> is 6, but"),
        ({"net": NET.replace("S> 4", "S> 3")}, r"a_net\.tntp, line 9: a node .* up to 3"),
        ({"net": NET[:-8]}, r"a_net\.tntp, line 11: the file is cut off"),
        ({"net": NET[:43]}, r"a_net\.tntp, line 3: the file is cut off"),
        ({"net": NET.replace("5 10", "5 -1")}, "line 11: free_flow_time must be a number"),
        ({"trips": TRIPS[:-3]}, r"a_trips\.tntp, line 5: the file is cut off"),
        (
            {"trips": TRIPS[:-9]},
            r"a_trips\.tntp, line 2: <TOTAL OD FLOW> is 12, but .* add up to 2",
        ),
        ({"trips": TRIPS.replace("S> 3", "S> 4")}, "<NUMBER OF ZONES> is 4, but the network has 3"),
        ({"trips": TRIPS.replace("2 : 0", "3 : 0")}, "line 5: the trip from 1 to 3 is on line 5"),
        ({"trips": TRIPS.replace("Origin 1", "Origin 3")}, r"a_trips\.tntp, line 5: .*origin '3'"),
    ],
)
def test_faults_name_the_file_and_the_line(folder, files, message):
    with pytest.raises(InputError, match=message):
        read(folder(**files))


def test_a_header_that_claims_a_billion_nodes_allocates_nothing(folder):
    network = read(folder(net=NET.replace("S> 4", "S> 1000000000"))).followers[0].network
    assert len(network.nodes) == 5


def test_captive_trips_and_their_three_remedies(folder, command):
    path = folder(trips=TRIPS.replace("2; 2 : 0", "0; 2 : 2"), tolls="from,to\n4,3\n1,2\n")
    said = command("solve", path, status=1).stdout
    assert "from 1 to 'zone 2' has no toll-free route" in said
    for flags, revenue in (["--drop-captive"], 70), (["--budget", 6], 40), (["--max-price", 4], 48):
        assert flags[0].strip("-") in said
        result = json.loads(command("solve", path, *flags, "--json", "--output", "r.json").stdout)
        assert (result["status"], result["revenue"]) == ("optimal", pytest.approx(revenue))
        command("verify", path, "--result", "r.json")


def test_coordinates_survive_conversion(command, tmp_path):
    shutil.copytree(TOWN, tmp_path / "town")
    command("convert", "town", "--value-of-time", 0.25, "--output", "town.json")
    game = read(tmp_path / "town.json")
    assert game == read(TOWN, options={"value_of_time": 0.25})
    assert len(game.followers[0].network.coordinates) == 11


def test_a_public_network(public_data):
    whole = read(public_data / "roads" / "Anaheim")
    game = drop_captive(whole)
    assert len(whole.followers) - len(game.followers) == 476
    assert solve(game, lambda run: None).bound == pytest.approx(40485.8, rel=1e-5)
    assert evaluate(game, {}).revenue == 0
    assert not plugins.leader("road-search").suits(game)
