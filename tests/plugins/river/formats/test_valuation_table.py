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
        (["client,item,value\na,x,-1\n"], "row 2, column 'value': .* not be negative"),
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
