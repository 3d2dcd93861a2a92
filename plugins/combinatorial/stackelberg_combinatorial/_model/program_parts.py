"""Check the arrays of a user's integer program, and turn them into tuples that JSON can hold."""

import difflib
import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any

import attrs

from stackelberg import InputError
from stackelberg.plugins import counted
from stackelberg_combinatorial._model.selection import as_name

_TYPES = ("binary", "integer", "continuous")

_INFINITE = 1e20
"""A bound of this size is no bound, to HiGHS and by the custom of MPS files."""

_LARGEST_ENTRY = 1e15
"""HiGHS refuses a coefficient of this size in a constraint."""

_SMALLEST_ENTRY = 1e-9
"""HiGHS takes a coefficient of this size for zero, unless its whole row can be scaled up."""


@attrs.frozen
class Row:
    """The coefficients of one constraint that are not zero, with their columns, counted from 0."""

    columns: tuple[int, ...]
    values: tuple[float, ...]


def number(value: Any, name: str) -> float:
    """Return a finite number of either sign, or raise an `InputError` about `name`."""
    checked = _real(value, name)
    if abs(checked) >= _INFINITE:
        raise InputError(f"{name} must be finite and below {_INFINITE:g} in size, not {checked:g}")
    return checked


def as_objective(objective: Any) -> tuple[float, ...]:
    """Return the objective's coefficients, of which there must be at least one."""
    if not _is_array(objective):
        raise InputError(f"objective must have a number for each variable, not be {objective!r}")
    values = tuple(number(value, f"objective[{at}]") for at, value in enumerate(objective))
    if not values:
        raise InputError("the program has no variables")
    return values


def as_names(names: Iterable[str | int] | None, count: int) -> tuple[str, ...]:
    """Return the names of `count` variables, which by default are x0, x1 and so on."""
    if names is None:
        return tuple(f"x{column}" for column in range(count))
    if not _is_array(names):
        raise InputError(f"names must have a name for each variable, not be {names!r}")
    texts = tuple(map(as_name, _one_each(names, "names", count, "variable")))
    if (repeated := _first_repeated(texts)) is not None:
        raise InputError(f"two variables have the name {repeated!r}")
    return texts


def as_types(types: str | Iterable[str], count: int) -> tuple[str, ...]:
    """Return the types of `count` variables, from one for each or one for all."""
    listed = _one_each(types, "types", count, "variable")
    for given in listed:
        if given not in _TYPES:
            raise InputError(f"a variable's type is binary, integer or continuous, not {given!r}")
    return tuple(map(str, listed))


def as_bounds(
    bounds: Any, name: str, count: int, noun: str, no_bound: float
) -> tuple[float | None, ...]:
    """Return the bounds on one side of the variables or the rows, with None where there is none.

    Args:
        bounds: One for each, or one for all.
        name: The argument that they were given as.
        count: How many there must be.
        noun: What they bound.
        no_bound: The infinity that is no bound on this side.
    """
    checked: list[float | None] = []
    for at, given in enumerate(_one_each(bounds, name, count, noun)):
        place = f"{name}[{at}]"
        if given is None or math.copysign(1, no_bound) * _real(given, place) >= _INFINITE:
            checked.append(None)
        else:
            checked.append(number(given, place))
    return tuple(checked)


def as_rows(matrix: Any, width: int) -> tuple[Row, ...]:
    """Return the rows of a matrix with `width` columns: nested lists, or a numpy or scipy array."""
    if hasattr(matrix, "tocsr"):
        matrix = _sparse_rows(matrix, width)
    elif hasattr(matrix, "__array__"):  # A data frame would otherwise give its headers.
        matrix = matrix.__array__().tolist()
    if not _is_array(matrix):
        raise InputError(f"matrix must have a row for each constraint, not be {matrix!r}")
    return tuple(_row(row, f"matrix[{at}]", width) for at, row in enumerate(matrix))


def as_priced(priced: Any, names: Sequence[str]) -> dict[str, str]:
    """Return the item of each priced variable, from such a mapping or from the variables' names."""
    pairs = priced_pairs(priced)
    known = set(names)
    for name, _ in pairs:
        if name not in known:
            raise unknown_variable(name, names)
    check_priced_once(name for name, _ in pairs)
    if (repeated := _first_repeated(item for _, item in pairs)) is not None:
        raise InputError(f"two variables of one program are the item {repeated!r}")
    return dict(pairs)


