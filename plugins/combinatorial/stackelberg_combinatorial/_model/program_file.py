"""Read a program from an LP or MPS file.

HiGHS parses the text. Where it would go on with another program than the one that was written, as
by skipping an entry or missing the sense, the file is put right or refused here.
"""

import re
import tempfile
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Literal

from stackelberg import InputError
from stackelberg.plugins import Source, counted
from stackelberg_combinatorial._model.program_parts import check_priced_once

_BEGINS_WITHIN = 100_000
"""How many characters are looked at to tell a file's language."""

_LP_OPENING = re.compile(r"(min|max)(imi[sz]e|imum)?(?![\w,;])", re.IGNORECASE)
_LP_COMMENT = re.compile(r"\\.*")
_LP_SECTION = re.compile(r"(?im)^[ \t]*(subject to\s|(s\.?t\.?|bounds|binar(y|ies)|end)[ \t]*$)")
_LP_BINARIES = re.compile(
    r"(?ims)^[ \t]*bin(?:ary|aries)?\s(.*?)^[ \t]*(?:gen|generals?|integers?|bounds?|semi\S*|end)\s"
)

_MPS_OPENINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJSEN", "ROWS")
_MPS_ROWS = re.compile(r"(?im)^ROWS\s*$")
_MPS_SENSE = re.compile(r"(?im)^OBJSEN\w*\s+(\S+)")
_MPS_FOREIGN_SECTION = re.compile(
    r"(?m)^(OBJNAME|LAZYCONS|USERCUTS|GENCONS|PWLOBJ|SCENARIOS)\b(?=[ \t]*\S*[ \t]*$)"
)
_PULP_SENSE = re.compile(r"(?m)^\*SENSE:(\w+)")
_PYOMO_HEADER = re.compile(r".*Source:? +Pyomo")

_SENSES = {
    **dict.fromkeys(["max", "maximize", "maximise", "maximum"], True),
    **dict.fromkeys(["min", "minimize", "minimise", "minimum"], False),
}

_HARMLESS = re.compile(r"section: ignored|column .* is -?1e\+2\d: not integer")
"""HiGHS's summaries of its other warnings, and its remark on Pyomo's way to write no bound."""

_LOSSES = re.compile(r"(?<!tolerance of 1e-12: )ignored|same name")
"""HiGHS's warnings that it has not read all of the file, other than coefficients of mere dust."""


def language_of(source: Source) -> Literal["lp", "mps"] | None:
    """Return the language in which a file begins, or None if it is neither LP nor MPS."""
    text = _text_of(source, _BEGINS_WITHIN)
    words = re.sub(r"(?m)^\*.*", "", text).split(maxsplit=1)
    if words and words[0].upper() in _MPS_OPENINGS and _MPS_ROWS.search(text):
        return "mps"
    if _LP_OPENING.match(_LP_COMMENT.sub("", text).lstrip()):
        # A table may begin with the word "max" too. A long objective may hide the next section.
        return "lp" if _LP_SECTION.search(_text_of(source)) else None
    return None


