"""Keep the account of what a format made of one file or sheet, for `inspect` to show."""

import logging

import attrs

_LOG = logging.getLogger("stackelberg")


@attrs.define
class Account:
    """What one file or sheet became in a game, and what of it was left out.

    A `Table` enters each column as it is read. A format adds what only it knows: what the file
    holds, and notes on anything that it dropped or took for granted.

    Attributes:
        name: The name of the file or sheet. It is empty for a file that stands alone.
        holds: What it is in the game, such as "links" or "trips". A format may leave this empty.
        rows: The number of rows, if it was read as a table.
        columns: The role of each column that was read, by its header.
        unused_columns: The headers of the other columns.
        left_out: Why the whole file is no part of the game, or None if it is a part.
        notes: The steps of the reading that need no action.
        warnings: What the user should check.
        currencies: The signs or codes that its numbers were written with.

    Examples:
        >>> account = Account("trips.csv")
        >>> account.note("3 trips with no demand are left out")
        >>> account.notes
        ['trips.csv: 3 trips with no demand are left out']
    """

    name: str = ""
    holds: str = ""
    rows: int | None = None
    columns: dict[str, str] = attrs.Factory(dict)
    unused_columns: list[str] = attrs.Factory(list)
    left_out: str | None = None
    notes: list[str] = attrs.Factory(list)
    warnings: list[str] = attrs.Factory(list)
    currencies: list[str] = attrs.Factory(list)

    def note(self, message: str, place: str = "") -> None:
        """Record a step of the reading that needs no action. `read` logs it if it succeeds.

        Args:
            message: What was done, such as "3 trips with no demand are left out".
            place: Where, as `Table.place` words it. The default is the whole file.
        """
        message = self._placed(message, place)
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, message: str, place: str = "") -> None:
        """Record something that the user should check, and log it as a warning.

        Args:
            message: What may be wrong, and the remedy.
            place: Where, as `Table.place` words it. The default is the whole file.
        """
        message = self._placed(message, place)
        if message not in self.warnings:
            self.warnings.append(message)
            _LOG.warning("%s", message)

    def _placed(self, message: str, place: str) -> str:
        place = place or self.name
        return f"{place}: {message}" if place else message


class UnreadAccount(Account):
    """An account that nobody is shown, and that logs nothing."""

    def warn(self, message: str, place: str = "") -> None:
        """Drop the warning."""
