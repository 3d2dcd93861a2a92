"""Read pandas and polars frames of clients by items, and columns of numbers by client.

Neither library is imported. Whoever holds a frame has loaded its library already.
"""

import logging
import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Table

_LOG = logging.getLogger("stackelberg")

_OTHER_LAYOUTS = "`stackelberg.read` takes a frame in any other layout"

_NAME_OF_IDS = re.compile(
    r"(?i:respondent|segment|name|index|unnamed: 0|(.*[\W_])?id|)|.*[a-z]I[Dd]"
)
"""A column of such a name, as "user_id" or "UserID", holds labels even if they are numbers."""

_DOUBTFUL_ITEMS = ("volume", "flow", "weight", "size", "total", "all")
"""A column of such a name may be a product, but more often counts buyers or sums up a row."""


class Frame(NamedTuple):
    """A frame of numbers, under labels of text.

    Attributes:
        clients: The label of each row.
        columns: Each column's numbers, with None for a missing one.
    """

    clients: list[str]
    columns: dict[str, list[float | None]]


def is_frame(given: object) -> bool:
    """Return whether this is a DataFrame of pandas or polars."""
    return _is_a(given, "pandas", "DataFrame") or _is_a(given, "polars", "DataFrame")


def is_indexed_series(given: object) -> bool:
    """Return whether this is a pandas Series. One of polars has no index, and is a sequence."""
    return _is_a(given, "pandas", "Series")


def _is_a(given: object, library: str, name: str) -> bool:
    return isinstance(given, getattr(sys.modules.get(library), name, ()))


def is_missing(cell: object) -> bool:
    """Return whether a cell is None, NaN or pandas's NA."""
    if type(cell) in (float, int):  # The quick way, as a large market has millions of cells.
        return cell != cell
    if cell is None or cell is getattr(sys.modules.get("pandas"), "NA", None):
        return True
    return isinstance(cell, Real) and cell != cell


def read_matrix_frame(given: Any) -> Frame:
    """Read a frame with a column for each item, and refuse one that is laid out otherwise."""
    index_names = [str(name) for name in getattr(_index(given), "names", ()) if name is not None]
    names = [*index_names, *_headers(given)]
    item_names = [name for name in names if _means(name, "item")]
    wrong_layout = InputError(f"the frame has its items in rows, not in columns; {_OTHER_LAYOUTS}")
    if item_names and any(_means(name, "value") or _means(name, "cost") for name in names):
        raise wrong_layout
    frame = _read_frame(given)
    if any(name not in frame.columns for name in item_names):
        raise wrong_layout
    for header in frame.columns:
        _check_item(header)
    return frame


def _check_item(header: str) -> None:
    """Refuse a column whose name shows that it is no item, and warn of one that may be none."""
    if header.lower() in _DOUBTFUL_ITEMS:
        _LOG.warning("the column %r is sold as an item; drop it if it is none", header)
        return
    if _means(header, "demand"):
        remedy = "take it out and pass it as `demands`"
    elif _means(header, "outside"):
        remedy = "take it out and pass it to `from_costs` as `outside`"
    elif _NAME_OF_IDS.fullmatch(header) or _means(header, "client"):
        remedy = "drop it, rename it"
    else:
        return
    raise InputError(
        f"the column {header!r} would be sold as an item; {remedy}, "
        "or give the frame to `stackelberg.read`"
    )


def matched(given: Any, clients: list[str], matrix: Any) -> dict[str, Any]:
    """Return each client's cell of a pandas Series, or of a frame with one column of numbers.

    Args:
        given: The Series or the frame. It must have every client, and no others.
        clients: The clients' labels.
        matrix: What the clients were read from. If that is a pandas frame with the clients in a
            column, a Series may instead share its index.
    """
    if is_frame(given):
        labels, columns = _read_frame(given)
        if len(columns) != 1:
            raise InputError(f"expected one column of numbers, and found {len(columns)}")
        (cells,) = columns.values()
        return _in_order(dict(zip(labels, cells, strict=True)), clients)
    if _lacks_labels_to_match(given, clients, matrix):
        if list(map(_text, given.index)) != clients:
            _LOG.warning("a Series is matched by position, since it or the matrix has no labels")
        return dict(zip(clients, given.tolist(), strict=True))
    by_label = dict(zip(_labels(given.index, "client"), given.tolist(), strict=True))
    index = _index(matrix)
    if index is None or index.name != given.index.name:
        return _in_order(by_label, clients)
    rows = list(map(_text, index))
    if rows == clients or sorted(rows) != sorted(by_label):
        return _in_order(by_label, clients)
    if by_label.keys() == set(clients):
        raise InputError(
            "its labels fit both the frame's index and its column of clients; "
            "make the clients the index of both"
        )
    return {client: by_label[row] for client, row in zip(clients, rows, strict=True)}


