"""Read a saved result. `records` is imported late, since cattrs would slow start-up."""

import os

from stackelberg._base.errors import located
from stackelberg._model.outcome import Purchase, QuantityPurchase
from stackelberg._model.result import FORMAT, VERSION, Result
from stackelberg._sources.json_text import versioned_members
from stackelberg._sources.source import Source


def read_result(path: str | os.PathLike[str]) -> Result:
    """Read a result that `Result.save` wrote.

    Args:
        path: The JSON file.

    Returns:
        The result as it was saved. `verify` checks it against its game.

    Raises:
        InputError: The file cannot be read, is not a valid result, or has a newer format version.
    """
    from stackelberg._sources.records import strict_converter, structure

    converter = strict_converter()
    plain = converter.get_structure_hook(Purchase)
    with_quantities = converter.get_structure_hook(QuantityPurchase)

    def purchase(record: object, _: object) -> object:
        if isinstance(record, dict) and "quantities" in record:
            return with_quantities(record, QuantityPurchase)
        return plain(record, Purchase)

    converter.register_structure_hook_func(lambda kind: kind is Purchase, purchase)
    with located(path):
        members = versioned_members(Source(path).json(), FORMAT, VERSION)
        return structure(members, Result, converter)