def priced_pairs(priced: Any) -> list[tuple[str, str]]:
    """Return each priced variable's name with its item, before the names are looked up."""
    if isinstance(priced, Mapping):
        return [(as_name(name), as_name(item)) for name, item in priced.items()]
    listed = list(map(as_name, priced)) if _is_array(priced) else [as_name(priced)]
    if isinstance(priced, set | frozenset):
        listed.sort()  # A set's order changes from one process to the next.
    return [(name, name) for name in listed]


def check_priced_once(names: Iterable[str]) -> None:
    """Raise `InputError` if the name of a priced variable is repeated."""
    if (repeated := _first_repeated(names)) is not None:
        raise InputError(f"the variable {repeated!r} is priced twice")


def unknown_variable(name: str, names: Collection[str]) -> InputError:
    """Return the error for a priced variable that is not among `names`, with the nearest name."""
    message = f"unknown variable {name!r} is priced"
    nearest = difflib.get_close_matches(name, names, n=1)
    if nearest:
        message += f"; did you mean {nearest[0]!r}?"
    elif names:
        message += f"; the variables have names such as {next(iter(names))!r}"
    return InputError(message)


def _sparse_rows(matrix: Any, width: int) -> list[Row]:
    if len(matrix.shape) != 2 or matrix.shape[1] != width:
        raise InputError(
            f"matrix has the shape {matrix.shape}, but there are {counted(width, 'variable')}"
        )
    compressed = matrix.tocsr().astype(float)  # A copy, so the user's own stays as it is.
    compressed.sum_duplicates()
    starts = compressed.indptr.tolist()
    columns = compressed.indices.tolist()
    values = compressed.data.tolist()
    return [
        Row(tuple(columns[start:end]), tuple(values[start:end])) for start, end in pairwise(starts)
    ]


def _row(row: Any, place: str, width: int) -> Row:
    """Check a row, which is a `Row` or has a number for each column."""
    if not isinstance(row, Row):
        if not _is_array(row):
            raise InputError(f"{place} must be a row of numbers, not {row!r}")
        row = Row(tuple(range(width)), tuple(_one_each(row, place, width, "variable")))
    elif not len(row.values) == len(row.columns) == len(set(row.columns)):
        raise InputError(f"{place} must have one value for each of its columns, and each once")
    entries = {}
    for column, given in zip(row.columns, row.values, strict=True):
        if not 0 <= column < width:
            raise InputError(f"{place} has the column {column}; they run from 0 to {width - 1}")
        if given != 0:
            entries[column] = number(given, f"{place}[{column}]")
    sizes = list(map(abs, entries.values()))
    if sizes and (
        max(sizes) >= _LARGEST_ENTRY or min(sizes) <= _SMALLEST_ENTRY * min(1, max(sizes))
    ):
        raise InputError(
            f"{place} has coefficients from {min(sizes):g} to {max(sizes):g} in size, but HiGHS "
            f"needs them between {_SMALLEST_ENTRY:g} and {_LARGEST_ENTRY:g}"
        )
    return Row(tuple(entries), tuple(entries.values()))


def _one_each(values: Any, name: str, count: int, noun: str) -> list[Any]:
    """Return `count` values, from as many or from one for all."""
    if not _is_array(values):
        return [values] * count
    listed = list(values)
    if len(listed) != count:
        raise InputError(
            f"{name} has {counted(len(listed), 'value')}, but the program has "
            f"{counted(count, noun)}"
        )
    return listed


def _is_array(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _real(value: Any, name: str) -> float:
    """Return any number but NaN as a float."""
    if not isinstance(value, float | int | Real | Decimal):
        raise InputError(f"{name} must be a number, not {value!r}")
    try:
        checked = float(value)
    except OverflowError:
        checked = -math.inf if value < 0 else math.inf
    if math.isnan(checked):
        raise InputError(f"{name} must be a number, not NaN")
    return checked + 0.0  # Turns -0.0 into 0.0.


def _first_repeated(names: Iterable[str]) -> str | None:
    return next((name for name, count in Counter(names).items() if count > 1), None)
