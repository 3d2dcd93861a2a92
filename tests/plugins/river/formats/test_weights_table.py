"""A table of weights beside a survey."""

import pytest

from stackelberg import InputError

MATRIX = "respondent,a,b\nann,4,9\nbob,5,\ncy,,\n"
WEIGHTS = "respondent,weight\nbob,3\nann,1\ncy,1\n"


@pytest.mark.parametrize(
    "survey",
    [
        MATRIX,
        MATRIX.replace("respondent", "client"),
        "client,item,value\nann,a,4\nann,b,9\nbob,a,5\ncy,,\n",
    ],
)
@pytest.mark.parametrize("header", ["respondent,weight", "client,demand", "id,finalwt"])
def test_weights_are_joined_by_client(read, market, survey, header):
    weights = WEIGHTS.replace("respondent,weight", header)
    assert read(survey, weights) == read(weights, survey) == market


def test_a_doubtful_count_is_asked_about(read, market):
    counts = WEIGHTS.replace("weight", "households")
    with pytest.raises(InputError, match="'households' may count each client's buyers"):
        read(MATRIX, counts)
    assert read(MATRIX, counts, columns={"households": "demand"}) == market
    assert list(read(MATRIX, counts, columns={"households": "ignore"}).demands) == [1, 1, 1]


@pytest.mark.parametrize(
    ("survey", "message"),
    [
        (MATRIX + "di,1,2\n", "no demand for the client 'di'"),
        ("a,b\n4,9\n5,7\n", "needs a column 'client'"),
    ],
)
def test_tables_that_do_not_join_are_refused(read, survey, message):
    with pytest.raises(InputError, match=message):
        read(survey, WEIGHTS)


@pytest.mark.parametrize("other", [WEIGHTS, "segment,size\nyoung,30\n"])
def test_a_survey_s_own_demands_stand(read, caplog, other):
    assert list(read("client,a,demand\nann,4,7\n", other).demands) == [7]
    assert "1.csv" in caplog.text


def test_a_table_about_something_else_is_left_out(read):
    assert read("client,a\nann,4\n", "segment,size\nyoung,30\n").items == ("a",)
    assert read("client,Members\nann,4\n", "sales,profit\n40,9\n").items == ("Members",)
