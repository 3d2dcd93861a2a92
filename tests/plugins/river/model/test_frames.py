"""Games from pandas and polars frames keep their labels."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

from stackelberg import InputError
from stackelberg_river import from_costs, from_valuations

CLIENTS = ["ann", "bob", "cy"]
COLUMNS = {"a": [4, 5, None], "b": [9, None, None]}
FRAME = pd.DataFrame(COLUMNS, index=CLIENTS)
DEMANDS = pd.Series({"bob": 3, "cy": 1, "ann": 1})
LONG = {"client": ["ann", "ann", "bob"], "item": ["a", "b", "a"], "value": [4, 9, 5]}


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.astype(object),
        FRAME.astype(str),
        FRAME.to_dict("index"),
        FRAME.reset_index(),
        FRAME.reset_index().set_axis([7, 2, 5]),
        FRAME.assign(Customer=CLIENTS).reset_index(drop=True),
        pd.concat({"value": FRAME}, axis="columns"),
        pl.DataFrame({"who": CLIENTS, **COLUMNS}),
        pl.DataFrame({"who": pl.Series(CLIENTS, dtype=pl.Categorical), **COLUMNS}),
        pl.DataFrame({"who": CLIENTS, **COLUMNS}).cast({"b": pl.Float32}).fill_null(float("nan")),
    ],
)
def test_frames_give_the_same_market(frame, market):
    assert from_valuations(frame, DEMANDS) == market


@pytest.mark.parametrize(
    "demands",
    [
        [1, 3, 1],
        {"bob": 3},
        DEMANDS.convert_dtypes(),
        DEMANDS.to_frame(),
        pl.Series([1, 3, 1]),
        pl.DataFrame({"client": ["bob", "cy", "ann"], "demand": [3, 1, 1]}),
    ],
)
def test_demands_in_every_form(demands, market):
    assert from_valuations(FRAME, demands) == market


def test_a_series_may_share_the_index_of_a_frame_with_a_column_of_clients(market):
    frame = FRAME.assign(demand=DEMANDS).reset_index()
    assert from_valuations(frame, frame.pop("demand").sort_values()) == market


@pytest.mark.parametrize("missing", [np.nan, None, pd.NA])
def test_a_missing_demand_is_one_with_a_warning(missing, market, caplog):
    assert from_valuations(FRAME, pd.Series({"ann": 1, "bob": 3, "cy": missing})) == market
    assert "client 'cy' has no demand" in caplog.text


def test_outside_costs_are_matched_by_label(market):
    costs = pd.DataFrame({"a": [6, 0, 8], "b": [1, np.inf, np.nan]}, index=CLIENTS)
    assert from_costs(costs, pd.Series({"cy": 7, "bob": 5, "ann": 10}), DEMANDS) == market


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({10: [4, 5]}, index=[1, 0]),
        pd.DataFrame({10: [4, 5]}, index=[1.0, 0.0]),
        pd.DataFrame({"respondent_id": [1, 0], 10: [4, 5]}),
        pl.DataFrame({"UserID": [1, 0], "10": [4, 5]}),
        pl.DataFrame({"client": [1, 0], "10": [4, 5]}),
    ],
)
def test_integer_labels_are_no_positions(frame):
    expected = from_valuations({1: {10: 4}, 0: {10: 5}}, {0: 7, 1: 2})
    assert from_valuations(frame, pd.Series({0: 7, 1: 2}).rename_axis("client")) == expected


@pytest.mark.parametrize(
    "matrix",
    [np.array([[4, 9], [5, np.nan]]), [[4, 9], [5, pd.NA]], pd.DataFrame([[4, 9], [5, None]])],
)
def test_a_matrix_without_labels_takes_a_series_without_labels(matrix):
    expected = from_valuations({0: {0: 4, 1: 9}, 1: {0: 5}}, {1: 3})
    assert from_valuations(matrix, pd.Series([1, 3])) == expected


def test_where_one_side_has_no_labels_the_order_counts(market, caplog):
    assert from_valuations(FRAME, pd.Series([1, 3, 1])) == market
    assert "matched by position" in caplog.text
    assert from_valuations(FRAME.to_numpy(), DEMANDS).demands == (3, 1, 1)
    assert from_valuations(FRAME.to_numpy(), pd.Series([5, 6, 7], [2, 0, 1])).demands == (5, 6, 7)


def test_levels_of_an_index_are_joined():
    frame = pd.DataFrame({"a": {("north", 1): 4, ("south", 1): 5}})
    assert from_valuations(frame).ids == ("north / 1", "south / 1")


def test_a_product_with_the_name_of_a_count_gets_a_warning(caplog):
    assert from_valuations(pd.DataFrame({"Max": [4], "Volume": [5]})).items == ("Max", "Volume")
    assert caplog.messages == ["the column 'Volume' is sold as an item; drop it if it is none"]


@pytest.mark.parametrize(
    ("frame", "demands", "message"),
    [
        (FRAME, DEMANDS.rename({"bob": "Bob"}), "demands: its label 'Bob' is not a client"),
        (FRAME, DEMANDS.drop("cy"), "demands: it lacks the client 'cy'"),
        (FRAME, pd.concat([DEMANDS, DEMANDS]), "demands: the client 'bob' appears twice"),
        (FRAME, FRAME, "demands: expected one column of numbers, and found 2"),
        (pd.concat([FRAME, FRAME]), None, "client 'ann' appears twice; `stackelberg.read`"),
        (FRAME.set_axis(["a", "a"], axis="columns"), None, "column 'a' appears twice"),
        (FRAME.set_axis(["ann", None, "cy"]), None, "client at position 1 has no label"),
        (pd.DataFrame(LONG), None, "items in rows.*`stackelberg.read`"),
        (pd.DataFrame(LONG).set_index(["client", "item"]), None, "items in rows"),
        (pl.DataFrame({"client": [1, 2], "sku": [7, 8], "WTP": [4, 5]}), None, "items in rows"),
        (FRAME.assign(demand=2), None, "'demand' would be sold.*`demands`.*`stackelberg.read`"),
        (FRAME.assign(Qty=2), DEMANDS, "'Qty' would be sold as an item"),
        (FRAME.assign(outside=2), None, "to `from_costs` as `outside`"),
        (FRAME.T.rename_axis("product"), None, "items in rows"),
        (FRAME.assign(user_id=[7, 8, 9]), None, "'user_id' would be sold as an item"),
        (pd.DataFrame({"client": [1, 0], "a": 4}), pd.Series([2, 7]), "its labels fit both"),
        (FRAME.assign(note="new"), None, "client 'ann', column 'note': expected a number"),
        (pl.DataFrame({"zone": ["1", "2"], "a": [4, 5]}), None, "may hold clients or an item"),
        (-FRAME, None, "client 'ann': value must not be negative"),
    ],
)
def test_a_frame_is_not_misread(frame, demands, message):
    with pytest.raises(InputError, match=message):
        from_valuations(frame, demands)


def test_a_missing_outside_cost_is_refused():
    with pytest.raises(InputError, match="client 'bob': it has no outside cost"):
        from_costs(FRAME, pd.Series({"ann": 9, "bob": np.nan, "cy": 9}))
