"""Headers that survey tools spread over several rows."""

import pytest

from stackelberg import InputError
from stackelberg.plugins import Table


def test_rows_keep_their_numbers_below_a_joined_header():
    table = Table("ResponseId;Q1;own\nResponse ID;Your price?;Your age?\nR_1;lots;31\n")
    assert table.headers == ("ResponseId", "Your price?", "own")
    with pytest.raises(InputError, match=r"row 3, column 'Your price\?'"):
        table.numbers(1)


def test_a_choice_of_two_questions_keeps_its_question():
    table = Table("Respondent ID,Collector ID,Price,,Rating\n,,tea,cake,tea\n1,7,4,9,5\n")
    assert table.headers[2:] == ("Price - tea", "cake", "Rating - tea")
