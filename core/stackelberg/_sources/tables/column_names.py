"""Find a column under any of the names that people give it.

A format asks for a column by one name, such as "demand". A header matches if, once normalised, it
is that name or one of the other names listed here.

To read a new column, ask for it in the format's reader, and list it here as text or as numbers. An
unlisted column is found only under its own name, and does not help to find the header row. Nor,
beside listed columns of numbers, does it help to find the decimal mark.

A name in these lists has its meaning in every format. One whose meaning depends on the format, as
"weight" is a link's cost but a respondent's demand, belongs in that format's `Table.with_names`.
"""

import re
from collections.abc import Sequence

from stackelberg._sources.tables.number_text import CURRENCIES

_START = (
    "from",
    "origin",
    "source",
    "entry",
    "tail",
    "start",
    "src",
    "orig",
    "from_node",
    "init_node",
)
_END = ("to", "destination", "target", "exit", "head", "end", "dst", "dest", "to_node", "term_node")
_BUYER = ("client", "customer", "buyer", "follower", "client_id", "customer_id")
_WORTH = ("value", "budget", "willingness_to_pay", "wtp", "valuation", "reservation_price")

_LABEL_COLUMNS: dict[str, tuple[str, ...]] = {
    "from": _START,
    "origin": _START,
    "entry": _START,
    "to": _END,
    "destination": _END,
    "exit": _END,
    "client": _BUYER,
    "customer": _BUYER,
    "id": ("link", "link_id", "edge", "edge_id", "segment", "segment_id", "trip", "trip_id"),
    "item": ("product", "item_id", "product_id", "sku"),
    "items": ("products", "bundle", "segments", "route"),
    "priced": ("toll", "tolled", "is_priced", "is_tolled", "ours"),
    "direction": (),
}
"""The other names of each column that holds text."""

_NUMBER_COLUMNS: dict[str, tuple[str, ...]] = {
    "value": _WORTH,
    "budget": _WORTH,
    "cost": ("fixed_cost", "travel_time", "time", "length", "distance", "weight"),
    "demand": ("volume", "quantity", "qty", "vehicles", "count", "flow", "trips"),
    "capacity": ("supply", "stock", "seats"),
    "outside": ("outside_cost",),
    "price": ("toll", "tariff", "rate"),
    "unit_cost": ("unit_costs", "marginal_cost", "variable_cost", "cost_to_serve"),
    "rival_price": ("rivals_price", "rival_prices", "competitor_price", "competitors_price"),
    "current_price": ("current_prices", "todays_price", "price_today", "existing_price"),
    "min_price": ("min", "minimum", "minimum_price", "lowest_price", "floor"),
    "max_price": ("max", "maximum", "maximum_price", "highest_price", "cap"),
}
"""The other names of each column that holds numbers."""

ITEM_FACTS = ("unit_cost", "rival_price", "current_price", "min_price", "max_price")
"""The columns of the table of items. Each is also a field of `Rules`."""

FACT_OF_NAME = {name: fact for fact in ITEM_FACTS for name in (fact, *_NUMBER_COLUMNS[fact])}
"""The one of those that a header means."""

SHORT_LIMITS = ("min", "minimum", "floor", "max", "maximum", "cap")
"""These limit prices in a table of items. Anywhere else they may be products or capacities."""

_KINDS_OF_LABEL = {
    **dict.fromkeys([*_START, *_END], "node"),
    **dict.fromkeys(_BUYER, "client"),
    "items": "item",
    "other": "item",
}

_OTHER_NAMES = _LABEL_COLUMNS | _NUMBER_COLUMNS

LABEL_NAMES = set(_LABEL_COLUMNS).union(*_LABEL_COLUMNS.values())
NUMBER_NAMES = set(_NUMBER_COLUMNS).union(*_NUMBER_COLUMNS.values())
KNOWN_NAMES = LABEL_NAMES | NUMBER_NAMES

_NAME_BY_LETTERS = {name.replace("_", ""): name for name in KNOWN_NAMES}
"""Finds a known name however its words are joined, as in "MaxPrice"."""

_LONGEST_HEADER = 200
"""Only this many characters count, as any line of any file may be tried as a header."""

_IN_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_WORD = re.compile(r"[^\W_]+")
_UNIT_AT_END = re.compile(f"_(?:per_.*|(?:in_)?(?:{CURRENCIES.lower()}))$")


def normalised_name(header: str) -> str:
    """Return a header's words in lower case and joined by underscores, without any unit.

    A unit outside brackets is dropped only from the known name of a column of numbers.

    >>> [normalised_name(header) for header in ("MaxPrice (€)", "Seats per train", "Tea per cup")]
    ['max_price', 'seats', 'tea_per_cup']
    """
    without_brackets = _IN_BRACKETS.sub(" ", header[:_LONGEST_HEADER])
    name = "_".join(_WORD.findall(without_brackets.lower()))
    if known := _NAME_BY_LETTERS.get(name.replace("_", "")):
        return known
    without_unit = _NAME_BY_LETTERS.get(_UNIT_AT_END.sub("", name).replace("_", ""), "")
    return without_unit if without_unit in NUMBER_NAMES else name


def positions_of(column: str, names: tuple[str, ...], more: Sequence[str] = ()) -> list[int]:
    """Return the positions of the normalised names that could be this column.

    The column's other names count only if none of `names` is its own. If none of those is there
    either, the first of `more` that is there counts, however its words are joined.
    """
    accepted = (column,) if column in names else _OTHER_NAMES.get(column, ())
    positions = [position for position, name in enumerate(names) if name in accepted]
    if positions or not more:
        return positions
    letters = [_UNIT_AT_END.sub("", name).replace("_", "") for name in names]
    for name in column, *more:
        wanted = name.replace("_", "")
        if wanted in letters:
            return [position for position, found in enumerate(letters) if found == wanted]
    return []


def kind_of_label(column: str) -> str:
    """Return what a column's labels name. Labels of one kind must match across tables."""
    return _KINDS_OF_LABEL.get(column, column)
