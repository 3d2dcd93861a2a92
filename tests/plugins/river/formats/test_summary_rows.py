"""Rows at the foot of a matrix that sum up the others."""

import pytest

from stackelberg import InputError

MATRIX = "client,a,b\nann,4,9\nbob,6,7\ncy,3,12\n"


@pytest.mark.parametrize(
    "foot", ["Avg,4.3,9.33", "Median,4,9", "Max,6,12\nMin,3,7", "Std. dev.,1.5,2.5", "Avg WTP,4,9"]
)
def test_a_row_that_holds_its_statistic_is_refused(read, foot):
    with pytest.raises(InputError, match=r"row 5: .* only sums up the rows above it"):
        read(MATRIX + foot)


def test_a_client_may_be_called_max(read, notes):
    assert notes(MATRIX + "Max,6,13") == ""
    with pytest.raises(InputError, match="row 6: 'Median'"):
        read(MATRIX + "Max,7,13\nMedian,5,10.5")


@pytest.mark.parametrize("text", ["client,a\nann,4\nbob,6\nMax,6\n", MATRIX + "Avg,5.1,8.2"])
def test_weak_evidence_gets_a_warning(notes, text):
    assert "if it sums up the rows above it, remove it" in notes(text)
