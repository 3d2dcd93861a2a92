"""LP and MPS files are read as they were meant, or refused."""

import gzip
import shutil
from pathlib import Path

import pytest

import stackelberg
from stackelberg import InputError, Option, evaluate, testing
from stackelberg_combinatorial import IntegerProgram

CATERERS = Path(__file__).parents[3] / "examples" / "caterers"

LP = """\\ A shopper with room for 5 kg.
Maximize
 worth: 6 tea + 5 cake + 4 bread
Subject To
 room: 2 tea + 3 cake + 3 bread <= 5
Binaries
 tea cake bread
End
"""

MPS = """NAME shopper
OBJSENSE
 MAX
ROWS
 N worth
 L room
COLUMNS
 mark 'MARKER' 'INTORG'
 tea worth 6 room 2
 cake worth 5 room 3
 bread worth 4 room 3
 mark 'MARKER' 'INTEND'
RHS
 rhs room 5
BOUNDS
 BV bound tea
 BV bound cake
 UP bound bread 1
ENDATA
"""

NO_SENSE = MPS.replace("OBJSENSE\n MAX\n", "")
PRICES = {"tea": 3.0, "cake": 2.0}


@pytest.fixture
def folder(tmp_path):
    """Return a function that writes files, given by their names, and returns their folder."""

    def write(files):
        for name, text in ({"priced.csv": "variable\ntea\ncake\n"} | files).items():
            if text is not None:
                (tmp_path / name).write_text(text, "utf-8")
        return tmp_path

    return write


@pytest.mark.parametrize(
    "text",
    [
        LP,
        LP.replace("Maximize", "max").replace("Subject To", "s.t.").replace("\n", "\r\n"),
        LP.replace("Binaries", "Bounds\n bread free\nBinary"),
        MPS,
        MPS.replace("OBJSENSE\n MAX", "OBJSENSE MAXIMIZE"),
        "OBJSENSE\n MAX\n" + NO_SENSE,
        "*SENSE:Maximize\n" + NO_SENSE,
        NO_SENSE.replace("worth ", "worth -"),
        MPS.replace("UP bound bread 1", "LI bound bread 0\n UI bound bread 10E20"),
    ],
)
def test_each_way_to_write_the_shopper(folder, text, caplog):
    path = folder({"shopper": text})
    [follower] = stackelberg.read(path).followers
    assert follower.respond(PRICES) == Option(-10.0, ("tea",))
    assert follower == IntegerProgram.from_file(path / "shopper", ["tea", "cake"], id="shopper")
    assert not caplog.text


def test_a_binary_that_is_called_free_stays_binary(folder):
    path = folder({"a.lp": LP.replace("Binaries", "Bounds\n tea free\nBinary")})
    assert stackelberg.read(path).followers[0].respond({"tea": 50.0, "cake": 0.0}).cost == -5


@pytest.mark.parametrize(
    "text",
    [
        MPS.replace("room 5", "room 5 worth -7"),
        LP.replace("4 bread\n", "4 bread + 7\n"),
        LP.replace("4 bread\n", "4 bread + 7 ONE\n").replace("Bin", "Bounds\n 1 <= ONE <= 1\nBin"),
    ],
)
def test_a_constant_is_part_of_the_cost(folder, text):
    assert stackelberg.read(folder({"a": text})).followers[0].respond(PRICES).cost == -17


def test_the_account_has_the_sense(folder):
    path = folder({"a.mps": "*SENSE:Maximize\n" + NO_SENSE})
    program, table = stackelberg.inspect(path).parts
    assert program.holds == "a follower that maximises, with 3 variables and 1 constraint"
    assert program.notes == ["a.mps: the sense is taken from the comment *SENSE:Maximize"]
    assert table.holds == "priced variables"


def test_a_sense_that_is_not_stated_can_be_given(folder, caplog):
    path = folder({"a.mps": NO_SENSE})
    assert stackelberg.read(path, options={"maximise": "yes"}).followers[0].maximise
    assert IntegerProgram.from_file(path / "a.mps", ["tea"], maximise=True).maximise
    assert not caplog.text
    assert not stackelberg.read(path).followers[0].maximise
    assert "states no sense, so it minimises, and the follower then buys nothing" in caplog.text


@pytest.mark.parametrize("text", [LP, MPS])
def test_a_stated_sense_is_not_overruled(folder, text):
    with pytest.raises(InputError, match="a: the file states that it maximises"):
        IntegerProgram.from_file(folder({"a": text}) / "a", ["tea"], maximise=False)