def _lacks_labels_to_match(series: Any, clients: list[str], matrix: Any) -> bool:
    """Return whether only its order can tie a Series to the clients."""
    if len(series) != len(clients):
        return False
    if not is_frame(matrix) and not isinstance(matrix, Mapping):
        return True
    positions = list(range(len(series)))
    if list(series.index) != positions or not set(clients).isdisjoint(map(str, positions)):
        return False
    index = _index(matrix)  # A sorted frame keeps the old positions, which the Series may share.
    return index is None or set(index) != set(positions)


def _in_order(by_label: dict[str, Any], clients: list[str]) -> dict[str, Any]:
    """Return the cells in the clients' order, or name a label that only one side has."""
    remedy = "give it the clients as its labels, or pass a list in the clients' order"
    known = set(clients)
    for label in by_label:
        if label not in known:
            raise InputError(f"its label {label!r} is not a client; {remedy}")
    for client in clients:
        if client not in by_label:
            raise InputError(f"it lacks the client {client!r}; {remedy}")
    return {client: by_label[client] for client in clients}


def _read_frame(given: Any) -> Frame:
    """Read a frame whose clients are in a column of labels, or else in its index."""
    index = _index(given)
    if index is None:
        cells = [column.to_list() for column in given.get_columns()]
    else:
        cells = [column.tolist() for _, column in given.items()]
    columns = dict(zip(_headers(given), cells, strict=True))
    label_column = _label_column(columns, index)
    if label_column is not None:
        clients = _labels(columns.pop(label_column), "client")
    elif index is not None:
        clients = _labels(index, "client")
    else:
        clients = _labels(range(len(given)), "client")
    numbers = {name: _numbers(name, column, clients) for name, column in columns.items()}
    return Frame(clients, numbers)


def _index(given: Any) -> Any:
    return given.index if _is_a(given, "pandas", "DataFrame") else None


def _headers(given: Any) -> list[str]:
    """Return the columns' labels, without the outer level that a pivot table gives them all."""
    columns = given.columns
    while getattr(columns, "nlevels", 1) > 1 and columns.get_level_values(0).nunique() == 1:
        columns = columns.droplevel(0)
    return _labels(columns, "column")


def _label_column(columns: dict[str, list[Any]], index: Any) -> str | None:
    """Return the column that holds the clients, or None if every column holds numbers."""
    for header in columns:
        if _means(header, "client"):
            return header
    has_labels = index is not None and (index.name is not None or index.dtype.kind not in "iu")
    if has_labels or not columns:
        return None
    (first, cells), *others = columns.items()
    if _NAME_OF_IDS.fullmatch(first):
        return first
    filled = [cell for cell in cells if not is_missing(cell)]
    if not filled or not all(isinstance(cell, str) for cell in filled):
        return None
    if not any(map(_is_number, filled)):
        return first
    if others and not any(isinstance(cell, str) for _, column in others for cell in column):
        raise InputError(
            f"the column {first!r} has numbers as text, so it may hold clients or an item; "
            "name it 'client', or convert it to numbers"
        )
    return None


def _means(header: str, role: str) -> bool:
    """Return whether a header is one of the names that tables have for a role."""
    return Table([[header]]).has(role)


def _is_number(text: str) -> bool:
    try:
        return math.isfinite(float(text))
    except ValueError:
        return False


def _numbers(header: str, cells: Sequence[Any], clients: Sequence[str]) -> list[float | None]:
    numbers: list[float | None] = []
    for client, cell in zip(clients, cells, strict=True):
        try:
            number = float(cell)
        except (TypeError, ValueError):
            if not is_missing(cell):
                raise InputError(
                    f"client {client!r}, column {header!r}: expected a number, not {cell!r:.60}; "
                    f"{_OTHER_LAYOUTS}"
                ) from None
            number = math.nan
        numbers.append(None if math.isnan(number) else number)
    return numbers


def _labels(given: Iterable[Any], noun: str) -> list[str]:
    """Return labels as text, and refuse one that is missing or repeated. `noun` is for errors."""
    labels: dict[str, None] = {}  # An ordered set.
    for position, label in enumerate(given):
        if is_missing(label):
            raise InputError(f"the {noun} at position {position} has no label")
        text = _text(label)
        if text in labels:
            raise InputError(f"the {noun} {text!r} appears twice; {_OTHER_LAYOUTS}")
        labels[text] = None
    return list(labels)


def _text(label: object) -> str:
    if isinstance(label, tuple):  # It has a part for each level of a MultiIndex.
        return " / ".join(map(_text, label))
    if isinstance(label, float) and label.is_integer():  # pandas turns ids into floats at a gap.
        return str(int(label))
    return str(label)
