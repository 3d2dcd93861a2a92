"""Read a price list."""

import os

from stackelberg._errors import InputError, located
from stackelberg._evaluate import checked_prices
from stackelberg._files.source import Source, versioned
from stackelberg._game import Game
from stackelberg._result import FORMAT, VERSION


def read_prices(path: str | os.PathLike[str], game: Game) -> dict[str, float | None]:
    """Read prices for `game` from a saved result, or from a JSON object of items and prices.

    Items that the file does not mention are left out.
    """
    with located(path):
        document = Source(path).json()
        if isinstance(document, dict) and isinstance(document.get("format"), str):
            document = versioned(document, FORMAT, VERSION).get("prices")
        elif isinstance(document, dict) and isinstance(document.get("prices"), dict):
            document = document["prices"]
        if not isinstance(document, dict):
            raise InputError('expected a result, or an object such as {"1-2": 4.5, "2-3": null}')
        checked = checked_prices(game, document)
        return {item: checked[item] for item in document}
