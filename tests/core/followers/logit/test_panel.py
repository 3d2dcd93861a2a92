import math
import pickle

import numpy as np
import pytest
from scipy.sparse import csr_array

from logit_formula import ITEMS, assert_same, total_basket
from stackelberg import InputError, LogitChoice, LogitPanel, plugins

PRICES = {"a": 4.0, "b": math.inf, "c": 6.5}


def drawn_panel(count, scales):
    """Return a panel with some missing values, and its respondents one by one."""
    rng = np.random.default_rng(count)
    values = np.where(rng.random((count, 3)) < 0.3, np.nan, rng.uniform(-3, 12, (count, 3)))
    scale = rng.choice(scales, count)
    weights = rng.integers(0, 5, count)
    respondents = []
    for row, own_scale, weight in zip(values.tolist(), scale, weights, strict=True):
        pairs = [pair for pair in zip(ITEMS, row, strict=True) if not math.isnan(pair[1])]
        respondents.append(LogitChoice(pairs, own_scale, weight))
    return LogitPanel(values, ITEMS, scale, weights=weights, id="survey"), respondents


@pytest.mark.parametrize("scales", [[1e-8], [1.5], [0.2, 3.0]], ids=str)
def test_a_panel_buys_what_its_respondents_do(scales):
    panel, respondents = drawn_panel(50, scales)
    assert_same(panel.buy(PRICES), total_basket(respondents, PRICES), times=panel.demand)


def test_a_panel_of_several_blocks_counts_everyone_once():
    panel, _ = drawn_panel(50, [1.5])
    values = np.repeat(panel.values, 1000, axis=0)
    large = LogitPanel(values, ITEMS, 1.5, weights=np.repeat(panel.weights, 1000))
    assert large.demand == 1000 * panel.demand
    assert_same(large.buy(PRICES), panel.buy(PRICES))
    assert repr(large) == "<LogitPanel: 50000 respondents, 3 items>"


def test_surcharges_act_as_they_do_on_each_respondent():
    panel, respondents = drawn_panel(20, [1.5])
    surcharges = plugins.Surcharges({"a": 7.0, "b": 3.0}, rivals=["b"])
    changed = panel.with_surcharges(surcharges)
    assert (changed.id, changed.demand, changed.items) == ("survey", panel.demand, ("a", "c"))
    prices = {"a": 1.0, "c": 5.0}
    expected = total_basket([x.with_surcharges(surcharges) for x in respondents], prices)
    assert_same(changed.buy(prices), expected, times=panel.demand)


def test_errors_move_each_value_and_nothing_else():
    panel, _ = drawn_panel(200, [1.0, 2.0])
    drawn = panel.with_errors(plugins.DataErrors(0.05, np.random.default_rng(0)))
    assert np.nanstd(drawn.values / panel.values) == pytest.approx(0.05, rel=0.2)
    assert np.array_equal(np.isnan(drawn.values), np.isnan(panel.values))
    assert drawn == LogitPanel(drawn.values, ITEMS, panel.scale, weights=panel.weights, id="survey")


def test_a_panel_without_weight_has_no_demand_and_still_answers():
    panel = LogitPanel([[4.0]], ["a"], 1, weights=[0])
    assert panel.demand == 0
    assert panel.buy(PRICES).quantities == pytest.approx({"a": 0.5})


def test_panels_are_compared_by_content_and_keep_their_own_copy():
    values = np.array([[1.0, math.nan]])
    panel = LogitPanel(values, ["a", "b"], 2)
    values[0, 0] = 5
    panel.buy(PRICES)
    same = [pickle.loads(pickle.dumps(panel)), LogitPanel([[1, None]], ("a", "b"), 2.0)]
    assert {panel, *same} == {panel}
    assert panel == LogitPanel(np.ma.array([[1, 7]], mask=[[0, 1]]), ["a", "b"], 2)
    assert panel != LogitPanel(values, ["a", "b"], 2)
    assert panel != LogitPanel([[1, None]], ["a", "b"], 3)
    assert panel != LogitPanel([[1, None]], ["a", "b"], 2, weights=[2])


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frames_columns_are_matched_by_name(library):
    frame = pytest.importorskip(library).DataFrame({"b": [2, None], "a": [1, 3]})
    assert LogitPanel(frame, ["a", "b"], 1) == LogitPanel([[1, 2], [3, None]], ["a", "b"], 1)
    with pytest.raises(InputError, match=r"columns are \['b', 'a'\], but the items are \['a', 'c"):
        LogitPanel(frame, ["a", "c"], 1)


def test_only_pandas_objects_without_labels_are_matched_by_position():
    pd = pytest.importorskip("pandas")
    frame = pd.DataFrame([[1, 2], [3, pd.NA]], index=["ann", "bob"], dtype="Int64")
    weights = pd.Series({"ann": 4, "bob": 5})
    expected = LogitPanel([[1, 2], [3, None]], ["a", "b"], 1, weights=[4, 5])
    assert LogitPanel(frame, ["a", "b"], 1, weights=weights) == expected
    with pytest.raises(InputError, match="weights and values have different indexes"):
        LogitPanel(frame, ["a", "b"], 1, weights=weights[::-1])
    with pytest.raises(InputError, match="the frame's columns are"):
        LogitPanel(frame, ["1", "2"], 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"values": [1, 2]}, r"2 columns, one for each item, but has the shape \(2,\)"),
        ({"values": [[1, 2, 3]]}, r"has the shape \(1, 3\)"),
        ({"values": np.empty((0, 2))}, "a row for each respondent"),
        ({"values": [[1, 2], [3]]}, "rows of values differ in length"),
        ({"values": [[1, "2"]]}, "values: expected a number, not '2'"),
        ({"values": [[1, 2], [3, math.inf]]}, r"values\[1\], item 'b': a value must be finite"),
        ({"values": csr_array([[1, 2]])}, "sparse matrix; give each respondent a `LogitChoice`"),
        ({"items": ["a", "a"]}, "'a' is listed twice"),
        ({"items": [0, 1]}, "id must be text"),
        ({"items": {"a", "b"}}, "each column in order"),
        ({"scale": 0}, "scale must be above zero"),
        ({"scale": [1]}, "scale needs one number for each of 2 respondents"),
        ({"scale": [1, -1]}, r"scale\[1\]: the logit scale must be above zero"),
        ({"scale": [1, None]}, r"scale\[1\]: the logit scale must be a number"),
        ({"weights": 3}, "weights needs one number for each of 2 respondents"),
        ({"weights": [1, -1]}, r"weights\[1\] must not be negative"),
    ],
)
def test_a_fault_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        LogitPanel(**{"values": [[1, 2], [3, 4]], "items": ["a", "b"], "scale": 1, **changes})