class ProgramFile:
    """The program in an LP or MPS file. What was taken for granted goes into the file's account.

    Args:
        source: The file.
        maximise: The sense, if the user has given it.

    Attributes:
        arguments: The program, as arguments of `IntegerProgram`.

    Raises:
        InputError: The file is not valid, has more than a linear program, or states another sense.
    """

    def __init__(self, source: Source, maximise: bool | None) -> None:
        self._account = source.account
        language = language_of(source)
        if language is None:
            raise InputError(
                "this is neither an LP file, which begins with Minimize or Maximize and ends "
                "with End, nor an MPS file, which begins with NAME and ROWS"
            )
        text = _text_of(source)
        if language == "lp":
            self.arguments = self._read_lp(text, maximise)
        else:
            self.arguments = self._read_mps(text, maximise)
        self._names = set(self.arguments["names"])
        if _PYOMO_HEADER.match(text) and all(re.fullmatch(r"x\d+", x) for x in self._names):
            self._account.warn(
                "Pyomo seems to have numbered the variables, so x2 may not be your x2; write the "
                "file with io_options={'symbolic_solver_labels': True}"
            )
        self._by_outline = defaultdict[str, list[str]](list)
        for name in self.arguments["names"]:
            self._by_outline[_outline(name)].append(name)

    def find(self, name: str) -> str | None:
        """Return the variable that has this name, or else the only one that was made from it.

        Modelling tools replace the signs in a name such as x[1,2], to give x(1_2) or x_1_2_.
        """
        if name in self._names:
            return name
        alike = self._by_outline.get(_outline(name), [])
        return alike[0] if len(alike) == 1 else None

    def items_by_variable(self, pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
        """Return the item of each priced variable, from pairs of a user's name and an item."""
        found = [(name, self.find(name) or name, item) for name, item in pairs]
        check_priced_once(variable for _, variable, _ in found)
        respelt = [(name, variable) for name, variable, _ in found if name != variable]
        if respelt:
            name, variable = respelt[0]
            self._account.note(
                f"{counted(len(respelt), 'priced variable')} found under another spelling, "
                f"such as {name!r} as {variable!r}"
            )
        return {variable: item for _, variable, item in found}

    def _read_lp(self, text: str, maximise: bool | None) -> dict[str, Any]:
        text = _LP_COMMENT.sub("", text)
        arguments = self._parsed(text, "lp")
        _check_sense(arguments["maximise"], maximise)
        # HiGHS lets a binary go below 0 if the section of bounds calls it free.
        binaries = {name for section in _LP_BINARIES.findall(text) for name in section.split()}
        for column, name in enumerate(arguments["names"]):
            if name in binaries and arguments["types"][column] == "integer":
                arguments["types"][column] = "binary"
        return arguments

    def _read_mps(self, text: str, maximise: bool | None) -> dict[str, Any]:
        if section := _MPS_FOREIGN_SECTION.search(text):
            raise InputError(f"the section {section[1]} is not supported")
        arguments = self._parsed(text, "mps")
        stated = self._mps_sense(text)
        if stated is not None:
            _check_sense(stated, maximise)
        arguments["maximise"] = bool(stated or maximise)
        if stated is None and maximise is None:
            if _does_nothing(arguments):
                self._account.warn(
                    "the file states no sense, so it minimises, and the follower then buys "
                    "nothing; if it should maximise, pass `options={'maximise': True}`"
                )
            else:
                self._account.note("the file states no sense, so it minimises")
        self._warn_of_mps_customs(text, arguments)
        return arguments

    def _mps_sense(self, text: str) -> bool | None:
        """Return whether an MPS file says that it maximises, or None if it does not say."""
        head = _MPS_ROWS.split(text, maxsplit=1)[0]
        comments = _PULP_SENSE.findall(head)
        senses = set()
        for word in _MPS_SENSE.findall(head) + comments:
            if word.lower() not in _SENSES:
                raise InputError(f"the sense of the objective must be MAX or MIN, not {word!r}")
            senses.add(_SENSES[word.lower()])
        if len(senses) > 1:
            raise InputError("the file says both that it maximises and that it minimises")
        if comments:
            self._account.note(f"the sense is taken from the comment *SENSE:{comments[0]}")
        return senses.pop() if senses else None

    def _warn_of_mps_customs(self, text: str, arguments: dict[str, Any]) -> None:
        """Warn of the two things on which the readers of MPS files disagree."""
        rows = re.split(r"(?im)^COLUMNS\s*$", text, maxsplit=1)[0]
        objectives = re.findall(r"(?m)^[ \t]*N[ \t]+(\S+)", rows)
        if len(objectives) > 1:
            self._account.warn(
                f"{len(objectives)} rows have the type N; the first, {objectives[0]!r}, is the "
                "objective, and the others are left out"
            )
        bounded = set(" ".join(re.split(r"(?im)^BOUNDS\s*$", text)[1:]).split())
        unbounded = [
            name
            for name, type_ in zip(arguments["names"], arguments["types"], strict=True)
            if type_ == "integer" and not bounded.issuperset(name.split())
        ]
        if unbounded:
            self._account.warn(
                f"integer variables without bounds are taken for binaries: {len(unbounded):,}, "
                f"such as {unbounded[0]!r}; if they are not, give them bounds"
            )

    def _parsed(self, text: str, language: str) -> dict[str, Any]:
        """Let HiGHS read the text, and return its program as arguments of `IntegerProgram`."""
        import highspy

        highs: Any = highspy.Highs()
        highs.setOptionValue("log_to_console", False)
        highs.setOptionValue("small_matrix_value", 1e-12)  # The least that it allows.
        log: list[str] = []
        highs.cbLogging.subscribe(lambda event: log.append(event.message))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"program.{language}")  # HiGHS goes by the suffix.
            path.write_bytes(text.encode())
            try:
                failed = highs.readModel(str(path)) == highspy.HighsStatus.kError
            except UnicodeDecodeError:  # One of its messages has cut a letter in two.
                failed = True
            finally:
                highs.clearCallbacks()
        if failed:
            errors = [_plain(line, path) for line in log if line.startswith("ERROR")]
            cause = f": {errors[0]}" if errors else ""
            raise InputError(f"cannot read the {language.upper()} file{cause}")
        for warning in (_plain(line, path) for line in log if line.startswith("WARNING")):
            if _HARMLESS.search(warning):
                continue
            if _LOSSES.search(warning):
                raise InputError(f"HiGHS cannot read the file as it is written: {warning}")
            self._account.warn(f"HiGHS says: {warning}")
        return _arguments(highs)


