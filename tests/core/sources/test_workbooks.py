"""The sheets of a workbook are read as a spreadsheet shows them."""

import zipfile

import openpyxl
import pytest

from stackelberg import InputError, read, solve
from stackelberg._sources import workbooks

HEAD = ["client", "item", "value"]

ROWS = [["007", "NA", 1234.5, 2], ["007", "Zoë", 20, 2], ["Bob", "NA", 0.75, 1000]]


@pytest.mark.parametrize("mark", ["yes", "TRUE", "1", "x", "Y"])
def test_every_family_from_the_sheets_of_a_workbook(saved, mark):
    links = [["Source", "Target", "Cost", "Toll"], ["a", "b", 2, mark], ["a", "b", 7, None]]
    trips = [["Customer", "From", "To", "Volume", "WTP"], ["t", "a", "b", 10, 6]]
    assert solve(read(saved({"Trips": trips, "Links": links}))).revenue == pytest.approx(40)
    assert solve(read(saved({"Links": links}), problem="mst")).revenue == 5
    segments = [["Origin", "Destination", "Seats"], ["a", "b", 3]]
    limits = [["Item", "Max price"], ["a-b", 5]]
    sheets = {"Segments": segments, "Notes": [["Draft"]], "Customers": trips, "Limits": limits}
    assert solve(read(saved(sheets))).revenue == pytest.approx(15)


def test_a_workbooks_numbers_are_exact_and_its_padded_labels_stay(saved):
    path = saved({"v": [["client", "item", "value"], [7, 12, 1.234], ["b", 12, "2,5"]]})
    book = openpyxl.load_workbook(path)
    book["v"]["A2"].number_format = "000"
    book.save(path)
    game = read(path)
    assert (game.ids, game.items) == (("007", "b"), ("12",))
    assert [x.bundles[0].value for x in game.followers] == [1.234, 2.5]


def test_merged_cells_share_their_value(saved):
    rows = [["Survey"], ["client", "item", "value", "demand"], ["ann", "x", 4, 100], [None, "y", 9]]
    path = saved({"v": [*rows, ["bob", "x", 9]]})
    book = openpyxl.load_workbook(path)
    for cells in "A1:D1", "A3:A4", "D3:D5":
        book["v"].merge_cells(cells)
    book.save(path)
    assert (read(path).ids, read(path).demands) == (("ann", "bob"), (100, 100))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            {"Q1": [["Title"], HEAD, ["a", "x", "lots"]]},
            r"data\.xlsx: sheet 'Q1', row 3, column 'value': .*'lots'",
        ),
        ({"Q1": [HEAD, ["a", "x", -2]]}, "sheet 'Q1', row 2, column 'value': .*negative"),
        (
            {"Q1": [HEAD, ["a", "x", "=1+1"]]},
            "sheet 'Q1', cell C2: the formula '=1.1' has no saved value",
        ),
        ({}, "the workbook is empty"),
        (b"PK\x03\x04broken", "no .xlsx workbook, or it is damaged"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_workbook_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_a_huge_workbook_is_refused(saved, monkeypatch):
    path = saved({"v": [HEAD, *ROWS]})
    monkeypatch.setattr(workbooks, "MOST_CELLS", 8)
    with pytest.raises(InputError, match="over 8 cells"):
        read(path)
    with zipfile.ZipFile(path) as archive:
        monkeypatch.setattr(
            workbooks, "MOST_UNPACKED", sum(x.file_size for x in archive.infolist()) - 1
        )
    with pytest.raises(InputError, match="unpacks to over"):
        read(path)
