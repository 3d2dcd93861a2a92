"""Offer a frame to the formats as a table, with its index as a column where that has a meaning."""

from functools import cached_property, partial
from typing import Any

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.frames.cells import bundle_cell_of, cell_of, may_be_rounded_ids
from stackelberg._sources.frames.libraries import Column, Contents, contents_of
from stackelberg._sources.source import Source
from stackelberg._sources.tables.column_grid import ValueColumn, ValueColumns
from stackelberg._sources.tables.column_names import (
    ITEM_FACTS,
    LABEL_NAMES,
    normalised_name,
    positions_of,
)
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.table import Table

_FACTS_OF_ITEMS = ("price", "capacity", *ITEM_FACTS)
"""The index of a frame that has only these columns must name the items."""

_WORDS_FOR_IDS = {"id", "respondent"}


class Frame(Source):
    """A data frame. It has rows of cells, and no text.

    Args:
        frame: A frame of pandas or polars, or a pandas Series.
        name: What messages call it.
        decimal: The decimal mark of any numbers that the frame holds as text.
        series_header: What the values of a Series are, whatever its name.
    """

    def __init__(
        self, frame: Any, name: str, decimal: DecimalMark | None, series_header: str | None
    ) -> None:
        super().__init__(name, one_of_several=True, decimal=decimal)
        self._text = ""  # Fills the cache, as there is no file to read.
        with self._named_in_errors():
            contents = contents_of(frame)
            if not contents.columns:
                raise InputError("it has no columns")
            if contents.is_series:
                contents = _with_series_header(contents, series_header)
        index = _index_columns(contents)
        columns = index + contents.columns
        self._has_bare_positions = bool(index) and _is_unnamed_integers(index[0])
        self._rounded = [column.name for column in columns if may_be_rounded_ids(column.values)]

        bundles = positions_of("items", _names(columns))
        value_columns = []
        for position, (label, values) in enumerate(columns):
            text_of = bundle_cell_of if position in bundles else cell_of
            value_columns.append(ValueColumn(cell_of(label), values, text_of))
        self._content = ValueColumns(value_columns, partial(_row, contents.index))

    @cached_property
    def _table(self) -> Table:
        table = self._table_of(self._content)
        if self._has_bare_positions and table.headers[:1] == ("",):
            table.pass_over(0)  # If the format has no use for the index, it was left by a filter.
        return table

    def _give_cautions(self) -> None:
        for header in map(cell_of, self._rounded):
            if header in self.account.columns:
                self.account.warn(
                    f"the column {shown(header)} holds floats too large to keep every digit; "
                    "if they are ids, load them as integers or as text"
                )


def _with_series_header(series: Contents, header: str | None) -> Contents:
    """Name the values of a Series, and the levels of its index if it lists items or links."""
    [(name, values)] = series.columns
    if header is None and name is None:
        raise InputError("a Series needs a name that says what it holds, such as 'max_price'")
    columns = [Column(header or name, values)]
    index = series.index
    if _lists_items(columns) and not _names_items(index):
        names = ["item"] if len(index) == 1 else ["from", "to"]
        if len(names) == len(index):
            index = [Column(new, level.values) for new, level in zip(names, index, strict=True)]
    return Contents(columns, index, is_series=True)


def _index_columns(contents: Contents) -> list[Column]:
    """Return the levels of the index that are part of the table."""
    levels = []
    for level in contents.index:
        if level.name is not None:
            # `set_index(..., drop=False)` leaves the same labels in a column.
            if level not in contents.columns:
                levels.append(level)
        elif not _is_unnamed_integers(level) or _labels_rows(level.values, contents):
            levels.append(level)
    if len(levels) == 1 and levels[0].name is None and _lists_items(contents.columns):
        return [Column("item", levels[0].values)]
    return levels


def _labels_rows(numbers: list[int], contents: Contents) -> bool:
    """Return whether an unnamed index of integers holds labels, and not old positions of rows."""
    if contents.is_series:
        return True
    names = _names(contents.columns)
    first = contents.columns[0]
    has_other_labels = (
        not LABEL_NAMES.isdisjoint(names)
        or not _WORDS_FOR_IDS.isdisjoint(names[0].split("_"))
        or any(isinstance(value, str) for value in first.values[:1])
    )
    if has_other_labels:
        return False
    if len(contents.index) > 1:
        return True
    if numbers == list(range(len(numbers))):
        # A frame that is made from an array numbers both its rows and its columns.
        return not isinstance(first.name, str)
    return len(set(numbers)) == len(numbers)  # `concat` repeats the positions.


def _is_unnamed_integers(level: Column) -> bool:
    return level.name is None and set(map(type, level.values)) <= {int}


def _lists_items(columns: list[Column]) -> bool:
    """Return whether the columns hold only prices, costs, limits or capacities."""
    names = _names(columns)
    return sum(len(positions_of(fact, names)) for fact in _FACTS_OF_ITEMS) == len(names)


def _names_items(index: list[Column]) -> bool:
    """Return whether the index has a level that is named for items, or for an end of links."""
    return any(positions_of(column, _names(index)) for column in ("item", "id", "from"))


def _names(columns: list[Column]) -> tuple[str, ...]:
    return tuple(normalised_name(cell_of(column.name)) for column in columns)


def _row(index: list[Column], position: int) -> str:
    """Return what a user calls a row: its label in the index, or else its position from 0."""
    if not index:
        return str(position)
    labels = index[0].values
    if len(index) > 1:
        labels = list(zip(*(level.values for level in index), strict=True))
    if labels.count(labels[position]) > 1:
        return f"{shown(labels[position])} (at position {position})"
    return shown(labels[position])
