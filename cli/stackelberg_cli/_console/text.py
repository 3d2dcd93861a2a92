"""Lay out labels and tables as plain text."""

from collections.abc import Sequence


def printable(text: str) -> str:
    """Escape line breaks and terminal control codes, which a label from a file may hold."""
    return "".join(char if char.isprintable() else ascii(char).strip("'") for char in text)


def table(rows: Sequence[Sequence[str]], align: str) -> str:
    """Lay rows out in columns, with every cell made printable.

    Args:
        align: For each column, "<" to align it on the left or ">" on the right.
    """
    printable_rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*printable_rows, strict=True)]
    lines = []
    for row in printable_rows:
        cells = [
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        ]
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)
