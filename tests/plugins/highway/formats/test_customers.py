"""The names of customers, and the items that they list."""

import pytest

from stackelberg import InputError

LINE = "from,to,seats/A,B,4/B,C,5"
PASSES = "customer,items,budget/x,Fri Sat,3/y,fri,2/z,sat,1"


@pytest.mark.parametrize(
    ("customers", "names"),
    [
        ("from,to,budget/A,C,9/C,A,4/A,C,3", ("A-C", "C-A", "A-C#2")),
        ("id,from,to,budget/7,A,C,9/8,A,C,4", ("7", "8")),
        ("segment,from,to,budget/work,A,C,9/work,A,B,4", ("A-C work", "A-B work")),
        ("items,budget/A-B,9/A-B,4", ("A-B", "A-B#2")),
        ("from,to,budget,pax/A,A,0,0/A,B,4,2", ("A-B",)),
    ],
)
def test_rows_with_no_customer_get_names(read, customers, names):
    assert read(customers, LINE).ids == names


def test_items_that_differ_in_case_are_labels_like_any_other(read, caplog):
    assert len(read(PASSES).items) == 4
    assert "differ only in case" in caplog.text
    assert len(read(PASSES, labels="merge").items) == 2


def test_the_table_of_items_has_the_spelling_that_counts(read):
    items = "item,capacity/FRI,1/SAT,2"
    with pytest.raises(InputError, match=r"unknown item 'Fri'; did you mean 'FRI'\?"):
        read(PASSES, items)
    assert read(PASSES, items, labels="merge").followers[0].bundles[0].items == ("FRI", "SAT")
