"""The tables of connection costs."""

import pytest

from stackelberg import InputError


@pytest.mark.parametrize(
    "texts",
    [
        ["client,item,cost,outside,demand\nann,a,6,10,1\nann,b,1,10,1\nbob,a,0,5,3\ncy,b,9,2,1\n"],
        [
            "client,outside,demand\nann,10,1\nbob,5,3\ncy,2,1\n",
            "client,item,cost\nann,a,6\nann,b,1\nbob,a,0\nbob,b,6\n",
        ],
        ["client,item,weight,outside,qty\nann,a,6,10,1\nann,b,1,10,1\nbob,a,0,5,3\ncy,b,9,2,1\n"],
        [
            "respondent,outside,weight\nann,10,1\nbob,5,3\ncy,2,1\n",
            "respondent,option,cost\nann,a,6\nann,b,1\nbob,a,0\nbob,b,NA\n",
            "Asked in March.\n",
        ],
    ],
)
def test_tables_give_the_same_market(read, market, texts):
    assert read(*texts, problem="river") == market


def test_a_client_without_an_outside_cost_is_named_with_its_row(read):
    with pytest.raises(InputError, match=r"0\.csv, row 2: client 'a' has no out"):
        read("client,item,cost\na,x,1\n", "client,outside\nb,2\n")


def test_a_column_that_may_be_the_demand_is_asked_about(asked):
    games = asked("client,item,cost,outside,n\nann,a,6,10,30\n", "n")
    assert list(games["demand"].demands) == [30]


def test_a_misspelt_header_is_named(read):
    with pytest.raises(InputError, match=r"closest format is connections.*'outsde': 'outside'"):
        read("client,item,cost\na,x,1\n", "client,outsde\na,2\n")
