"""Read what clients would pay, where some gave no answer, a negative one, or a code for none."""

from collections import defaultdict
from collections.abc import Sequence

from stackelberg.plugins import Table, counted
from stackelberg_river._model.building import ByClientAndItem

_CODES = frozenset([99, 997, 998, 999, 9998, 9999, 99999, 999999])
"""What survey tools write for "no answer" or "do not know"."""

_CODE_STANDS_OUT = 3
"""Such a number is suspect if it is this many times any other value of its item."""


def drop_refusals(table: Table, values: ByClientAndItem) -> None:
    """Remove the negative values, and warn of how many there were.

    They cannot become zero, since a client who values an item at zero takes it as a gift, and so
    counts as served.
    """
    refusals = []
    left_with_nothing = 0
    for client, own_values in values.items():
        if own_values and min(own_values.values()) < 0:
            refusals += [value for value in own_values.values() if value < 0]
            values[client] = {item: value for item, value in own_values.items() if value >= 0}
            if not values[client]:
                left_with_nothing += 1
    if not refusals:
        return
    message = (
        f"a negative value, such as {refusals[0]:g}, means that the client would not take the "
        f"item even for free; the table has {counted(len(refusals), 'negative value')}"
    )
    if left_with_nothing:
        message += f", and so {counted(left_with_nothing, 'client')} can never be served"
    table.account.warn(message)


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
