"""A data frame gives the same game as the table that it shows."""

import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest

from stackelberg import InputError, inspect, read, read_limits, read_prices, solve

pd = pytest.importorskip("pandas")
pl = pytest.importorskip("polars")

SURVEY = {"client": ["ann", "ann", "bob"], "item": ["tea", "jam", "tea"], "value": [3, 1.234, 5]}
LINKS = {"from": [1, 1], "to": [2, 2], "cost": [2, 7], "priced": [True, False]}
TRIPS = {"origin": [1], "destination": [2], "demand": [10]}


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, pl.LazyFrame], ids=["pandas", "polars", "lazy"])
def frame(request):
    if request.param is pd.DataFrame:
        return pd.DataFrame
    return lambda columns: request.param(columns, strict=False)


def values_of(game):
    return {
        follower.id: {bundle.items[0]: bundle.value for bundle in follower.bundles}
        for follower in game.followers
    }


def test_a_frame_is_read_as_its_file_is(frame, saved, caplog):
    text = "client,item,value\nann,tea,3\nann,jam,1.234\nbob,tea,5\n"
    assert read(frame(SURVEY), decimal="comma") == read(saved(text))
    assert not caplog.text


def test_frames_and_files_may_be_mixed(frame, saved):
    found = inspect(frame(LINKS), saved("item,max_price\n1-2,4", "limits.csv"), frame(TRIPS))
    assert solve(found.game).revenue == pytest.approx(40)
    assert [part.name for part in found.parts] == ["frame 1", "limits.csv", "frame 2"]


def test_a_role_may_name_a_frame(frame):
    trips = frame({"origin": [1], "destination": [2], "cars": [4]})
    assert read(frame(LINKS), trips, columns={"frame 2:cars": "demand"}).demands == (4,)


