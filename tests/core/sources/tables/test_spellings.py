"""Labels that are nearly the same, within a table and across tables."""

import pytest

from stackelberg import InputError, read

VALUES = "client,item,value\nann,{},20\nbob,{},15\n"


def test_a_wider_gap_is_the_same_label(saved, caplog):
    assert read(saved(VALUES.format("Pro Plus", "Pro  Plus"))).items == ("Pro Plus",)
    assert "row 3: 'Pro  Plus' is read as 'Pro Plus'" in caplog.text


def test_a_label_that_is_always_spelt_alike_is_kept(saved, caplog):
    assert read(saved(VALUES.format("Pro  Plus", "Pro  Plus"))).items == ("Pro  Plus",)
    assert not caplog.text


@pytest.mark.parametrize("twin", ["pro plus", "ProPlus", "Pro Plus."])
def test_other_twins_are_the_users_to_settle(saved, caplog, twin):
    table = saved(VALUES.format("Pro Plus", twin))
    assert read(table, labels="keep").items == ("Pro Plus", twin)
    assert not caplog.text
    assert read(table).items == ("Pro Plus", twin)
    assert "count as two labels; if they are one, pass `labels='merge'`" in caplog.text
    assert read(table, labels="merge").items == ("Pro Plus",)


def test_a_point_between_digits_matters(saved):
    assert read(saved(VALUES.format("v1.5", "v15")), labels="merge").items == ("v1.5", "v15")


def test_labels_are_matched_across_tables(saved, tmp_path, caplog):
    saved("from,to,cost,priced\nOld Town,Quay,2,yes\nOld Town,Quay,9,no\n", "links.csv")
    saved("origin,destination\nold town,Quay\n", "trips.csv")
    with pytest.raises(InputError, match="did you mean 'Old Town'"):
        read(tmp_path)
    assert "trips.csv, row 2: 'Old Town' and 'old town' differ only in case" in caplog.text
    assert read(tmp_path, labels="merge").followers[0].origin == "Old Town"


def test_an_unknown_policy_is_refused(saved):
    with pytest.raises(InputError, match="to merge or to keep, not 'same'"):
        read(saved(VALUES), labels="same")
