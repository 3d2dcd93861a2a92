"""Refuse the rows and columns by which a spreadsheet sums up a matrix, or describes its items.

Such a row would pass for a client, and such a column for an item.
"""

import math
import re
import statistics
from collections.abc import Callable, Collection, Sequence

from stackelberg import InputError
from stackelberg.plugins import Table

_SUMS = ("total", "totals", "grand total", "sum", "average", "mean")
"""These names are proof enough."""

_FACT_OF_ITEMS = re.compile(
    r"(?:(?:unit|marginal|variable|our) )?costs?(?: per \w+)?|cogs|price today|"
    r"(?:(?:current|today.?s|list|our|rival.?s?|competitor.?s?|min|max|m..imum) )?prices?"
)
"""A row with such a label says something about the products, and is no client."""

_UNIT_OR_MARK = re.compile(r"\(.*\)|\[.*\]|[:.]")

_STATISTICS: dict[str, Callable[[list[float]], float]] = {
    **dict.fromkeys(["avg", "average", "mean"], statistics.fmean),
    **dict.fromkeys(["max", "maximum", "highest"], max),
    **dict.fromkeys(["min", "minimum", "lowest"], min),
    **dict.fromkeys(["sd", "std", "stdev", "stddev"], statistics.stdev),
    **dict.fromkeys(["sum", "total", "subtotal"], math.fsum),
    **dict.fromkeys(["count", "n"], len),
    "median": statistics.median,
}
"""A label that begins with one of these words may also be a client's, so the numbers must agree."""

_NO_CLIENTS = ("avg", "median", "maximum", "minimum", "stdev", "stddev", "subtotal")
"""These labels get a warning even if the numbers disagree, as they do in a weighted average."""

_FEWEST_ROWS_FOR_PROOF = 3
"""Among fewer clients, or with one product, a client called Max too easily ties for the most."""

_MOST_DECIMALS = 6


def refuse_sums(labels: Sequence[str]) -> None:
    """Raise `InputError` if a client or an item is named like a total."""
    for label in labels:
        if label.lower().strip(" :") in _SUMS:
            raise InputError(f"{label!r} looks like a sum, and not a client or an item; remove it")


def refuse_facts_of_items(table: Table, clients: Sequence[str]) -> None:
    """Raise `InputError` if a row of a matrix is labelled like "Unit cost" or "Current price"."""
    for row, label in enumerate(clients):
        label = label.lower()
        if "co" in label or "price" in label:  # This spares most rows the patterns.
            words = " ".join(_UNIT_OR_MARK.sub("", label).replace("_", " ").split())
            if _FACT_OF_ITEMS.fullmatch(words):
                raise InputError(
                    f"{table.place(row)}: {clients[row]!r} looks like a fact about the items, and "
                    "not a client; put it in a table of its own, such as "
                    "item,unit_cost,current_price, or rename it if it is a client"
                )


def check_foot(table: Table, clients: Sequence[str], columns: Collection[Sequence[float]]) -> None:
    """Raise `InputError` if one of the last rows holds the statistic that it is named for.

    Args:
        table: The matrix.
        clients: The label of each row.
        columns: The values of each item, with NaN where there is none.
    """
    foot = len(clients)
    while foot and _first_word(clients[foot - 1]) in _STATISTICS:
        foot -= 1
    for row in range(foot, len(clients)):
        label = clients[row]
        statistic = _STATISTICS[_first_word(label)]
        filled = [column for column in columns if not math.isnan(column[row])]
        # The last of the clients may be called Max, and so seem to be a part of the foot.
        agrees = bool(filled) and any(
            all(_sums_up(column[row], statistic, column[:end]) for column in filled)
            for end in {foot, min(foot + 1, row)}
        )
        if agrees and len(filled) > 1 and foot >= _FEWEST_ROWS_FOR_PROOF:
            raise InputError(
                f"{table.place(row)}: {label!r} only sums up the rows above it; "
                "remove it, or rename it if it is a client"
            )
        if agrees or label.lower().strip(" .:") in _NO_CLIENTS:
            message = f"{label!r} is read as a client; if it sums up the rows above it, remove it"
            table.account.warn(message, table.place(row))


def _first_word(label: str) -> str:
    return re.split(r"[ .:(]", label.lower())[0]


def _sums_up(
    number: float, statistic: Callable[[list[float]], float], cells: Sequence[float]
) -> bool:
    """Return whether a number is a statistic of some cells, to as many decimals as it has."""
    answers = [cell for cell in cells if not math.isnan(cell)]
    if len(answers) < 2:
        return False
    decimals = next(
        (n for n in range(_MOST_DECIMALS) if round(number, n) == number), _MOST_DECIMALS
    )
    return round(abs(statistic(answers) - number) * math.pow(10, decimals), 3) <= 0.5
