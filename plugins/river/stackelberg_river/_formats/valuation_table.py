"""Read and write a river game as a table with a row for each client and item."""

import logging
from collections.abc import Sequence

from stackelberg import BundleChoice, Game, InputError
from stackelberg.plugins import Source, csv_text
from stackelberg_river._formats.client_rows import number_by_client, numbers_by_client_and_item
from stackelberg_river._model.building import build_game
from stackelberg_river._model.valuations import net_values, why_not_river

_LOG = logging.getLogger("stackelberg")


class ValuationTable:
    """A table `client,item,value,[demand]`.

    A client's demand may be on any of its rows. A row with only a client is one who values
    nothing.
    """

    name = "valuations"

    def recognises(self, sources: Sequence[Source]) -> bool:
        """Return whether `sources` is one table with the columns of this format."""
        return len(sources) == 1 and sources[0].table().has("client", "item", "value")

    def read(self, sources: Sequence[Source]) -> Game:
        """Read the game, and warn if only some of its clients have a demand.

        Args:
            sources: One table that this format recognises.

        Returns:
            The river game. A client without a demand has a demand of 1.

        Raises:
            InputError: A cell is missing or malformed, or two rows contradict each other.
        """
        table = sources[0].table()
        values, items = numbers_by_client_and_item(table, "value")
        demands = number_by_client(table, "demand")
        if 0 < len(demands) < len(values):
            first = next(client for client in values if client not in demands)
            _LOG.warning("client %r has no demand, so it counts as 1", first)
        return build_game(values, demands, items)

    def dumps(self, game: Game) -> str:
        """Write a game as CSV, and warn if it has rules, which a table cannot hold.

        Args:
            game: A river game.

        Returns:
            The table, with values net of rivals' offers. Items that nobody values are left out.
            A label that a spreadsheet would run as a formula has an apostrophe in front.

        Raises:
            InputError: The game is not a river game.
        """
        if reason := why_not_river(game):
            raise InputError(f"a valuations table cannot hold this game: {reason}")
        if game.rules.names:
            _LOG.warning(
                "a table holds no rules, so give these again when it is solved: %s",
                ", ".join(game.rules.names),
            )
        rows: list[tuple[object, ...]] = [("client", "item", "value", "demand")]
        for name, client, demand in zip(game.ids, game.followers, game.demands, strict=True):
            assert isinstance(client, BundleChoice)
            values = net_values(client, with_zeros=True)
            own_rows = [(name, item, value, demand) for item, value in values.items()]
            rows += own_rows or [(name, "", "", demand)]
        return csv_text(rows)