@pytest.mark.parametrize("written", ["buy(1_2)", "buy_1_2_", "buy_1,2_"])
def test_a_name_is_found_as_a_modelling_tool_writes_it(folder, written):
    path = folder({"a.lp": LP.replace("tea", written), "priced.csv": 'variable\n"buy[1,2]"\n'})
    reading = stackelberg.inspect(path)
    assert reading.game.followers[0].priced == {written: "buy[1,2]"}
    assert "another spelling" in reading.parts[0].notes[0]


def test_a_name_that_fits_two_variables_is_not_guessed(folder):
    path = folder({"a.lp": LP.replace("tea", "x(1)").replace("cake", "x_1_")}) / "a.lp"
    with pytest.raises(InputError, match=r"unknown variable 'x\[1\]'"):
        IntegerProgram.from_file(path, ["x[1]"])


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (MPS.replace(" UP bound bread 1\n", ""), "taken for binaries: 1, such as 'bread'"),
        (MPS.replace(" L room", " N other\n L room"), "the first, 'worth', is the objective"),
        (LP.replace("2 tea", "tea + tea"), "HiGHS says"),
        (
            "\\* Source Pyomo model *\\\nmax\nx1: 2 x2\ns.t.\nc: x2 <= 1\nbinary\nx2\nend\n",
            "symbolic_solver_labels",
        ),
    ],
)
def test_what_may_be_meant_otherwise_gets_a_warning(folder, caplog, text, warning):
    IntegerProgram.from_file(folder({"a": text}) / "a", [])
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LP.replace("4 bread\n", "4 bread + [ tea * cake ] / 2\n"), "has quadratic terms"),
        (LP.replace("room: ", "room: [ tea * cake ] + "), "quadratic"),
        (LP.replace("room: ", "room: tea = 1 -> "), "indicator"),
        (LP.replace("End", "SOS\n one: S1:: tea:1 cake:2\nEnd"), "SOS"),
        (LP.replace("End", "Bounds\n jam <= 4\nSemi-continuous\n jam\nEnd"), "'jam' is semi-cont"),
        (LP.replace("room: ", "room: 1 + "), "as it is written: line 5: a constant"),
        (LP.replace("+ 5 cake", "5 cake"), "cannot read the LP file: line 3"),
        (LP.replace("End\n", ""), "cannot read the LP file"),
        (LP.replace("<= 5", ">= 9"), "the program is infeasible"),
        (LP.replace("4 bread\n", "4 bread + jam\n"), "the program is unbounded"),
        (LP.replace(" tea cake bread", " cake bread"), "'tea' must be binary, but is continuous"),
        (MPS.replace("ENDATA", "INDICATORS\n IF room tea 1\nENDATA"), "INDICATORS"),
        (MPS.replace("COLUMNS", "LAZYCONS\n L more\nCOLUMNS"), "LAZYCONS is not supported"),
        (MPS.replace("ROWS", "OBJNAME\n worth\nROWS"), "OBJNAME is not supported"),
        (MPS.replace("rhs room", "rhs rom"), '"rom" in RHS section is not defined'),
        (MPS.replace(" bread worth", " tea worth"), 'the same name "tea"'),
        (MPS.replace(" MAX", " MOST"), "must be MAX or MIN, not 'MOST'"),
        ("*SENSE:Minimize\n" + MPS, "both that it maximises and that it minimises"),
    ],
)
def test_a_fault_of_a_program_is_named(folder, text, message):
    with pytest.raises(InputError, match=f"shopper: .*{message}"):
        stackelberg.read(folder({"shopper": text}))


