"""The user settles what a column means."""

import pytest

from stackelberg import InputError, inspect, read

PLAIN = "client,item,value\nann,tea,3\n"


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("Who,What,Offer (€)\nann,tea,3\n", {"who": "client", "What": "product", "offer": "value"}),
        ("client,item,value,bid\nann,tea,9,3\n", {"bid": "value"}),
        ("client,item,wtp,budget\nann,tea,3,9\n", {"wtp": "value"}),
        ("client,demand,item,value\nann,lots,tea,3\n", {"demand": "ignore"}),
        (",item,value\nann,tea,3\n", {"#1": "client"}),
        ("client,item,a=b:c\nann,tea,3\n", {"a=b:c": "value"}),
    ],
)
def test_a_role_overrules_the_header(saved, text, columns):
    assert read(saved(text), columns=columns) == read(saved(PLAIN))


def test_an_ignored_column_is_in_the_account_but_gets_no_warning(saved, caplog):
    [table] = inspect(
        saved("client,item,value,age\nann,tea,3,40\n"), columns={"age": "ignore"}
    ).parts
    assert (table.rows, table.unused_columns, caplog.text) == (1, ["age"], "")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"agee": "demand"}, "unknown column 'agee'; did you mean 'age'"),
        ({"age": "dmand"}, "no use for the column 'age' as 'dmand'; its roles are .*demand"),
        ({"age": ""}, "is given an empty role"),
        ({"age": "value", "value": "value"}, "both are given the role 'value'"),
        (["age"], "columns must map headers to roles"),
    ],
)
def test_a_role_that_cannot_be_meant_is_refused(saved, columns, message):
    with pytest.raises(InputError, match=message):
        read(saved("client,item,value,age\nann,tea,3,40\n"), columns=columns)


@pytest.mark.parametrize("in_workbook", [False, True])
def test_a_header_that_two_tables_share_is_named_with_its_table(saved, tmp_path, in_workbook):
    tables = {
        "links": [["from", "to", "cost", "priced", "n"], ["a", "b", 2, "yes", 1]],
        "trips": [["origin", "destination", "n"], ["a", "b", 50]],
    }
    path = tmp_path
    name = "trips.csv:n"
    if in_workbook:
        path = saved(tables)
        name = "trips:n"
    else:
        for title, rows in tables.items():
            saved("\n".join(",".join(map(str, row)) for row in rows), f"{title}.csv")
    with pytest.raises(InputError, match=f"'{name}': 'demand'"):
        read(path)
    with pytest.raises(InputError, match="name it as FILE:COLUMN"):
        read(path, columns={"n": "demand"})
    assert read(path, columns={name: "demand"}).demands == (50,)
    assert read(path, columns={"trips:n": "demand"}).demands == (50,)
