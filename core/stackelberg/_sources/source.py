"""Offer one file or sheet to the formats as text, JSON or a table.

`records` is imported late, since cattrs would slow start-up.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from stackelberg._base.errors import InputError
from stackelberg._sources.account import Account
from stackelberg._sources.archives import only_content
from stackelberg._sources.decoding import read_bytes, text_of
from stackelberg._sources.json_text import parse_json
from stackelberg._sources.obstacles import ObstacleError
from stackelberg._sources.tables.column_grid import ValueColumns
from stackelberg._sources.tables.conventions import Conventions
from stackelberg._sources.tables.delimited import why_no_header
from stackelberg._sources.tables.grid import place_in
from stackelberg._sources.tables.number_text import DecimalMark
from stackelberg._sources.tables.table import Table

Record = TypeVar("Record")

_SUFFIXES_OF_TABLES = (".csv", ".tsv", ".txt")

_JSON_BEGINS_WITHIN = 1_000_000
"""How many characters `is_json` looks at, so that it never copies a large file."""


class Source:
    r"""One input file or sheet, which a format can look at as text, JSON or a table.

    The file is read on first use, and only once however many formats look at it. Errors name
    the place within the file. `read` puts the path that the user gave in front.

    Args:
        path: The file. It may be a .gz, or a .zip of one file.
        one_of_several: Whether the game has other files too, so that messages must name this one.
        decimal: "point" or "comma", for a table whose numbers leave the decimal mark open.
        encoding: The encoding of text that has no byte-order mark and is not UTF-8.

    Attributes:
        path: The file. For a sheet it is the workbook. For a file in an archive it ends in that
            file's own name, and does not exist on disk.
        name: What messages call this source among the files or sheets of a game. It is empty for
            a file that stands alone.
        account: What has become of it. Its table has the same one.

    Examples:
        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "stock.csv")
        ...     _ = path.write_bytes(b"item;supply\r\ntea;12\r\n")
        ...     source = Source(path)
        ...     source.is_json(), source.lines(), source.table().numbers("capacity")
        (False, [(1, 'item;supply'), (2, 'tea;12')], [12.0])
    """

    def __init__(
        self,
        path: str | os.PathLike[str],
        *,
        one_of_several: bool = False,
        decimal: DecimalMark | None = None,
        encoding: str | None = None,
    ) -> None:
        self.path = Path(path)
        self.name = self.path.name if one_of_several else ""
        self.account = Account(self.name)
        self._conventions = Conventions()
        self._decimal = decimal
        self._encoding = encoding
        self._failure = ""

    def text(self) -> str:
        """Return the content as text.

        Returns:
            The text without its byte-order mark, and with its line ends as they are. The text of
            a sheet is empty.

        Raises:
            InputError: The file cannot be read, is empty or is not text.
        """
        return self._text

    def lines(self, within: int | None = None) -> list[tuple[int, str]]:
        """Return the lines of the text, whichever system's line ends it has.

        Args:
            within: Look only at this many characters, to recognise a large file quickly.

        Returns:
            Each line's number, counted from 1, and its text without the line end.

        Raises:
            InputError: The file cannot be read, is empty or is not text.
        """
        return list(enumerate(self._text[:within].splitlines(), start=1))

    def is_json(self) -> bool:
        """Return whether the text begins as a JSON object does.

        Raises:
            InputError: The file cannot be read, is empty or is not text.
        """
        return self._text[:_JSON_BEGINS_WITHIN].lstrip().startswith("{")

    def json(self) -> Any:
        """Return the content as parsed JSON. All callers share it, so do not change it.

        Raises:
            InputError: The file is not valid JSON, repeats a key or is nested too deeply.
        """
        return self._json

    def record(self, cls: type[Record]) -> Record:
        """Return the JSON content as an instance of a class, with every type checked.

        Args:
            cls: An attrs class whose fields name the keys and their types. Other keys are ignored.

        Raises:
            InputError: The file is not valid JSON, or a value is missing or has the wrong type.
                The message gives the way to it, such as `links[3].cost`.
        """
        from stackelberg._sources.records import structure

        return structure(self._json, cls)

    def table(self) -> Table:
        """Return the content as a table.

        Text that is no table gives one without the expected columns, so a format can always ask
        `source.table().has(...)`.

        Raises:
            InputError: The file cannot be read, is empty, is not text or has too many columns.
        """
        return self._table

    def use_as_table(self, rows: list[list[str]]) -> Table:
        """Let rows that a format has decoded from the file be its table from now on.

        The user can then give roles to their columns, and the account shows what became of each.

        Args:
            rows: The header, and then the other rows.

        Returns:
            The table.
        """
        self._table = self._table_of(rows)
        return self._table

    def _obstacle(self) -> str | None:
        """Return the limit or the fault of an archive that hides the content, after the name."""
        try:
            if self.is_json():
                with self._named_in_errors():
                    self.json()
            elif sum(self._table.known) < 2 and (cause := self._why_no_header()):
                return place_in(self.name, cause)
        except ObstacleError as error:
            return str(error)
        except InputError:
            pass  # It is a picture, say, and so plainly no part of a game.
        return None

    def _why_no_header(self) -> str | None:
        # Among several files, notes and code may have long lines, or show a table as an example.
        if self.name and self.path.suffix.lower() not in _SUFFIXES_OF_TABLES:
            return None
        return why_no_header(self._text)

    def _rename(self, name: str) -> None:
        self.name = name
        self.account = Account(name)

    def _start_afresh(self) -> None:
        """Forget an earlier attempt to read this source, but not the warnings that were logged."""
        vars(self).pop("_table", None)
        self.account = Account(self.name, warnings=self.account.warnings)

    def _was_read_as_table(self) -> bool:
        return "_table" in vars(self) and bool(self._table._role_at)

    def _open_account(self) -> None:
        """Get ready to be read by the format that has been chosen."""
        if "_table" in vars(self):
            self._table._open_account()

    def _close_account(self) -> None:
        """Enter and check the columns, if the format read this source as a table."""
        if "_table" in vars(self):
            self._table._close_account()
        if self.account.rows is not None:
            self._give_cautions()

    def _give_cautions(self) -> None:
        """Warn of whatever matters only now that this source has been read as a table."""

    def _table_of(self, content: str | list[list[str]] | ValueColumns) -> Table:
        return Table._in_game(content, self._decimal, self.account, self._conventions)

    @contextmanager
    def _named_in_errors(self) -> Iterator[None]:
        """Put the name in front of an error, which unlike in `located` keeps its class."""
        try:
            yield
        except InputError as error:
            if not self.name:
                raise
            raise type(error)(f"{self.name}: {error}") from None

    @cached_property
    def _bytes(self) -> bytes:
        return only_content(read_bytes(self.path), self.path)

    @cached_property
    def _text(self) -> str:
        with self._named_in_errors():
            if self._failure:
                raise ObstacleError(self._failure)
            try:
                text = text_of(self._bytes, self._encoding, self.path)
            except ObstacleError as error:
                # Each format will ask again, and unpacking a gigabyte takes seconds.
                self._failure = str(error)
                raise
        del self._bytes  # A large file should not stay in memory twice.
        return text

    @cached_property
    def _json(self) -> Any:
        return parse_json(self._text)

    @cached_property
    def _table(self) -> Table:
        return self._table_of("" if self.is_json() else self._text)