def test_from_file_refuses_other_files(folder):
    with pytest.raises(InputError, match=r"priced\.csv: this is neither an LP file"):
        IntegerProgram.from_file(folder({}) / "priced.csv", ["tea"])
    with pytest.raises(InputError, match=r"lost\.lp: cannot read"):
        IntegerProgram.from_file(folder({}) / "lost.lp", ["tea"])


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"priced.csv": None}, "needs a table of its priced variables"),
        ({"a.lp": None}, "there is no LP or MPS file"),
        ({"priced.csv": "tea\ncake\n"}, "with the header 'variable'"),
        ({"priced.csv": "varaible,item,ours\ntea,t,yes\n"}, "if that is 'varaible', pass"),
        ({"priced.csv": "variable\n"}, "has a header, but no rows"),
        ({"priced.csv": "variable\ntea\ncaek\n"}, "row 3.*unknown variable 'caek'.*mean 'cake'"),
        ({"priced.csv": "variable\ntea\ntea\n"}, "rows 2 and 3: variable 'tea' appears twice"),
        ({"priced.csv": "variable,item\ntea,t\ncake,t\n"}, "a.lp: two variables .* the item 't'"),
        ({"priced.csv": "variable,max\ntea,2\n"}, "'max' may limit the price, or the variable"),
        ({"priced.csv": "variable,demand\ntea,2\n"}, "of its own, follower,demand"),
        ({"more.csv": "variable\nbread\n"}, "more.csv and priced.csv both list priced variables"),
        ({"a.mps": MPS}, "a.lp and a.mps would both be the follower 'a'"),
        ({"d.csv": "follower,demand\nb,2\n"}, "row 2.*no LP or MPS file has the name 'b'"),
        ({"d.csv": "follower,demand\na,2\na.lp,3\n"}, "row 3.*the follower 'a' appears twice"),
        ({"d.csv": "follower,demand\na,2\n", "b.lp": LP}, "no demand for the follower 'b'"),
        ({"links.csv": "from,to,cost\na,b,1\n"}, "it has no use for links.csv"),
    ],
)
def test_a_fault_of_the_tables_is_named(folder, files, message):
    with pytest.raises(InputError, match=message):
        stackelberg.read(folder({"a.lp": LP} | files))


def test_a_table_may_list_unpriced_variables_too(folder):
    table = "variable,item,priced\ntea,,yes\ncake,Cake,yes\nbread,,no\n"
    assert stackelberg.read(folder({"a.lp": LP, "priced.csv": table})).items == ("tea", "Cake")


def test_a_misspelt_variable_gets_a_warning(folder, caplog):
    stackelberg.read(folder({"a.lp": LP.replace("3 bread <=", "3 braed <=")}))
    assert "the variable 'bread' is in no constraint; check its spelling" in caplog.text


def test_a_follower_without_priced_variables_gets_a_warning(folder, caplog):
    other = LP.replace("tea", "coffee").replace("cake", "pie")
    assert stackelberg.read(folder({"a.lp": LP, "b.lp": other})).followers[1].items == ()
    assert "b.lp: it has none of the priced variables" in caplog.text


def test_a_folder_with_demands_limits_and_notes(tmp_path, caplog):
    shutil.copytree(CATERERS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "limits.csv").write_text("item,max_price\nHot buffet,200\n")
    (tmp_path / "notes.txt").write_text("Max wrote these models.\n")
    (tmp_path / "logo.png").write_bytes(b"\x89PNG\0\0")
    game = stackelberg.read(tmp_path, options={"time_limit": "2.5"})
    assert (game.ids, game.demands) == (("canteen", "school"), (3, 5))
    assert game.rules.max_price == {"Hot buffet": 200}
    assert [follower.time_limit for follower in game.followers] == [2.5, 2.5]
    assert evaluate(game, {"Lunch boxes": 160, "Hot buffet": 200}).revenue == 8 * 160 + 3 * 200
    assert "no part of the game: logo.png, notes.txt" in caplog.text


def test_packed_files(folder):
    path = folder({})
    (path / "a.mps.gz").write_bytes(gzip.compress(MPS.encode()))
    (path / "b.lp.gz").write_bytes(gzip.compress(LP.encode()))
    assert stackelberg.read(path).ids == ("a", "b")
    assert stackelberg.read(path / "b.lp.gz", path / "priced.csv").ids == ("b",)
    assert IntegerProgram.from_file(path / "a.mps.gz", {"tea": "t"}, 4).demand == 4


def test_a_packed_file_beside_a_plain_one_is_not_lost_silently(folder, caplog):
    path = folder({"a.lp": LP})
    (path / "b.lp.gz").write_bytes(gzip.compress(LP.encode()))
    assert stackelberg.read(path).ids == ("a",)
    assert "b.lp.gz is left out" in caplog.text


def test_conformance_on_mps(folder):
    files = sorted(folder({"a.mps": MPS}).iterdir())
    for check in testing.format_checks("integer-program", files=[files]):
        check()


def test_a_table_that_begins_like_a_program_is_left_to_its_format(tmp_path):
    (tmp_path / "a.csv").write_text("Max order,client,item,value\nEnd of May,ann,tea,3\n")
    assert stackelberg.inspect(tmp_path / "a.csv").format == "valuations"
