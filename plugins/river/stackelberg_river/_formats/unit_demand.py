"""Read the text format of the benchmark markets of Fernandes, Ferreira, Franco and Schouery.

The markets are at github.com/schouery/unit-demand-market-models.
"""

import re
from collections.abc import Sequence

from stackelberg import Game, InputError
from stackelberg.plugins import Source, amount
from stackelberg_river._model.building import ByClientAndItem, build_game

_HEADER = re.compile(r"\s*[0-9]{1,18}[ \t]+[0-9]{1,18}[ \t]+[0-9]{1,18}[ \t]*")
_PART_OF_A_HEADER = re.compile(r"[\s0-9]*")

_GLANCE = 1_000
"""How many characters recognition looks at first. A header usually takes under twenty."""

_MOST_UNMENTIONED = 1_000_000
"""How far the header's clients or items may outnumber its valuations. Each one takes memory, so
without a limit a file of two lines could exhaust it."""


class UnitDemand:
    """A line `clients items E`, and then E lines `client item value`.

    Clients and items are numbered from 0. Blank lines are skipped.
    """

    name = "unit-demand"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether `sources` is one file whose first line has three whole numbers."""
        if len(sources) != 1:
            return False
        # Files of every format come here, so a large one is split only if its beginning leaves
        # the answer open.
        lines = _filled_lines(sources[0], within=_GLANCE)
        if len(lines) < 2 and all(_PART_OF_A_HEADER.fullmatch(text) for _, text in lines):
            lines = _filled_lines(sources[0])
        return any(_HEADER.fullmatch(text) for _, text in lines[:1])

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game, and warn of any lines beyond those that the header announces.

        Args:
            sources: One file that this format recognises.

        Returns:
            The river game, with every client and item that the header counts.

        Raises:
            InputError: The file is cut off, a line is malformed, a client has an item twice, or
                the header counts far more clients or items than valuations.
        """
        source = sources[0]
        source.account.holds = "valuations"
        (header_line, header), *lines = _filled_lines(source)
        client_count, item_count, announced = map(int, header.split())
        if len(lines) < announced:
            raise InputError(
                f"line {header_line}: the header announces {announced} valuations, but the file "
                f"ends after {len(lines)}; it may be cut off"
            )
        label_count = max(client_count, item_count)
        if label_count > announced + _MOST_UNMENTIONED:
            raise InputError(
                f"line {header_line}: {label_count} clients or items are too many "
                f"for {announced} valuations"
            )

        labels = [str(number) for number in range(label_count)]
        values: ByClientAndItem = {label: {} for label in labels[:client_count]}
        for line, text in lines[:announced]:
            try:  # This costs nothing for a good line, unlike `with located(...)`.
                client, item, value = _parse(text, client_count, item_count)
            except InputError as error:
                raise InputError(f"line {line}: {error}") from None
            own_values = values[labels[client]]
            if labels[item] in own_values:
                first_line = next(
                    earlier_line
                    for earlier_line, earlier in lines
                    if _parse(earlier, client_count, item_count)[:2] == (client, item)
                )
                raise InputError(
                    f"lines {first_line} and {line}: client {client} has item {item} twice"
                )
            own_values[labels[item]] = value

        if len(lines) > announced:
            first_ignored, _ = lines[announced]
            source.account.warn(
                f"the header announces {announced} valuations, so the {len(lines) - announced} "
                f"from line {first_ignored} on are ignored",
                str(source.path),
            )
        return build_game(values, demands={}, items=labels[:item_count])


def _filled_lines(source: Source, within: int | None = None) -> list[tuple[int, str]]:
    """Return the number and the text of each line that is not blank."""
    return [numbered for numbered in source.lines(within) if numbered[1].strip()]


def _parse(text: str, client_count: int, item_count: int) -> tuple[int, int, float]:
    """Return the client, the item and the value on one line, or raise `InputError`."""
    try:
        client_text, item_text, value_text = text.split()
        client = int(client_text)
        item = int(item_text)
        value = float(value_text)
    except ValueError:
        raise InputError(f"expected `client item value`, not {text.strip()[:60]!r}") from None
    if not 0 <= client < client_count:
        raise InputError(
            f"unknown client {client}; the header counts {client_count}, numbered from 0"
        )
    if not 0 <= item < item_count:
        raise InputError(f"unknown item {item}; the header counts {item_count}, numbered from 0")
    return client, item, amount(value, "the value")
