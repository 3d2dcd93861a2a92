"""Highway games from tables and saved files."""

import json

import pytest

import rationing
import stackelberg
from stackelberg import InputError

PATH = "id,from,to,capacity\nb,2,1,\na,0,1,2\nc,2,3,0\n"
RING = "from,to\nn,e\ns,e\ns,w\nw,n\n"
KITE = "id,from,to\na,1,2\nb,2,3\nc,3,1\nd,3,4\n"
TRIP = "customer,entry,exit,budget\n"
LIST = "customer,items,budget\n"


def read(tmp_path, *texts):
    for name, text in zip(["customers.csv", "segments.csv"], texts, strict=False):
        (tmp_path / name).write_text(text)
    return stackelberg.read(tmp_path, problem="highway")


def routes(game):
    return [[set(option.items) for option in x.options()[1:]] for x in game.followers]


def test_a_path_in_any_order_by_its_ends_or_its_items(tmp_path):
    game = read(tmp_path, "customer,entry,exit,items,budget,demand\nx,2,0,,5,3\ny,,,c b,4,\n", PATH)
    assert routes(game) == [[{"a", "b"}], [{"b", "c"}]]
    assert (game.demands, game.rules.capacities) == ((3, 1), {"a": 2, "c": 0})
    assert stackelberg.solve(game).revenue == pytest.approx(10)


def test_directions_on_a_cycle_follow_the_first_segment(tmp_path):
    rows = "1,n,s,1,clockwise\n2,n,s,1,Counter-clockwise\n3,e,n,1,\n"
    game = read(tmp_path, f"customer,entry,exit,budget,direction\n{rows}", RING)
    assert routes(game) == [[{"n-e", "s-e"}], [{"s-w", "w-n"}], [{"s-e", "s-w", "w-n"}, {"n-e"}]]


def test_a_graph_takes_ends_where_one_route_joins_them(tmp_path):
    assert routes(read(tmp_path, f"{TRIP}x,4,3,1\n", KITE)) == [[{"d"}]]


def test_bundles_need_no_network(tmp_path):
    game = read(
        tmp_path,
        f"{LIST}x,green tea; cake,5\ny,green tea,3\n",
        "item,capacity\ngreen tea,1\ncake,\n",
    )
    assert routes(game) == [[{"green tea", "cake"}], [{"green tea"}]]
    assert stackelberg.solve(game).revenue == pytest.approx(5)


@pytest.mark.parametrize("shape", rationing.SHAPES)
def test_a_saved_game_reads_back_whole(shape, tmp_path):
    game = rationing.game(shape, 0).with_rules(envy_free=True)
    stackelberg.write(game, tmp_path / "game.json")
    assert stackelberg.read(tmp_path / "game.json") == game


def test_version_1_files_with_capacities_open_whole(samples):
    game = stackelberg.read(samples / "highway-v1.json")
    result = stackelberg.read_result(samples / "highway-result-v1.json")
    assert (len(game.followers[0].routes), game.rules.capacities) == (2, {"a": 2, "b": 1})
    assert result.rules == game.rules.names == ("capacities", "envy_free")
    assert stackelberg.verify(game, result) == []


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        ([f"{LIST}x,a,1\ny,a c,1\n", PATH], "customers.csv, row 3: the route 'a c' is no path"),
        ([f"{LIST}x,a b c,1\n", KITE], "row 2: the route 'a b c' is no path"),
        ([f"{LIST}x,a a,1\n", KITE], "row 2: the route 'a a' is no path"),
        ([f"{LIST}x,a z,1\n", PATH], "row 2: unknown segment 'z'"),
        ([f"{TRIP}x,1,4,1\n", KITE], "row 2: entry '1' and exit '4' are ambiguous"),
        ([f"{TRIP}x,0,9,1\n", PATH], "row 2: exit '9' is not an end of any segment"),
        ([f"{TRIP}x,1,1,1\n", PATH], "row 2: entry and exit are both '1'"),
        ([f"{TRIP}x,1,,1\n", PATH], "row 2: it needs an entry and an exit"),
        ([f"{TRIP}x,1,4,1\n", "from,to\n1,2\n3,4\n"], "row 2: no route joins"),
        ([f"{TRIP}x,0,1,1\nx,0,2,1\n", PATH], "rows 2 and 3: customer 'x' appears twice"),
        ([f"{TRIP}x,0,1,1\n", "from,to,capacity\n0,1,-1\n"], "segments.csv, row 2, column 'capa"),
        ([f"{TRIP}x,0,1,1\n", "from,to,capacity\n0,1,1.5\n"], "row 2, .*whole units"),
        (["customer,entry,exit,budget,direction\nx,0,1,1,cw\n", PATH], "row 2: a direction needs"),
        (["customer,entry,exit,budget,direction\nx,n,e,1,up\n", RING], "row 2: direction must be"),
        ([f"{TRIP}x,0,1,1\n"], "need a table of segments"),
        ([f"{LIST}x,a a,1\n"], "row 2, column 'items': .*names an item twice"),
    ],
)
def test_a_fault_names_its_row(tmp_path, texts, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, *texts)


def test_the_flag_reaches_solve_and_verify(command, tmp_path):
    (tmp_path / "c.csv").write_text(f"{TRIP}x,0,1,5\ny,0,1,5\nz,0,1,6\n")
    (tmp_path / "s.csv").write_text(PATH)
    command("solve", "c.csv", "s.csv", "--output", "picked.json")
    command("verify", "c.csv", "s.csv", "--result", "picked.json")
    command("verify", "c.csv", "s.csv", "--result", "picked.json", "--envy-free", status=1)
    fair = json.loads(command("solve", "c.csv", "s.csv", "--envy-free", "--json").stdout)
    assert (fair["status"], fair["revenue"]) == ("optimal", pytest.approx(6))


def test_a_public_instance_is_proven_at_its_reference_value(public_data):
    result = stackelberg.solve(stackelberg.read(public_data / "highway/m15-n60-c3-1"))
    assert (result.status, result.revenue) == ("optimal", pytest.approx(581, rel=2e-4))
