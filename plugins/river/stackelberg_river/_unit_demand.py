"""The text format of the unit-demand markets of Fernandes, Ferreira, Franco and Schouery."""

import logging
import re
from collections.abc import Sequence

from stackelberg import Game, InputError
from stackelberg.plugins import Source, amount
from stackelberg_river._building import market

_HEADER = re.compile(r"\s*[0-9]{1,18}[ \t]+[0-9]{1,18}[ \t]+[0-9]{1,18}[ \t]*(?:[\r\n]|$)")

_MOST_UNMENTIONED = 1_000_000
"""Clients and items that only the header counts still take memory."""


class UnitDemand:
    """A line `clients items E`, and then E lines `client item value`, numbered from 0."""

    name = "unit-demand"

    def recognises(self, sources: Sequence[Source]) -> bool:
        return len(sources) == 1 and bool(_HEADER.match(sources[0].text()))

    def read(self, sources: Sequence[Source]) -> Game:
        numbered = enumerate(sources[0].text().splitlines(), start=1)
        (start, header), *lines = ((number, line) for number, line in numbered if line.strip())
        clients, items, count = map(int, header.split())
        if len(lines) < count:
            raise InputError(
                f"line {start}: the header announces {count} valuations, but the file ends after "
                f"{len(lines)}; it may be cut off"
            )
        if max(clients, items) > count + _MOST_UNMENTIONED:
            raise InputError(
                f"line {start}: {max(clients, items)} clients or items are too many "
                f"for {count} valuations"
            )
        names = [str(number) for number in range(max(clients, items))]
        valuations: dict[str, dict[str, float]] = {name: {} for name in names[:clients]}
        for number, line in lines[:count]:
            try:
                client, item, value = _parse(line, clients, items)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            if names[item] in valuations[names[client]]:
                first = next(n for n, x in lines if _parse(x, clients, items)[:2] == (client, item))
                raise InputError(
                    f"lines {first} and {number}: client {client} has item {item} twice"
                )
            valuations[names[client]][names[item]] = value
        if len(lines) > count:
            logging.getLogger("stackelberg").warning(
                "%s: the header announces %d valuations, so the %d from line %d on are ignored",
                *(sources[0].path, count, len(lines) - count, lines[count][0]),
            )
        return market(valuations, {}, names[:items])


def _parse(line: str, clients: int, items: int) -> tuple[int, int, float]:
    try:
        first, second, third = line.split()
        client, item, value = int(first), int(second), float(third)
    except ValueError:
        raise InputError(f"expected `client item value`, not {line.strip()[:60]!r}") from None
    if not (0 <= client < clients and 0 <= item < items):
        what, number, size = (
            ("item", item, items) if 0 <= client < clients else ("client", client, clients)
        )
        raise InputError(f"unknown {what} {number}; the header counts {size}, numbered from 0")
    return client, item, amount(value, "the value")
