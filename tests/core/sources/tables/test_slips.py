"""What is valid but probably a mistake gets a warning or an error."""

import pytest

from stackelberg import InputError, read

CLEAN = "client,item,value,demand\n007,NA,1234.5,2\n007,Zoë,20,2\nBob,NA,0.75,1000\n"


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("client,item,value,income,note\na,x,4,200,hi\n", "numbers are not used: 'income'\n"),
        ("client,item,value,capacity\na,x,4,1\n", "not used: 'capacity'"),
        ("client,item,value\na,Basic,4\nb,basic,9\n", "row 3: 'Basic' and 'basic' differ only"),
        ("client,item,value,demand\na,x,4,5\nb,x,9,\n", "client 'b' has no demand"),
        ("client,x,demand\na,4,5\nb,9,\n", "row 3: the demand is empty"),
        ("client\titem\tvalue\na\tx\t1.200\n", "'1.200' is read with a decimal point"),
    ],
)
def test_what_may_be_a_slip_gets_a_warning(saved, caplog, text, warning):
    read(saved(CLEAN))
    assert not caplog.text
    read(saved(text))
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("client,item,value,max_price\na,x,4,2\n", "put limits in a table of their own"),
        ("client,A,Total\nann,4,4\n", "'Total' looks like a sum"),
        ("client,A\nann,4\nSum,4\n", "'Sum' looks like a sum"),
        ("client,item,value\na,x,1.5 MIO\n", "not '1.5 MIO'"),
        ("client,item,value\na,x,50¢\n", "not '50¢'"),
    ],
)
def test_what_would_be_misread_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text))
