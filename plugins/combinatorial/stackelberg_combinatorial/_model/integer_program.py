"""The follower who solves any mixed-integer linear program."""

import copy
import math
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import accumulate, chain
from typing import TYPE_CHECKING, Any, ClassVar, final

import attrs

from stackelberg import InputError, Option
from stackelberg.plugins import Source, amount, counted, figure, located
from stackelberg.tolerances import NOISE
from stackelberg_combinatorial._model import program_parts
from stackelberg_combinatorial._model.formulation import Formulation
from stackelberg_combinatorial._model.program_file import ProgramFile
from stackelberg_combinatorial._model.program_parts import Row

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from stackelberg.plugins import DataErrors, Surcharges
    from stackelberg_combinatorial._responses.highs import Responder

Priced = Iterable[str | int] | Mapping[Any, str | int]
"""The names of the priced variables, or a mapping from each of them to its item."""


@final
@attrs.frozen(init=False, repr=False)
class IntegerProgram:
    """A customer who solves a linear program over binary, integer and continuous variables.

    It minimises or maximises `objective @ x + constant`, with `lower <= x <= upper` and
    `row_lower <= matrix @ x <= row_upper`. It also pays the price of each priced variable that it
    sets to 1. The cost of an option is its objective, negated if the customer maximises.

    Each bound, and the type, may be one for each variable or row, or one for all. None or an
    infinity is no bound. The arguments are kept as attributes, in tuples.

    Args:
        objective: Each variable's coefficient, without any price.
        matrix: A row of coefficients for each constraint: lists, or an array of numpy or scipy.
        priced: The names of the priced variables, which must be binary. Each is an item of the
            same name. A mapping from the names to items gives them other ids.
        demand: How many identical customers it stands for.
        row_lower: The least that each row may add up to.
        row_upper: The most that each row may add up to.
        types: "binary", "integer" or "continuous".
        lower: The variables' lower bounds.
        upper: The variables' upper bounds. A binary is at most 1 in any case.
        names: The variables' names. The default is x0, x1 and so on.
        maximise: Whether the objective is a value to maximise, and not a cost to minimise.
        constant: The part of the objective that no variable decides.
        time_limit: The seconds that one response may take. By default there is no limit.
        id: Its name in results. The default is its position in the game, counted from 1.

    Raises:
        InputError: A number, a name or a shape is not valid, a priced variable is not binary, or
            the program is infeasible or unbounded. If that takes more than a second or two to
            find out, a response raises the error instead.

    Examples:
        A shopper has room for 5 kg. Tea and cake are ours, and bread is not.

        >>> shopper = IntegerProgram(
        ...     [6, 5, 4],
        ...     [[2, 3, 3]],
        ...     priced=["tea", "cake"],
        ...     row_upper=5,
        ...     names=["tea", "cake", "bread"],
        ...     maximise=True,
        ... )
        >>> shopper.respond({"tea": 3.0, "cake": 2.0})
        Option(cost=-10.0, items=('tea',))
    """

    kind: ClassVar[str] = "integer-program"

    names: tuple[str, ...]
    objective: tuple[float, ...]
    types: tuple[str, ...]
    lower: tuple[float | None, ...]
    upper: tuple[float | None, ...]
    matrix: tuple[Row, ...]
    row_lower: tuple[float | None, ...]
    row_upper: tuple[float | None, ...]
    priced: dict[str, str] = attrs.field(hash=False)
    maximise: bool = False
    constant: float = 0.0
    time_limit: float | None = None
    demand: float = 1.0
    id: str | None = None

    def __init__(
        self,
        objective: "ArrayLike",
        matrix: Any,
        priced: Priced,
        demand: float = 1.0,
        *,
        row_lower: Any = None,
        row_upper: Any = None,
        types: str | Iterable[str] = "binary",
        lower: Any = 0.0,
        upper: Any = None,
        names: Iterable[str | int] | None = None,
        maximise: bool = False,
        constant: float = 0.0,
        time_limit: float | None = None,
        id: str | None = None,
    ) -> None:
        coefficients = program_parts.as_objective(objective)
        width = len(coefficients)
        checked_names = program_parts.as_names(names, width)
        rows = program_parts.as_rows(matrix, width)
        if rows and row_lower is None and row_upper is None:
            raise InputError("the rows of the matrix need limits: pass `row_lower` or `row_upper`")
        if maximise not in (True, False):
            raise InputError(f"maximise must be True or False, not {maximise!r}")
        self.__attrs_init__(
            names=checked_names,
            objective=coefficients,
            types=program_parts.as_types(types, width),
            lower=program_parts.as_bounds(lower, "lower", width, "variable", -math.inf),
            upper=program_parts.as_bounds(upper, "upper", width, "variable", math.inf),
            matrix=rows,
            row_lower=program_parts.as_bounds(row_lower, "row_lower", len(rows), "row", -math.inf),
            row_upper=program_parts.as_bounds(row_upper, "row_upper", len(rows), "row", math.inf),
            priced=program_parts.as_priced(priced, checked_names),
            maximise=bool(maximise),
            constant=program_parts.number(constant, "constant"),
            time_limit=_as_time_limit(time_limit),
            demand=amount(demand, "demand"),
            id=id,
        )
        self._check_ranges()
        _ = self._responder  # Building it finds most programs that are infeasible or unbounded.

    @classmethod
    def from_file(
        cls,
        path: str | os.PathLike[str],
        priced: Priced,
        demand: float = 1.0,
        *,
        maximise: bool | None = None,
        time_limit: float | None = None,
        id: str | None = None,
    ) -> "IntegerProgram":
        """Read a customer's program from an LP or MPS file, which is told by its content.

        Args:
            path: The file, which may be a .gz. Its objective must not include the prices.
            priced: The names of the priced variables, or a mapping from each to its item. A name
                such as `x[1]` also finds the `x(1)` or `x_1_` that a modelling tool has made of it.
            demand: How many identical customers it stands for.
            maximise: The sense of an MPS file that states none. By default it minimises.
            time_limit: The seconds that one response may take. By default there is no limit.
            id: Its name in results. The default is its position in the game, counted from 1.

        Returns:
            The follower.

        Raises:
            InputError: The file cannot be read, has more than a linear program, or states another
                sense than `maximise`; or as for the class itself.
        """
        with located(path):
            file = ProgramFile(Source(path), maximise)
            items = file.items_by_variable(program_parts.priced_pairs(priced))
            return cls(**file.arguments, priced=items, demand=demand, time_limit=time_limit, id=id)

    @property
    def items(self) -> tuple[str, ...]:
        """The item of each priced variable."""
        return tuple(self.priced.values())

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Return the option whose cost plus prices is least.

        Args:
            prices: The price of each item. An infinite one holds its variable at 0.

        Returns:
            The option, or None if every solution needs an item that is not offered.

        Raises:
            UnprovenResponseError: The time limit passed, or the solve that asked has ended.
            InputError: The program is infeasible or unbounded.
        """
        return self._responder.respond(prices, seconds=self.time_limit)

    def respond_from(self, prices: Mapping[str, float], known: Option) -> Option:
        """Return the best response, searching only for options that beat a known one.

        Args:
            prices: The price of each item.
            known: One of this follower's options, all of whose items are offered.

        Raises:
            UnprovenResponseError: As for `respond`.
        """
        total = math.fsum([known.cost, *(prices[item] for item in known.items)])
        return self._responder.respond(prices, total, seconds=self.time_limit) or known

    def undercut(self, prices: Mapping[str, float], cost: float) -> Option | None:
        """Return any option whose cost plus prices is below a given cost.

        Args:
            prices: The price of each item.
            cost: The cost to beat.

        Returns:
            The first such option that is found, or None if it is proven that there is none.

        Raises:
            UnprovenResponseError: As for `respond`.
        """
        return self._responder.respond(prices, cost, first=True, seconds=self.time_limit)

    def with_surcharges(self, surcharges: "Surcharges") -> "IntegerProgram":
        """Return the same customer, with the `surcharges` in its objective."""
        sign = -1.0 if self.maximise else 1.0
        objective = dict(zip(self.names, self.objective, strict=True))
        for name, item in self.priced.items():
            objective[name] += sign * surcharges.total([item])
        priced = {name: item for name, item in self.priced.items() if item not in surcharges.rivals}
        return attrs.evolve(self, objective=list(objective.values()), priced=priced)

    def with_errors(self, errors: "DataErrors") -> "IntegerProgram":
        """Return the same customer, with `errors` in each coefficient of its objective.

        Raises:
            InputError: The program is unbounded with these errors.
        """
        objective = errors.array(self.objective)
        try:
            responder = self._responder.with_gain(objective if self.maximise else -objective)
        except InputError as error:
            raise InputError(f"with errors in its objective, {error}") from None
        changed = copy.copy(self)  # The constraints are the same, and need no check.
        object.__setattr__(changed, "objective", tuple(objective.tolist()))
        object.__setattr__(changed, "_responder", responder)
        return changed

    def why_captive(self) -> str:
        """Say why it cannot avoid the leader's items, for a program of which that is true."""
        return "its program has no solution with every priced variable at 0"

    def __repr__(self) -> str:
        name = "" if self.id is None else f" {self.id!r}"
        sense = "maximises" if self.maximise else "minimises"
        return (
            f"<IntegerProgram{name}: {sense} over {counted(len(self.names), 'variable')}, "
            f"{len(self.priced):,} priced, with {counted(len(self.matrix), 'constraint')}>"
        )

    def _formulation(self) -> Formulation:
        """Return the program in the form that leaders read, in new arrays."""
        import numpy as np
        from scipy.sparse import csr_array

        from stackelberg.milp import Program

        sign = 1.0 if self.maximise else -1.0
        entries = (
            np.fromiter(chain.from_iterable(row.values for row in self.matrix), float),
            np.fromiter(chain.from_iterable(row.columns for row in self.matrix), np.int32),
            np.array([0, *accumulate(len(row.columns) for row in self.matrix)], np.int32),
        )
        lower, upper = zip(*map(self._range, range(len(self.names))), strict=True)
        program = Program(
            gain=sign * np.array(self.objective),
            lower=np.array(lower, float),
            upper=np.array(upper, float),
            integer=np.array(self.types) != "continuous",
            matrix=csr_array(entries, shape=(len(self.matrix), len(self.names))),
            row_lower=np.array([_bound(limit, -math.inf) for limit in self.row_lower], float),
            row_upper=np.array([_bound(limit, math.inf) for limit in self.row_upper], float),
        )
        column_of = {name: column for column, name in enumerate(self.names)}
        columns = {item: column_of[name] for name, item in self.priced.items()}
        return Formulation(program, columns, -sign * self.constant + 0.0, {})

    @cached_property
    def _responder(self) -> "Responder":
        from stackelberg_combinatorial._responses.highs import Responder

        program, columns, constant, _ = self._formulation()
        return Responder(program, columns, constant)

    def _range(self, column: int) -> tuple[float, float]:
        """Return the least and the most that a variable's bounds and its type allow."""
        lower = _bound(self.lower[column], -math.inf)
        upper = _bound(self.upper[column], math.inf)
        if self.types[column] == "binary":
            lower = max(lower, 0.0)
            upper = min(upper, 1.0)
        if self.types[column] != "continuous":
            if math.isfinite(lower):
                lower = math.ceil(lower - NOISE)
            if math.isfinite(upper):
                upper = math.floor(upper + NOISE)
        return lower, upper

    def _check_ranges(self) -> None:
        """Raise `InputError` for bounds that leave no value, or a priced variable not binary."""
        for column, name in enumerate(self.names):
            lower, upper = self._range(column)
            if lower > upper:
                raise InputError(
                    f"the program is infeasible: the bounds of the {self.types[column]} variable "
                    f"{name!r} leave it no value"
                )
            is_binary = self.types[column] != "continuous" and lower >= 0 and upper <= 1
            if name in self.priced and not is_binary:
                raise InputError(
                    f"the priced variable {name!r} must be binary, but is {self.types[column]}, "
                    f"from {figure(lower)} to {figure(upper)}"
                )
        for row, (least, most) in enumerate(zip(self.row_lower, self.row_upper, strict=True)):
            if _bound(least, -math.inf) > _bound(most, math.inf):
                raise InputError(
                    f"the program is infeasible: row_lower[{row}] is above row_upper[{row}]"
                )


def _bound(bound: float | None, no_bound: float) -> float:
    return no_bound if bound is None else bound


def _as_time_limit(seconds: float | None) -> float | None:
    if seconds is None or seconds == math.inf:
        return None
    if not amount(seconds, "time_limit"):
        raise InputError("time_limit must be above 0")
    return float(seconds)
