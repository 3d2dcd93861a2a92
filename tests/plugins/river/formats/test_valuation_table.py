"""The table with a row for each client and item."""

import pytest

import stackelberg
from stackelberg import InputError
from stackelberg_river import from_valuations


@pytest.mark.parametrize(
    "texts",
    [
        ["client,item,value,demand\nann,a,4,\nann,b,9,1\nbob,a,5,3\ncy,,,\n"],
        [
            '\n Value ;CLIENT;item;demand;note\r\n4;ann;a;;\r\n;;;;\r\n9;"ann";b;;x\r\n'
            "5;bob;a;3;\r\n;cy;;;"
        ],
    ],
)
def test_tables_give_the_same_market(read, market, texts):
    assert read(*texts, problem="river") == market


def test_a_market_is_written_as_a_table_and_with_its_rule_as_json(read, market):
    assert read(stackelberg.dumps(market, "valuations")) == market
    ruled = market.with_rules(serve_all=True)
    assert read(stackelberg.dumps(ruled)) == ruled != market


def test_a_label_like_a_formula_is_written_as_text_and_reads_back(read):
    game = from_valuations({"=1+1": {"+44": 2, "-x": 3.5}, "@me": {}, "o'neil": {"a=b": 1}})
    text = stackelberg.dumps(game, "valuations")
    assert text == (
        "client,item,value,demand\n'=1+1,'+44,2.0,1.0\n'=1+1,'-x,3.5,1.0\n'@me,,,1.0\n"
        "o'neil,a=b,1.0,1.0\n"
    )
    assert read(text) == game


def test_a_carriage_return_in_a_label_cannot_begin_a_formula():
    text = stackelberg.dumps(from_valuations({"ann\r=1+1": {"a": 2}}), "valuations")
    assert text.endswith('\n"ann\r=1+1",a,2.0,1.0\n')


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (
            ["client,item,value\na,x,1\nb,x,2\n\na,x,3\n"],
            "rows 2 and 5: client 'a' has item 'x' twice",
        ),
        (["client,item,value,demand\na,x,1,2\na,y,1,3\n"], "rows 2 and 3: client 'a' has two diff"),
        (["client,item,value,qty\na,x,1,-1\n"], "row 2, column 'qty': .* not be negative"),
        (["client,item,value\na,x,nan\n"], "row 2, column 'value': expected a number.*'nan'"),
        (["client,item,value\na,x,\n"], "row 2, column 'value': the cell is empty"),
        (["client,item,value\n,x,1\n"], "row 2, column 'client': the cell is empty"),
        (["client,item,value\na,x,1,5\n"], "row 2: it has 4 cells, but the header has 3"),
        (["client,item,value\na,x,1\nb,"], "row 3: it has 2 cells"),
        (['client,item,value\na,"x,1\n'], "row 2: a quote is never closed"),
        (["client,item,value\n"], "a header, but no rows"),
        (["client,item,worth\na,x,1\n"], "found the columns 'client,item,worth'"),
    ],
)
def test_a_fault_names_its_rows(read, texts, message):
    with pytest.raises(InputError, match=message):
        read(*texts)


@pytest.mark.parametrize(
    "text",
    [
        "respondent,plan,wtp,weight\nann,a,4,1\nann,b,9,1\nbob,a,5,3\nbob,b,NA,3\ncy,a,-1,1\n",
        ",id,segment,variable,value,qty\n0,ann,x,a,4,1\n1,bob,x,a,5,3\n2,cy,y,a,,1\n3,ann,x,b,9,1\n",
        "id,name,value,demand\nann,a,4,1\nann,b,9,1\nbob,a,5,3\ncy,a,NA,1\n",
        "name,tier,value,demand,size\nann,a,4,1,2\nann,b,9,1,2\nbob,a,5,3,4\ncy,,,,\n",
    ],
)
def test_exports_give_the_same_market(read, market, text):
    assert read(text) == market


def test_a_gap_in_an_item_s_name_makes_no_further_item(read):
    game = read("client,item,value\nann,Basic,10\nann,Pro Plus,20\nbob,Basic,12\nbob,Pro  Plus,15")
    assert stackelberg.solve(game).revenue == pytest.approx(32)


@pytest.mark.parametrize("name", ["demnad", "size", "n", "Total demand", "households", "share"])
def test_a_column_that_may_be_the_demand_is_asked_about(asked, name):
    games = asked(f"client,item,value,{name}\nann,a,4,30\nann,b,9,\nbob,a,5,7\n", name)
    assert list(games["demand"].demands) == [30, 7]
    assert list(games["ignore"].demands) == [1, 1]


@pytest.mark.parametrize(
    ("name", "cells"), [("weight", "250 500"), ("size", "1 2"), ("size", "S S"), ("age", "31 31")]
)
def test_a_column_about_something_else_is_only_mentioned(read, notes, name, cells):
    one, other = cells.split()
    text = f"client,item,value,{name}\nann,a,4,{one}\nann,b,9,{other}\n"
    assert read(text) == read("client,item,value\nann,a,4\nann,b,9\n")
    assert f"'{name}'" in notes(text)


def test_an_id_of_rows_is_not_taken_for_the_client_beside_a_segment(asked):
    games = asked("id,segment,plan,value\n1,young,a,4\n2,young,b,9\n3,old,a,5\n", "segment")
    assert games["client"].ids == ("young", "old")


def test_doubtful_values_are_mentioned(notes):
    said = notes("id,plan,value\n1,a,4\n1,b,\n1,age,31\n2,a,999\n2,b,\n")
    assert "row 3: there is no value, so the client would not take the item (one of 2" in said
    assert "row 5: 999 is read as a value of 'a'" in said
    assert "'age' is sold as an item" in said


def test_limits_among_the_valuations_are_refused(read):
    with pytest.raises(InputError, match="put limits in a table of their own"):
        read("client,item,value,max_price\nann,a,4,3\n")


def test_numbered_items_may_be_given_their_role(read):
    game = read("client,code,value\nann,7,4\nbob,8,5\n", columns={"code": "item"})
    assert game.items == ("7", "8")


def test_rows_without_clients_are_numbered(read, notes):
    text = "plan,wtp,weight\na,4,2\na,5,1\nb,9,1\n"
    values = {"1": {"a": 4}, "2": {"a": 5}, "3": {"b": 9}}
    assert read(text) == from_valuations(values, {"1": 2})
    assert "each row is a client" in notes(text)


@pytest.mark.parametrize("text", ["item,value\na,4\nb,9\n", "cleint,item,value\nx,a,4\ny,a,5\n"])
def test_rows_are_not_numbered_in_a_price_list_or_beside_a_misspelt_client(read, text):
    with pytest.raises(InputError, match="lacks the column 'client'"):
        read(text)


@pytest.mark.parametrize(
    "header",
    [
        "id,plan,price",
        "respondent_id,product,max_price",
        "Customer,Service,Amount",
        "client,concept,answer",
    ],
)
def test_values_under_another_name_are_asked_about(asked, header):
    games = asked(f"{header}\n1,a,4\n1,b,9\n2,a,5\n", header.split(",")[-1])
    assert games["value"] == from_valuations({"1": {"a": 4, "b": 9}, "2": {"a": 5}})
