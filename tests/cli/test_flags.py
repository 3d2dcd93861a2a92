"""Where the core's messages name Python's arguments, a user of the command line sees flags."""

import ast
import json
import re
import shlex
import sys
from pathlib import Path

import pytest
import typer

import stackelberg
from stackelberg_cli._app import app
from stackelberg_cli._commands import report
from stackelberg_cli._flags import with_flags

CAPTIVE_TRIP = {
    "problem": {
        "V": 2,
        "A": [{"src": 1, "dst": 2, "cost": 1, "toll": True}],
        "K": [{"orig": 1, "dest": 2, "demand": 1}],
    }
}
FILES = {
    "ambiguous.csv": b"client;item;value\nann;tea;1,234\n",
    "mixed.csv": b"client;item;value\nann;tea;1,5\nbob;tea;2.5\n",
    "point.tsv": b"client\titem\tvalue\nann\ttea\t1.234\n",
    "damaged.csv": "client,item,value\nann,thé,3\n".encode() + b"b\xff,tea,2\n",
    "windows.csv": "client,item,value\nann,thé,3\n".encode("cp1252"),
    "links.csv": b"from,to,cost,priced\na,b,4,no\na,b,0,yes\n",
    "captive.json": json.dumps(CAPTIVE_TRIP).encode(),
}

FOR_DECIMAL = "pass --decimal point to read it as 1234, or --decimal comma for 1.234"
FOR_ENCODING = "this is not UTF-8 text; pass --encoding"
FOR_CAPTIVES = "out with --drop-captive, give them a budget, or cap prices with --max-price."

WITHOUT_COMMAND = (
    "testing",
    "_followers/logit/matrices.py",
    "_base/frames.py",
    "_model/graph_attributes.py",
    "plots",
)
"""Only Python programs reach these parts of the core. The report has a test of its own."""

READING_LEADER = """
import stackelberg
from stackelberg.plugins import hookimpl

class Reader:
    name = "reader"
    role = "exact"
    def price(self, run): stackelberg.read("damaged.csv")

@hookimpl
def stackelberg_leaders(): return [Reader()]
"""


@pytest.fixture
def files(tmp_path):
    for name, content in FILES.items():
        (tmp_path / name).write_bytes(content)
    result = stackelberg.Result("auto", 0, 0.0, "unknown", "time-limit")
    result.save(tmp_path / "result.json")


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize(
    ("line", "status", "remedy"),
    [
        ("solve ambiguous.csv", 2, FOR_DECIMAL),
        ("compare mixed.csv", 2, "write all numbers alike, or see --decimal"),
        ("convert point.tsv", 0, "if it means thousands, pass --decimal comma"),
        ("verify damaged.csv --result result.json", 2, FOR_ENCODING),
        ("convert windows.csv", 0, "if labels look wrong, pass --encoding"),
        ("report links.csv --result result.json", 2, "a game only with --problem mst"),
        ("export captive.json --output model.lp", 2, FOR_CAPTIVES),
    ],
)
def test_errors_and_warnings_name_flags(command, line, status, remedy):
    assert remedy in command(*line.split(), status=status).stderr


@pytest.mark.usefixtures("files")
@pytest.mark.parametrize("name", ["solve", "compare"])
def test_a_printed_result_names_flags(command, name):
    assert FOR_CAPTIVES in command(name, "captive.json", status=1).stdout
    printed = command(name, "captive.json", "--json", status=1).stdout
    assert FOR_CAPTIVES in json.loads(printed)["message"]


@pytest.mark.usefixtures("files")
def test_a_saved_result_names_flags(command, tmp_path):
    command("solve", "captive.json", "--output=out.json", status=1)
    assert FOR_CAPTIVES in stackelberg.read_result(tmp_path / "out.json").message


@pytest.mark.usefixtures("files")
def test_the_failure_of_a_leader_names_flags(command, with_plugins, market):
    env = with_plugins(reader=READING_LEADER)
    (failure,) = json.loads(command("solve", market, "--json", env=env).stdout)["failures"]
    assert FOR_ENCODING in failure
    assert FOR_ENCODING in command("compare", market, "--leader=reader", status=1, env=env).stdout


def test_the_faults_of_a_study_name_flags(command, tmp_path, study_rows):
    (tmp_path / "set").mkdir()
    (tmp_path / "set" / "ambiguous.csv").write_bytes(FILES["ambiguous.csv"])
    # Unlike our own command, this rival ends with the core's message as Python words it.
    rival = shlex.join([sys.executable, "-c", "import sys, stackelberg as s; s.read(sys.argv[-3])"])
    done = command("bench", "set", "--leader=auto", f"--rival=python={rival}", status=1)
    records = [json.loads(path.read_text()) for path in tmp_path.glob("study/runs/*.json")]
    assert done.stdout.count(FOR_DECIMAL) == done.stderr.count(FOR_DECIMAL) == 2
    assert [FOR_DECIMAL in run["fault"] for run in records + study_rows()] == [True] * 4


def test_a_quoted_label_is_left_alone():
    assert with_flags("'`decimal`' is no number; see `decimal`") == (
        "'`decimal`' is no number; see --decimal"
    )


def remedies_in(source):
    """Yield what the source's messages offer in backticks, after words such as "pass"."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = [node.value for node in nodes if isinstance(node, ast.Expr)]
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            text = "".join(map(sample_text, node.values))
        elif isinstance(node, ast.Constant) and node not in docstrings:
            text = str(node.value)
        else:
            continue
        yield from re.findall(r"(?i)\b(?:pass|see|set|use|with|or) (`[^`]+`)", text)


def sample_text(part):
    """Return a part of an f-string as text, with a word in place of a value."""
    if isinstance(part, ast.Constant):
        return part.value
    return "'word'" if part.conversion == ord("r") else "word"


def test_remedies_are_found_in_messages_and_not_in_docstrings():
    source = '''
def read(name):
    """Pass `nothing`."""
    warn("pass `plain`")
    raise Error(f"{name} works only with `named={name!r}`")
'''
    assert set(remedies_in(source)) == {"`plain`", "`named='word'`"}


def test_every_remedy_in_the_core_becomes_a_flag():
    core = Path(stackelberg.__file__).parent
    remedies = set()
    for path in core.rglob("*.py"):
        if not any(path.is_relative_to(core / part) for part in WITHOUT_COMMAND):
            remedies.update(remedies_in(path.read_text("utf-8")))
    assert "`encoding`" in remedies

    solve = typer.main.get_command(app).commands["solve"]
    flags = {flag for parameter in solve.params for flag in parameter.opts}
    untranslated = [remedy for remedy in remedies if with_flags(remedy).split()[0] not in flags]
    assert not untranslated


def test_every_remedy_of_the_report_becomes_a_flag():
    pages = Path(stackelberg.__file__).parent / "plots"
    remedies = {x for path in pages.rglob("*.py") for x in remedies_in(path.read_text("utf-8"))}
    assert "`shave`" in remedies
    for remedy in remedies:
        assert report._with_flags(f"<code>{remedy.strip('`')}</code>").startswith("<code>--")
