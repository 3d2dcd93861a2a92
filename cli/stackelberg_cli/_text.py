"""Numbers, labels and tables as plain text."""

import math
from collections.abc import Sequence


def figure(value: float) -> str:
    """Seven significant digits, without an exponent unless the number is extreme."""
    if value == 0 or not 1e-4 <= abs(value) < 1e15:
        return f"{value:.7g}"
    text = f"{value:,.{max(0, 6 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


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
