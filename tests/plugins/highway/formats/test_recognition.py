"""Which table is which, and which tables are a toll network's."""

import pytest

from stackelberg import InputError

TRIPS = "origin,destination,budget,demand/A,C,9,5"


def test_a_toll_network_stays_one(inspect):
    assert inspect(TRIPS, "from,to,cost,priced/A,B,1,yes/B,C,2,no").format == "stacksp"


def test_two_tables_with_from_and_to_are_told_apart_in_either_order(read):
    tables = ["from,to,fare,pax/A,B,3,2", "from,to,fare,seats/A,B,1,7"]
    game = read(*tables)
    assert (game.followers[0].budget, game.rules.capacities) == (3, {"A-B": 7})
    assert read(*reversed(tables)) == game


@pytest.mark.parametrize("trips", [TRIPS, "customer,origin,destination,budget/x,A,C,9"])
@pytest.mark.parametrize("header", ["cost,pricd", "cots,priced", "remark,priced"])
def test_road_links_with_a_misspelt_column_are_not_all_priced(read, trips, header):
    with pytest.raises(InputError, match=r"'priced'|'cost'"):
        read(trips, f"from,to,{header}/A,B,1,yes/B,C,2,no")


def test_links_with_only_a_cost_are_asked_about(read):
    links = "from,to,minutes/A,B,1/B,C,2"
    with pytest.raises(InputError, match="'minutes' may be the cost of a toll network's links"):
        read(TRIPS, links)
    assert read(TRIPS, links, columns={"minutes": "ignore"}).items == ("A-B", "B-C")


def test_passengers_on_links_with_only_a_cost_get_a_warning(read, caplog):
    read(TRIPS.replace("demand", "passengers"), "from,to,km/A,B,1/B,C,2")
    assert "every segment is priced, and the column 'km' is not used" in caplog.text


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([TRIPS], "needs a second table: the segments of a line"),
        ([TRIPS, TRIPS], "the segments are missing"),
        ([TRIPS, "frm,to,seats/A,C,1"], "if that is 'frm', pass `columns={'frm': 'from'}`"),
        (["from,to,pax/A,C,1", "from,to,seats/A,C,1"], "customers.csv lacks the column 'budget'"),
    ],
)
def test_what_is_lacking_is_named(read, tables, message):
    with pytest.raises(InputError, match=message):
        read(*tables)


def test_two_tables_of_demand_must_be_joined(read, tmp_path):
    (tmp_path / "peak.csv").write_text("origin,destination,budget,passengers\nA,C,12,60\n")
    with pytest.raises(InputError, match=r"not customers\.csv and peak\.csv\. Join their rows"):
        read(TRIPS, "from,to,seats/A,C,100")


def test_customers_may_board_and_alight(read):
    segments = "from,to,seats/A,C,100"
    assert read("Board,Alight,budget,demand/A,C,9,5", segments) == read(TRIPS, segments)


@pytest.mark.parametrize("per_direction", [None, True])
def test_a_route_that_names_a_service_can_be_left_out(read, per_direction):
    tables = ["route,origin,destination,budget,demand/R1,A,C,9,5", "from,to,seats/A,C,100"]
    with pytest.raises(InputError, match=r"unknown segment 'R1'.*`columns={'route': 'ignore'}`"):
        read(*tables, per_direction=per_direction)
    assert read(*tables, columns={"route": "ignore"}).ids == ("A-C",)