def _text_of(source: Source, within: int | None = None) -> str:
    """Return a file's text, or its beginning, with a line feed after each line."""
    return "".join(f"{line}\n" for _, line in source.lines(within))


def _arguments(highs: Any) -> dict[str, Any]:
    """Return the model that HiGHS holds as arguments of `IntegerProgram`, if it is linear."""
    from scipy.sparse import csc_array

    if any(highs.getModel().hessian_.value_):
        raise InputError("the objective has quadratic terms, and only linear ones are supported")
    highs.ensureColwise()
    lp = highs.getLp()
    names = list(lp.col_names_)
    types = ["continuous"] * lp.num_col_
    for column, type_ in enumerate(lp.integrality_):  # It is empty without any integer.
        if type_.name.startswith("kSemi"):
            raise InputError(
                f"the variable {names[column]!r} is semi-continuous, which is not supported; "
                "model it with a binary"
            )
        if type_.name == "kInteger":
            types[column] = "integer"
    stored = lp.a_matrix_
    entries = stored.value_, stored.index_, stored.start_
    return {
        "objective": list(lp.col_cost_),
        "matrix": csc_array(entries, (lp.num_row_, lp.num_col_)),
        "row_lower": lp.row_lower_,
        "row_upper": lp.row_upper_,
        "types": types,
        "lower": lp.col_lower_,
        "upper": lp.col_upper_,
        "names": names,
        "maximise": lp.sense_.name == "kMaximize",
        "constant": lp.offset_,
    }


def _plain(message: str, path: Path) -> str:
    """Return a message of HiGHS on one line, with the line's number in place of our copy's path."""
    cause = message.partition(":")[2].strip().partition("\n")[0]
    cause = cause.replace(str(path), "the file").replace("`", "'")
    if place := re.search(rf"{re.escape(str(path))}:(\d+)", message):
        return f"line {place[1]}: {cause}"
    return cause


def _check_sense(stated: bool, given: bool | None) -> None:
    if given is not None and given != stated:
        sense = "maximises" if stated else "minimises"
        raise InputError(f"the file states that it {sense}; leave out `maximise`")


def _does_nothing(arguments: dict[str, Any]) -> bool:
    """Say whether a program that minimises is best off with every variable at 0."""
    rows = zip(arguments["row_lower"], arguments["row_upper"], strict=True)
    return (
        all(least <= 0 <= most for least, most in rows)
        and not any(arguments["lower"])
        and all(coefficient >= 0 for coefficient in arguments["objective"])
    )


def _outline(name: str) -> str:
    """Return a name with an underscore for each of its signs."""
    return re.sub(r"\W", "_", name)