def test_neither_library_is_loaded_to_read_a_file(saved):
    path = saved("client,item,value\nann,tea,3\n")
    code = (
        "import sys, stackelberg; stackelberg.read(sys.argv[1]); "
        "assert not {'pandas', 'polars'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, path], check=True)


@pytest.mark.parametrize(
    "matrix",
    [
        pd.DataFrame(SURVEY).pivot(index="client", columns="item", values="value"),
        pd.DataFrame(SURVEY).pivot(index="client", columns="item"),
        pd.DataFrame(SURVEY).pivot(index="client", columns="item").reset_index(),
        pd.DataFrame({"tea": [3, 5], "jam": [1.234, None]}, index=["ann", "bob"]),
        pd.DataFrame({"client": ["ann", "bob"], "tea": [3, 5], "jam": [1.234, pd.NA]}, [8, 2]),
        pd.DataFrame(SURVEY).set_index(["client", "item"]),
        pd.DataFrame(SURVEY).set_index("client", drop=False),
        pd.DataFrame(SURVEY).groupby(["client", "item"])["value"].max(),
        pd.DataFrame(SURVEY).sort_values("value"),
        pd.DataFrame(SURVEY, index=[0, 1, 0]),
        pd.DataFrame(SURVEY).astype({"client": "category", "item": "string", "value": "float32"}),
        pd.DataFrame(SURVEY).astype({"client": object, "value": "Float32"}),
        pl.DataFrame(SURVEY, strict=False).cast({"item": pl.Categorical, "value": pl.Float32}),
        pl.DataFrame(SURVEY, strict=False).cast({"value": pl.Decimal(9, 3)}),
    ],
    ids=lambda _: "",
)
def test_labels_and_numbers_survive_any_layout_and_type(matrix, caplog):
    assert values_of(read(matrix)) == {"ann": {"tea": 3, "jam": 1.234}, "bob": {"tea": 5}}
    assert not caplog.text


def test_integers_label_the_rows_and_columns_of_a_matrix():
    matrix = pd.DataFrame([[3, 4]], index=[17], columns=[7, 8.0])
    assert values_of(read(matrix)) == {"17": {"7": 3, "8": 4}}
    assert values_of(read(pd.DataFrame(np.array([[3, 4]])))) == {"0": {"0": 3, "1": 4}}


def test_a_leftover_index_does_no_harm_under_other_headers(caplog):
    survey = pd.DataFrame({"who": [1, 2], "what": [7, 7], "offer": [3, 5]}, index=[9, 4])
    game = read(survey, columns={"who": "client", "what": "item", "offer": "value"})
    assert values_of(game) == {"1": {"7": 3}, "2": {"7": 5}}
    assert not caplog.text


def test_integer_ids_keep_every_digit(frame):
    large = 2**53 + 1
    survey = frame({"client": [large, large + 1], "item": [7.0, math.nan], "value": [3, None]})
    assert values_of(read(survey)) == {str(large): {"7": 3}, str(large + 1): {}}


def test_ids_that_floats_may_have_rounded_get_a_warning(caplog):
    read(pd.DataFrame({"client": [2.0**60], "item": ["tea"], "value": [3]}))
    assert "'client' holds floats too large to keep every digit" in caplog.text


@pytest.mark.parametrize("value", [0.1 + 0.2, 1e-300, 1e22, Decimal("1.234"), np.int8(3)])
def test_a_number_keeps_its_precision(value):
    survey = pd.DataFrame({"client": "ann", "item": ["tea", "jam"], "value": [value, "2,5"]})
    assert values_of(read(survey)) == {"ann": {"tea": float(value), "jam": 2.5}}


@pytest.mark.parametrize("missing", [None, math.nan, pd.NA, pd.NaT, math.inf])
def test_a_missing_or_infinite_budget_is_none(missing):
    trips = pd.DataFrame(TRIPS | {"budget": pd.Series([missing], dtype=object)})
    assert read(pd.DataFrame(LINKS), trips) == read(pd.DataFrame(LINKS), pd.DataFrame(TRIPS))


def test_a_bundle_may_be_a_list_and_a_capacity_infinite(frame):
    customers = frame({"customer": [1, 2], "items": [["Pro Plus"], ["a", "b"]], "budget": [3, 4]})
    stock = frame({"item": ["Pro Plus", "a", "b"], "capacity": [1, math.inf, None]})
    game = read(customers, stock)
    assert [follower.bundles[0].items for follower in game.followers] == [("Pro Plus",), ("a", "b")]
    assert game.rules.capacities == {"Pro Plus": 1}


def test_the_header_is_never_searched_for():
    with pytest.raises(InputError, match="known formats"):
        read(pd.DataFrame([["client", "item", "value"], ["ann", "tea", 3]], columns=list("abc")))


@pytest.mark.parametrize(
    ("index", "row"),
    [(None, "1"), ([5, 17], "17"), (["a", "b"], "'b'"), ([3, 3], r"3 \(at position 1\)")],
)
def test_an_error_names_the_frame_the_row_and_the_column(index, row):
    trips = pd.DataFrame({"origin": 1, "destination": 2, "demand": [1, -2]}, index=index)
    with pytest.raises(InputError, match=f"^frame 2, row {row}, column 'demand': .*negative"):
        read(pl.DataFrame(LINKS), trips)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (SURVEY, "expected a path or a DataFrame of pandas or polars, not a value of type dict"),
        ([pd.DataFrame(SURVEY)], "as an argument of its own"),
        (np.ones((2, 2)), "numpy.ndarray"),
        (pl.Series([1]), "polars.Series"),
        (None, "NoneType"),
        (pd.DataFrame(), "frame 1: it has no columns"),
        (pd.DataFrame(SURVEY)[:0], "frame 1 has a header, but no rows"),
        (pd.Series([1]), "a Series needs a name"),
        (pl.LazyFrame(TRIPS).select("cars"), "frame 1: its query failed"),
        (pd.DataFrame({("a", "x"): [1], ("b", "x"): [2]}), "several levels"),
        (pd.DataFrame(SURVEY | {"value": math.inf}), "row 0, column 'value': .*finite"),
        (pd.DataFrame(SURVEY | {"item": [[1], [2], [3]]}), "column 'item': .* of type list"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        read(given)


@pytest.mark.parametrize(
    "prices",
    [
        pd.Series({"jam": math.nan, "tea": 2.5}),
        pd.Series({"jam": None, "tea": 2.5}, name="2024").rename_axis("products"),
        pd.DataFrame({"price": [None, 2.5]}, index=["jam", "tea"]),
        pl.DataFrame({"item": ["jam", "tea"], "price": [None, 2.5]}),
    ],
    ids=["series", "named series", "index", "polars"],
)
def test_prices_are_matched_by_their_labels(prices):
    assert read_prices(prices, read(pd.DataFrame(SURVEY))) == {"jam": None, "tea": 2.5}


def test_a_series_may_name_items_by_number_and_links_by_their_ends():
    market = read(pd.DataFrame(np.array([[3, 4]])))
    assert read_prices(pd.Series([1, 2]), market) == {"0": 1, "1": 2}
    roads = read(pd.DataFrame(LINKS), pd.DataFrame(TRIPS))
    assert read_prices(pd.Series({(1, 2): 4}), roads) == {"1-2": 4}


def test_limits_are_matched_by_their_labels():
    game = read(pd.DataFrame(SURVEY))
    caps = pd.Series({"jam": math.inf, "tea": 2}, name="max_price")
    assert read_limits(caps, game).rules.max_price == {"tea": 2}
    assert read(pd.DataFrame(SURVEY), caps.to_frame()).rules.max_price == {"tea": 2}
    with pytest.raises(InputError, match=r"row 'jam', column 'min_price': .*finite"):
        read_limits(caps.rename("min_price"), game)


def test_a_blank_row_is_skipped_and_the_others_keep_their_numbers(frame):
    survey = {"client": ["ann", " ", "bob"], "item": ["tea", None, "tea"], "value": [3, None, 5]}
    assert values_of(read(frame(survey))) == {"ann": {"tea": 3}, "bob": {"tea": 5}}
    with pytest.raises(InputError, match="frame 1, row 2, column 'value'"):
        read(frame(survey | {"value": [3, None, 1e200]}))
