"""Unit costs, rivals' prices and limits are read where they stand in a family's own table."""

import shutil

import pytest

from stackelberg import InputError, read

TRIPS = "origin,destination,demand/a,b,10"
RIDERS = "customer,entry,exit,budget/ann,A,C,9"


@pytest.mark.parametrize("problem", [None, "river", "mst"])
def test_a_table_of_links(folder, problem):
    links = (
        "from,to,cost,priced,unit_cost,rival_price,current_price,max_price/"
        "a,b,9,no,0,,0,/a,b,1,yes,0.5,,3,/a,b,2,yes,0.25,,,6/a,b,3,yes,,4,,"
    )
    path = folder(links=links) if problem == "mst" else folder(links=links, trips=TRIPS)
    rules = read(path, problem=problem).rules
    assert rules.unit_cost == {"a-b": 0.5, "a-b#2": 0.25}
    assert rules.rival_price == {"a-b#3": 4}
    assert (rules.current_price, rules.max_price) == ({"a-b": 3}, {"a-b#2": 6})


@pytest.mark.parametrize(
    ("links", "message"),
    [
        ("from,to,cost,priced,unit_cost/a,b,1,yes,/a,b,9,no,2", "row 3, .* is no priced item"),
        ("from,to,cost,priced,rival_price/a,b,1,yes,/a,b,9,no,2", "mark it as priced"),
        ("from,to,unit_cost,priced/a,b,1,yes/a,b,9,no", "lacks the column 'cost'"),
    ],
)
def test_faults_in_a_table_of_links(folder, links, message):
    with pytest.raises(InputError, match=message):
        read(folder(links=links, trips=TRIPS))


def test_a_table_of_trips_takes_no_costs(folder, caplog):
    links = "from,to,cost,priced/a,b,1,yes/a,b,9,no"
    assert not read(
        folder(links=links, trips="origin,destination,demand,unit_cost/a,b,10,1")
    ).rules.unit_cost
    assert "put unit costs in a table of their own" in caplog.text


@pytest.mark.parametrize("tolls", ["from,to,unit_cost/a,b,2", "link_id,unit_cost/7,2"])
def test_a_table_of_tolled_links(folder, tolls):
    links = "id,from,to,cost/7,a,b,1/8,a,c,4/9,c,b,4"
    assert read(folder(links=links, trips=TRIPS, tolls=tolls)).rules.unit_cost == {"7": 2}


def test_a_row_of_parallel_tolled_links_is_refused(folder):
    links = "from,to,cost/a,b,1/a,b,2/a,c,4/c,b,4"
    with pytest.raises(InputError, match=r"tolls\.csv, row 2: .* several parallel links"):
        read(folder(links=links, trips=TRIPS, tolls="from,to,unit_cost/a,b,2"))


@pytest.mark.parametrize(
    ("segments", "options", "costs"),
    [
        ("from,to,seats,unit_cost/A,B,5,1/B,C,5,", {}, {"A-B": 1}),
        ("from,to,unit_cost/A,B,1/B,C,2", {}, {"A-B": 1, "B-C": 2}),
        ("id,from_station,to_station,unit_cost/s,A,B,1/t,B,C,", {}, {"s": 1}),
        ("from,to,unit_cost/A,B,1/B,A,3/B,C,/C,B,", {}, {"A-B": 1, "B-A": 3}),
        ("from,to,unit_cost/A,B,1/B,C,", {"per_direction": True}, {"A-B": 1, "B-A": 1}),
        ("id,from,to,cogs/s,A,B,1/t,B,C,", {"per_direction": True}, {"s:A-B": 1, "s:B-A": 1}),
    ],
)
def test_a_table_of_segments(folder, segments, options, costs, caplog):
    game = read(folder(riders=RIDERS, segments=segments), options=options)
    assert game.rules.unit_cost == costs
    assert "not used" not in caplog.text


def test_a_table_of_capacities(folder):
    path = folder(fans="customer,items,budget/ann,fri sat,9")
    folder(days="item,capacity,unit_cost,rival_price/fri,5,1,/sat,,,3")
    rules = read(path).rules
    assert (rules.capacities, rules.unit_cost) == ({"fri": 5}, {"fri": 1})
    assert rules.rival_price == {"sat": 3}
    with pytest.raises(InputError, match=r"days\.csv, row 3: .* rival_price and a capacity"):
        read(folder(days="item,capacity,rival_price/fri,5,/sat,5,3"))


def test_a_table_of_priced_variables(folder, example):
    caterers = example.parent / "caterers"
    header, first, second = (caterers / "priced.csv").read_text("utf-8").splitlines()
    path = folder(priced=f"{header},unit_cost,max_price/{first},7,/{second},,90")
    shutil.copy(caterers / "canteen.lp", path)
    game = read(path)
    assert game.rules.unit_cost == {game.items[0]: 7}
    assert game.rules.max_price == {game.items[1]: 90}
