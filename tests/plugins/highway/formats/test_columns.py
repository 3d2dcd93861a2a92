"""The names that columns go by, and the questions about them."""

import pytest

from stackelberg import InputError

LINE = "from,to,seats/A,B,4"


@pytest.mark.parametrize("header", ["passengers", "Pax", "Riders per day"])
def test_other_names_of_the_demand(read, header):
    assert read(f"origin,destination,budget,{header}/A,B,9,3", LINE).demands == (3,)


@pytest.mark.parametrize("header", ["demnad", "pasengers", "group size", "seats wanted"])
def test_a_column_that_may_be_the_demand_is_asked_about(read, header):
    customers = f"customer,entry,exit,budget,{header}/x,A,B,9,3"
    with pytest.raises(InputError, match=f"'{header}' may be the demand"):
        read(customers, LINE)
    assert read(customers, LINE, columns={header: "demand"}).demands == (3,)
    assert read(customers, LINE, columns={header: "ignore"}).demands == (1,)


@pytest.mark.parametrize("header", ["capcity", "seets", "cap", "seat capacity", "places"])
def test_a_column_that_may_be_the_capacity_is_asked_about(read, header):
    tables = "customer,entry,exit,budget/x,A,B,9", f"from,to,{header}/A,B,4"
    with pytest.raises(InputError, match=f"'{header}' may be the capacity"):
        read(*tables)
    assert read(*tables, columns={header: "capacity"}).rules.capacities == {"A-B": 4}
    assert read(*tables, columns={header: "ignore"}).rules.capacities == {}


def test_other_columns_are_no_reason_to_refuse(read):
    customers = "customer,entry,exit,budget,passenger_age,year,train_number,fare/x,A,B,9,1,2,3,4"
    game = read(customers, "from,to,speed_limit,km,toll/A,B,80,12,2.5")
    assert (game.demands, game.followers[0].budget, game.rules.capacities) == ((1,), 9, {})


def test_value_may_count_trips(read):
    customers = "origin,destination,value,fare/A,B,30,4"
    with pytest.raises(InputError, match="'value' may be a budget, or a count of trips"):
        read(customers, LINE)
    [counted] = read(customers, LINE, columns={"value": "demand"}).followers
    [valued] = read(customers, LINE, columns={"value": "budget"}).followers
    assert (counted.demand, counted.budget, valued.demand, valued.budget) == (30, 4, 1, 30)


def test_a_fare_is_the_budget_with_a_warning_until_it_is_confirmed(read, caplog):
    customers = "origin,destination,fare,passengers/A,B,9,3"
    confirmed = read(customers, LINE, columns={"fare": "budget"})
    assert not caplog.text
    assert read(customers, LINE) == confirmed
    assert "wrong if it is today's price" in caplog.text
