"""The sheets of a workbook are read as a spreadsheet shows them."""

import re
import zipfile

import openpyxl
import pytest

from stackelberg import InputError, inspect, read, read_prices, solve
from stackelberg._sources.workbooks import size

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
        ({"Q1": [[*HEAD, "qty"], ["a", "x", 1, -2]]}, "sheet 'Q1', row 2, .*'qty': .*negative"),
        (
            {"Q1": [HEAD, ["a", "x", "=1+1"]]},
            "sheet 'Q1', row 2, column 'value': the formula '=1.1' in cell C2 has no saved value",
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
    monkeypatch.setattr(size, "MOST_CELLS", 8)
    with pytest.raises(InputError, match="over 8 cells"):
        read(path)
    with zipfile.ZipFile(path) as archive:
        monkeypatch.setattr(size, "MOST_UNPACKED", sum(x.file_size for x in archive.infolist()) - 1)
    with pytest.raises(InputError, match="unpacks to over"):
        read(path)


def edited(path, *replacements):
    """Apply patterns and their replacements to every part of a workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in parts.items():
            for pattern, replacement in replacements:
                xml = re.sub(pattern, replacement, xml)
            archive.writestr(name, xml)
    return path


def with_value(formula, value):
    return f"(<f>{re.escape(formula)}</f>)<v ?/>", rf"\1<v>{value}</v>"


def hiding(path, *titles, state="hidden"):
    book = openpyxl.load_workbook(path)
    book["Sheet"]["A1"] = "Notes"
    for title in titles:
        book[title].sheet_state = state
    book.save(path)
    return path


def values_of(game):
    return [follower.bundles[0].value for follower in game.followers]


FORMULAS = {"v": [HEAD, ["a", "x", "=2+3"], ["b", "x", "=2-2"]]}


def test_zeros_in_place_of_every_formula_are_refused(saved):
    path = edited(saved(FORMULAS), with_value("2+3", 0), with_value("2-2", 0))
    with pytest.raises(InputError, match=r"'=2\+3' in cell C2 was never calculated"):
        read(path)


def test_the_zeros_of_a_calculated_workbook_are_read(saved, caplog):
    zeros = with_value("2+3", 0), with_value("2-2", 0)
    path = edited(saved(FORMULAS), *zeros, ('fullCalcOnLoad="1"', ""))
    assert values_of(read(path)) == [0, 0]
    assert "formula" not in caplog.text


def test_values_that_a_program_saved_with_its_formulas_are_read(saved, caplog):
    path = edited(saved(FORMULAS), with_value("2+3", 5), with_value("2-2", 0))
    assert values_of(read(path)) == [5, 0]
    assert "cell C3 is read as 0, but may never have been calculated" in caplog.text


def test_faults_outside_the_game_do_no_harm(saved):
    sheets = {
        "v": [[*HEAD, "check", "twice"], ["a", "x", 4, "#REF!", "=C2*2"]],
        "Notes": [["Total", "=SUM(v!C:C)", "#DIV/0!"]],
    }
    assert values_of(read(saved(sheets))) == [4]
    assert values_of(read(edited(saved(sheets), with_value("C2*2", 0)))) == [4]
    assert values_of(read(saved("client,item,value,check\na,x,4,#REF!\n"))) == [4]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"v": [HEAD, ["a", "#N/A", 4]]}, "cell B2 holds the spreadsheet error #N/A"),
        ({"v": [HEAD, ["a", "x", "#DIV/0!"]]}, "cell C2 holds the spreadsheet error #DIV/0!"),
        ({"v": [["client", "x", "#REF!"], ["a", 1, 2]]}, "row 1: cell C1 holds"),
        ({"v": [["client", "x", "y"], ["a", 1, 2], ["b", 1, "#N/A"]]}, "cell C3 holds"),
        ("client,item,value\na,#N/A,4\n", "row 2, column 'item': .* spreadsheet error #N/A"),
        ("client;item;value\n#BEZUG!;x;4\n", "row 2, column 'client': .* error #BEZUG!"),
        ("client,x,#REF!\na,1,2\n", "row 1: the cell holds the spreadsheet error #REF!"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_an_error_cell_in_the_game_is_refused(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))


def test_a_label_may_begin_with_a_hash(saved):
    assert read(saved("client,item,value\n#1,#2 pencil,4\n")).items == ("#2 pencil",)


@pytest.mark.parametrize("state", ["hidden", "veryHidden"])
def test_a_hidden_sheet_is_left_out(saved, caplog, state):
    sheets = {"v": [HEAD, ["a", "x", 4]], "Old": [["item", "max_price"], ["x", 1]]}
    found = inspect(hiding(saved(sheets), "Old", state=state))
    assert found.game.rules.max_price == {}
    assert "hidden" in found.parts[-1].left_out
    assert "sheet 'Old' is left out, as it is hidden" in caplog.text


def test_hidden_sheets_are_read_if_the_game_needs_them(saved, caplog):
    sheets = {
        "Links": [["from", "to", "cost", "priced"], ["a", "b", 2, "yes"], ["a", "b", 7, "no"]],
        "Trips": [["origin", "destination", "demand"], ["a", "b", 10]],
    }
    assert read(hiding(saved(sheets), "Links")).demands == (10,)
    assert read(hiding(saved(sheets), "Links", "Trips")).demands == (10,)
    assert "sheet 'Trips': this sheet is hidden, but is read" in caplog.text


def test_a_hidden_copy_does_not_hide_a_fault(saved):
    sheets = {"v": [HEAD, ["a", "x", "lots"]], "Old": [HEAD, ["a", "x", 4]]}
    with pytest.raises(InputError, match="sheet 'v', row 2"):
        read(hiding(saved(sheets), "Old"))


def test_hidden_rows_and_columns_are_read_with_a_warning(saved, caplog):
    prices = [["item", "price"], ["NA", 1]]
    path = saved({"v": [[*HEAD, "demand"], *ROWS], "p": prices})
    book = openpyxl.load_workbook(path)
    for row in 4, 9:
        book["v"].row_dimensions[row].hidden = True
    book["v"].column_dimensions.group("D", "XFD", hidden=True)
    book["p"].row_dimensions[2].hidden = True
    book.save(path)
    game = read(path)
    assert game.demands == (2, 1000)
    assert "sheet 'v': hidden or filtered rows count like the others: 4;" in caplog.text
    assert "sheet 'v': hidden columns count like the others: D;" in caplog.text
    assert "sheet 'p': hidden" not in caplog.text
    assert read_prices(path, game) == {"NA": 1}
    assert "sheet 'p': hidden" in caplog.text


def test_strict_open_xml_is_read(saved):
    strict = (
        r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006",
        r"purl.oclc.org/ooxml/\1",
    )
    conformance = "<workbook ", '<workbook conformance="strict" '
    assert values_of(read(edited(saved({"v": [HEAD, ["a", "x", 4]]}), strict, conformance))) == [4]


def test_another_kind_of_document_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "survey.ods", "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    with pytest.raises(InputError, match=r"save its tables as \.xlsx or \.csv"):
        read(tmp_path / "survey.ods")


@pytest.mark.parametrize(
    "rows",
    [
        "<row>" + "<c><v>1</v></c>" * 1001 + "</row>",
        '<row r="1"><c r="XFD1"><v>1</v></c></row>',
        '<row r="600"><c r="A600"><v>1</v></c></row>',
    ],
    ids=["many cells", "wide", "two tall sheets"],
)
def test_the_limit_on_cells_strikes_before_any_is_parsed(saved, monkeypatch, rows):
    path = edited(saved({"v": [HEAD]}), ("<sheetData>.*</sheetData>|<sheetData ?/>", rows))
    monkeypatch.setattr(size, "MOST_CELLS", 1000)
    monkeypatch.delattr(openpyxl, "load_workbook")
    with pytest.raises(InputError, match="over 1,000 cells"):
        read(path)


def test_a_long_text_that_is_merged_over_many_cells_counts_for_each(saved, monkeypatch):
    path = saved({"v": [HEAD, ["a" * 30_000, "x", 1], *[[None, "y", 1]] * 10]})
    book = openpyxl.load_workbook(path)
    book["v"].merge_cells("A2:A12")
    book.save(path)
    monkeypatch.setattr(size, "MOST_UNPACKED", 200_000)
    with pytest.raises(InputError, match="unpacks to over"):
        read(path)
