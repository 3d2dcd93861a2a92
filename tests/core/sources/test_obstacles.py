"""A limit that keeps a file from being read is named, whether the file is alone or in a folder."""

import gzip

import pytest

from stackelberg import InputError, inspect, read, read_limits, read_prices
from stackelberg._sources import decoding

LINKS = "from,to,cost,priced\na,b,2,yes\na,b,7,no\n"
TRIPS = "origin,destination,demand,note\na,b,10,\n"
SURVEY = "client,item,value\nann,tea,3\n"
TITLE = "Counted in May\n"
LONG = "x" * 131_073

MOST_BYTES = 2_000_000
LONG_CELL = "a cell is over the limit of 131,072 characters"
LOW_HEADER = "row 31: the header must be among the first 30 rows"

CASES = {
    "size": ("trips.csv", TRIPS + "\n" * MOST_BYTES, "the file is over the limit of"),
    "size of any file": ("trips.dat", TRIPS + "\n" * MOST_BYTES, "the file is over the limit of"),
    "unpacked": ("trips.gz", gzip.compress(b"a" * 2 * MOST_BYTES), "unpacks to over the limit"),
    "damaged": ("trips.zip", b"PK\x03\x04cut", "the archive is damaged"),
    "columns": ("trips.csv", "origin,destination" + ",x" * 16_383, "over 16,384 columns"),
    "columns in text": ("trips.txt", "origin,destination" + ",x" * 16_383, "over 16,384 columns"),
    "long header": ("trips.csv", f"origin,destination,{LONG}\n", f"row 1: {LONG_CELL}"),
    "long cell": ("trips.csv", f"{TRIPS}a,b,1,{LONG}\n", f"row 3: {LONG_CELL}"),
    "semicolons": ("trips.csv", f"{TRIPS}a,b,1,{LONG}\n".replace(",", ";"), f"row 3: {LONG_CELL}"),
    "low header": ("trips.csv", TITLE * 30 + TRIPS, LOW_HEADER),
    "low in a sheet": ("trips", {"t": [["May"]] * 30 + [["origin", "destination"]]}, LOW_HEADER),
    "far header": ("trips.csv", ("x" * 100_000 + "\n") * 11 + TRIPS, "first 1,000,000 characters"),
    "depth": ("game.json", '{"a":' * 101 + "1" + "}" * 101, "the limit is 100 levels"),
}


@pytest.fixture(params=CASES)
def too_much(request, saved, monkeypatch):
    """Return a file that is over a limit, and what an error must say."""
    monkeypatch.setattr(decoding, "MOST_BYTES", MOST_BYTES)
    name, content, message = CASES[request.param]
    return saved(content, name), message


def test_a_limit_is_named_for_a_file_alone(too_much):
    path, message = too_much
    with pytest.raises(InputError, match=message) as refusal:
        read(path)
    assert "known formats" not in str(refusal.value)


def test_a_limit_is_named_first_in_a_folder(too_much, saved):
    path, message = too_much
    saved(LINKS, "links.csv")
    with pytest.raises(InputError, match=message) as refusal:
        read(path.parent)
    assert str(refusal.value).startswith(f"{path.parent}: {path.name}")


@pytest.mark.parametrize("reader", [read_prices, read_limits])
def test_a_limit_is_named_for_prices_and_limits(too_much, saved, reader):
    path, message = too_much
    with pytest.raises(InputError, match=message):
        reader(path, read(saved(SURVEY)))


def test_a_limit_is_named_where_a_format_misses_the_file(saved, tmp_path):
    saved("<NUMBER OF LINKS> 1\n<END OF METADATA>\n1 2 100 1 2 ;\n", "X_net.tntp")
    saved("from,to\n1,2\n", "tolls.csv")
    saved(b"PK\x03\x04cut", "X_trips.zip")
    with pytest.raises(InputError, match=r"X_trips\.zip: the archive is damaged"):
        read(tmp_path)


def test_a_long_cell_far_down_is_named(saved):
    with pytest.raises(InputError, match=f"row 52: {LONG_CELL}"):
        read(saved(SURVEY + "ann,tea,3\n" * 49 + f"{LONG},tea,3\n"))


def test_a_limit_is_named_for_a_file_that_is_left_out(saved, tmp_path, caplog):
    saved(SURVEY)
    saved(TITLE * 30 + "item,max_price\ntea,2\n", "limits.csv")
    assert inspect(tmp_path).parts[1].left_out.startswith(LOW_HEADER)
    assert f"limits.csv, {LOW_HEADER}" in caplog.text


def test_the_header_may_be_in_the_last_row_allowed(saved):
    assert read(saved(TITLE * 29 + "\n" * 5 + SURVEY)).items == ("tea",)
