"""Read what clients would pay, where some gave no answer, a negative one, or a code for none."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from stackelberg import InputError
from stackelberg.plugins import Table, counted
from stackelberg_river._formats.cell_contents import NO_ANSWER_MARKS
from stackelberg_river._model.building import ByClientAndItem

_CODES = frozenset([99, 997, 998, 999, 9998, 9999, 99999, 999999])
"""What survey tools write for "no answer" or "do not know"."""

_CODE_STANDS_OUT = 3
"""Such a number is suspect if it is this many times any other value of its item."""


def read_answers(table: Table, column: str | int) -> list[float]:
    """Return a column's values, with NaN for an empty cell, NA, a dash or a full stop.

    Raises:
        InputError: A cell holds anything else that is no number.
    """
    with suppress(InputError):  # The marks are rare, and this shows whether there are any.
        return table.numbers(column, default=math.nan, signed=True)
    forms = ("{}", " {}", "{} ", " {} ")  # An accountant's dash has spaces around it.
    padded = [form.format(mark) for mark in NO_ANSWER_MARKS for form in forms]
    try:
        numbers = table.with_empty(*padded).numbers(column, default=math.nan, signed=True)
    except InputError as error:
        if "expected a number" not in str(error):
            raise
        raise InputError(
            f"{error}; write the number alone, or for no answer empty the cell or write NA"
        ) from None
    table.account.note("a dash or a full stop in place of a number counts as no answer")
    return numbers


def drop_refusals(table: Table, values: ByClientAndItem) -> ByClientAndItem:
    """Remove the negative values, warn of how many there were, and return them.

    They cannot become zero, since a client who values an item at zero takes it as a gift, and so
    counts as served.
    """
    refusals: ByClientAndItem = {}
    for client, own_values in values.items():
        if own_values and min(own_values.values()) < 0:
            refusals[client] = {item: value for item, value in own_values.items() if value < 0}
            values[client] = {item: value for item, value in own_values.items() if value >= 0}
    if not refusals:
        return refusals
    numbers = [value for own_values in refusals.values() for value in own_values.values()]
    message = (
        f"a negative value, such as {numbers[0]:g}, means that the client would not take the "
        "item even for free, unless it chooses by logit; "
        f"the table has {counted(len(numbers), 'negative value')}"
    )
    if left_with_nothing := sum(not values[client] for client in refusals):
        message += f", and so {counted(left_with_nothing, 'client')} can never be served"
    table.account.warn(message)
    return refusals


def warn_of_codes(table: Table, items: Sequence[str], numbers: Sequence[float]) -> None:
    """Warn of a value such as 999 that towers over the other values of its item.

    Args:
        table: The table.
        items: The item of each row.
        numbers: The value in each row, or NaN.
    """
    codes = _CODES.intersection(numbers)
    if not codes:
        return
    # In a large table some honest value is 999, and then others come close. This shows it quickly.
    close = max(codes) / _CODE_STANDS_OUT
    pairs = zip(items, numbers, strict=True)
    if {item for item, number in pairs if number > close and number not in codes} >= set(items):
        return
    highest_answer: dict[str, float] = defaultdict(float)
    first_row: dict[tuple[str, float], int] = {}
    for row, (item, number) in enumerate(zip(items, numbers, strict=True)):
        if number in _CODES:
            first_row.setdefault((item, number), row)
        elif number > highest_answer[item]:
            highest_answer[item] = number
    for (item, code), row in first_row.items():
        if 0 < highest_answer[item] * _CODE_STANDS_OUT <= code:
            table.account.warn(
                f"{code:g} is read as a value of {item!r}, though far above its others; "
                "if it is a code for no answer, empty those cells",
                table.place(row),
            )
            return
