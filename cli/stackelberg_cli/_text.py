"""Numbers, labels and tables as plain text."""

from collections.abc import Sequence

from stackelberg.plugins import figure

__all__ = ["counted", "figure", "percent", "printable", "table"]


def percent(share: float) -> str:
    return f"{share:.2%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def printable(text: str) -> str:
    """Escape line breaks and terminal control codes, which a label from a file may hold."""
    return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in text)


def table(rows: Sequence[Sequence[str]], align: str) -> str:
    """Lay rows out in columns. `align` has "<" or ">" for each column."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{side}{width}}" for cell, side, width in zip(row, align, widths, strict=True)
        ).rstrip()
        for row in cells
    )
