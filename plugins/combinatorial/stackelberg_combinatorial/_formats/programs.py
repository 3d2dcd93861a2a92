"""Read LP and MPS files, each of which is a follower, with a table of their priced variables."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import ClassVar

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Shortfall, Source, Table, counted, located, ranged
from stackelberg_combinatorial._model.integer_program import IntegerProgram
from stackelberg_combinatorial._model.program_file import ProgramFile, language_of
from stackelberg_combinatorial._model.program_parts import unknown_variable

_OTHER_NAMES = {
    "variable": ["variables", "priced_variable", "priced_variables", "variable_name", "var"],
    "client": ["file", "model", "program"],
}

_SUFFIX = re.compile(r"(\.(lp|mps))?(\.gz)?$", re.IGNORECASE)


@attrs.frozen(kw_only=True)
class ProgramFiles:
    """LP or MPS files, a table `variable,[item],[priced]`, and perhaps a table `follower,demand`.

    Each LP or MPS file is one follower, named by the file without its suffix.

    Attributes:
        maximise: The sense of MPS files that state none. By default they minimise.
        time_limit: The seconds that one response may take. By default there is no limit.
    """

    name: ClassVar[str] = "integer-program"

    maximise: bool | None = attrs.field(
        default=None, metadata={"help": "whether an MPS file that states no sense maximises"}
    )
    time_limit: float | None = ranged(None, 0.001, 1e9, "the seconds that one response may take")

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether there are LP or MPS files, and besides them only this format's tables."""
        return 0 < len(self.picks(sources)) == len(sources)

    def picks(self, sources: Sequence[Source]) -> list[Source]:
        """Return the LP and MPS files and this format's tables, if there is any such file."""
        programs = _those(sources, _is_program)
        if not programs:
            return []
        others = [source for source in sources if source not in programs]
        return programs + _those(others, lambda x: _lists_variables(x) or _lists_demands(x))

    def shortfall(self, sources: Sequence[Source]) -> Shortfall | None:
        """Say what is missing beside an LP or MPS file, or beside a table of priced variables."""
        programs = _those(sources, _is_program)
        if not programs:
            if any(map(_lists_variables, sources)):
                return Shortfall(1, 1, "there is no LP or MPS file")
            return None
        # No other format reads these files, so they count for more than any table's columns.
        found = 10
        picked = self.picks(sources)
        strangers = [source for source in sources if source not in picked]
        if not strangers:
            return None
        if any(_lists_variables(source) for source in picked if source not in programs):
            return Shortfall(found, 1, f"it has no use for {strangers[0].name}")
        return Shortfall(found, 1, _table(strangers[0]).shortfall("variable").text)

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game.

        Args:
            sources: The LP or MPS files and the tables.

        Returns:
            A game whose items are in the order of the table of priced variables.

        Raises:
            InputError: A program is not valid, the table of priced variables is missing, or a
                table names a variable or a follower that is not there.
        """
        programs = _by_id(_those(sources, _is_program))
        tables = [source for source in sources if source not in programs.values()]
        variables = _table_of_variables(_those(tables, _lists_variables))
        demands = _demands([source for source in tables if not _lists_variables(source)], programs)
        files = {}
        for name, source in programs.items():
            with _in_file(source):
                files[name] = ProgramFile(source, self.maximise)
        pairs = _priced_pairs(variables, list(files.values()))

        followers = []
        for name, file in files.items():
            source = programs[name]
            own = [(variable, item) for variable, item in pairs if file.find(variable)]
            with _in_file(source):
                follower = IntegerProgram(
                    **file.arguments,
                    priced=file.items_by_variable(own),
                    demand=demands[name],
                    time_limit=self.time_limit,
                    id=name,
                )
            _enter(follower, source, len(pairs))
            followers.append(follower)
        return Game(followers, dict.fromkeys(item for _, item in pairs))


def _those(sources: Sequence[Source], test: Callable[[Source], bool]) -> list[Source]:
    """Return the sources that pass a test. One that cannot be read, such as a picture, fails it."""
    passed = []
    for source in sources:
        try:
            if test(source):
                passed.append(source)
        except InputError:
            continue
    return passed


def _is_program(source: Source) -> bool:
    return language_of(source) is not None


def _table(source: Source) -> Table:
    return source.table().with_names(_OTHER_NAMES)


def _lists_variables(source: Source) -> bool:
    return _table(source).has("variable")


def _lists_demands(source: Source) -> bool:
    return _table(source).has("client", "demand")


def _in_file(source: Source) -> AbstractContextManager[None]:
    return located(source.name) if source.name else nullcontext()


def _by_id(programs: Sequence[Source]) -> dict[str, Source]:
    """Return the LP and MPS files by the ids of their followers."""
    named: dict[str, Source] = {}
    for source in programs:
        name = _SUFFIX.sub("", source.path.name, count=1)
        if name in named:
            raise InputError(
                f"{named[name].name} and {source.name} would both be the follower {name!r}; "
                "leave one out, or rename it"
            )
        named[name] = source
    return named


def _table_of_variables(sources: Sequence[Source]) -> Table:
    """Return the one table of priced variables."""
    if not sources:
        raise InputError(
            "an LP or MPS file needs a table of its priced variables, with the header 'variable'"
        )
    if len(sources) > 1:
        raise InputError(f"{sources[0].name} and {sources[1].name} both list priced variables")
    table = _table(sources[0])
    table.require_rows()
    if table.has("demand"):
        raise table.doubt("demand", "belongs in a table of its own, follower,demand", "ignore")
    for limit in "min_price", "max_price":
        position = table.position(limit)
        if position is not None and not table.columns[position].endswith("price"):
            raise table.doubt(position, "may limit the price, or the variable", limit, "ignore")
    table.account.holds = "priced variables"
    return table


def _priced_pairs(table: Table, files: Sequence[ProgramFile]) -> list[tuple[str, str]]:
    """Return each priced variable with its item. Each must be in at least one of the files."""
    rows = table.index("variable")
    if table.has("priced"):
        is_priced = table.truths("priced")
        rows = {variable: row for variable, row in rows.items() if is_priced[row]}
    for variable, row in rows.items():
        if not any(file.find(variable) for file in files):
            names = {name: None for file in files for name in file.arguments["names"]}
            with table.at(row, "variable"):
                raise unknown_variable(variable, names)
    items = table.cells("item")
    return [(variable, items[row] or variable) for variable, row in rows.items()]


def _demands(sources: Sequence[Source], programs: dict[str, Source]) -> dict[str, float]:
    """Return the demand of each follower. A table of demands must list them all."""
    if not sources:
        return dict.fromkeys(programs, 1.0)
    if len(sources) > 1:
        raise InputError(f"{sources[0].name} and {sources[1].name} both list demands")
    table = _table(sources[0])
    table.account.holds = "demands"
    demands: dict[str, float] = {}
    labels = table.labels("client")
    for row, (label, demand) in enumerate(zip(labels, table.numbers("demand"), strict=True)):
        name = label if label in programs else _SUFFIX.sub("", label, count=1)
        with table.at(row, "client"):
            if name not in programs:
                raise InputError(f"no LP or MPS file has the name {label!r}")
            if name in demands:
                raise InputError(f"the follower {name!r} appears twice")
        demands[name] = demand
    for name in programs:
        if name not in demands:
            raise InputError(f"{table.name}: there is no demand for the follower {name!r}")
    return demands


def _enter(follower: IntegerProgram, source: Source, listed: int) -> None:
    """Enter a follower in its file's account. The table has `listed` priced variables."""
    sense = "maximises" if follower.maximise else "minimises"
    source.account.holds = (
        f"a follower that {sense}, with {counted(len(follower.names), 'variable')} and "
        f"{counted(len(follower.matrix), 'constraint')}"
    )
    if strays := _in_no_constraint(follower):
        others = f", nor are {len(strays) - 1:,} more" if len(strays) > 1 else ""
        source.account.warn(
            f"the variable {strays[0]!r} is in no constraint{others}; check its spelling"
        )
    if not follower.priced:
        source.account.warn("it has none of the priced variables, so this follower pays nothing")
    elif len(follower.priced) < listed:
        source.account.note(f"it has {len(follower.priced):,} of the {listed:,} priced variables")


def _in_no_constraint(follower: IntegerProgram) -> list[str]:
    """Return the variables that no row has, other than priced and fixed ones.

    A name that is misspelt in one place of an LP file becomes such a variable, or leaves one.
    """
    used = {column for row in follower.matrix for column in row.columns}
    variables = zip(follower.names, follower.lower, follower.upper, strict=True)
    return [
        name
        for column, (name, lower, upper) in enumerate(variables)
        if column not in used and name not in follower.priced and (lower is None or lower != upper)
    ]
