"""The follower that holds very many logit respondents in one matrix."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, final

import attrs

from stackelberg._base.errors import InputError, shown
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.quantities import Basket, QuantityFollower
from stackelberg._model.surcharges import Surcharges

if TYPE_CHECKING:
    from stackelberg._followers.logit.table import LogitTable
    from stackelberg.arrays import Floats


@final
@attrs.frozen(init=False, eq=False, repr=False)
class LogitPanel:
    """Very many respondents who each choose one item by multinomial logit, as one follower.

    It buys what a `LogitChoice` for each respondent would buy, in far less time and memory. Results
    have one row for the whole panel.

    Args:
        values: A matrix of respondents by items: a numpy array, a nested list, or a frame of pandas
            or polars. NaN or None means that the respondent does not consider the item. A value may
            be negative. A frame's columns are matched to the items by name.
        items: The id of the item in each column.
        scale: The logit scale, in money: one number, or one for each respondent.
        weights: How many customers each respondent stands for. The default is 1.
        id: Its name in results. The default is its position in the game, counted from 1.

    Attributes:
        values: A read-only copy of the matrix, with its columns in the order of `items`.
        items: As given, in a tuple.
        scale: A float, or a read-only array.
        weights: A read-only array, or None.
        id: As given.
        kind: Its name in game files.

    Raises:
        InputError: The shapes or the labels do not agree, a value is infinite, a weight is
            negative, or a scale is not positive and finite.

    Examples:
        >>> panel = LogitPanel([[3, 4], [3, None]], ["tea", "cake"], scale=0.5, weights=[3, 2])
        >>> panel.demand, round(panel.buy({"tea": 3, "cake": 4}).quantities["tea"], 9)
        (5.0, 0.4)
    """

    kind: ClassVar[str] = "logit-panel"

    values: "Floats"
    items: tuple[str, ...]
    scale: "float | Floats"
    weights: "Floats | None"
    id: str | None

    def __init__(
        self,
        values: Any,
        items: Iterable[str],
        scale: Any,
        *,
        weights: Any = None,
        id: str | None = None,
    ) -> None:
        from stackelberg._followers.logit import matrices

        items = _checked_items(items)
        matrix = matrices.checked_values(values, items)
        scale = matrices.checked_scale(scale, values)
        if weights is not None:
            weights = matrices.checked_weights(weights, values)
        self.__attrs_init__(matrix, items, scale, weights, id)

    @property
    def demand(self) -> float:
        """How many customers it stands for: the sum of the weights."""
        if self.weights is None:
            return float(len(self.values))
        return float(self.weights.sum())

    def buy(self, prices: Mapping[str, float]) -> Basket:
        """Return the expected quantities of the average customer at `prices`, and their cost."""
        return self._table.buy(prices)

    def most_paid(self, lowest: Mapping[str, float], highest: Mapping[str, float]) -> float:
        """Return a bound on the average payment at any prices from `lowest` to `highest`.

        It is the best revenue if each respondent could be given prices of its own.
        """
        return self._table.most_paid(lowest, highest)

    def with_surcharges(self, surcharges: Surcharges) -> QuantityFollower:
        """Return a follower with `surcharges` taken off the values. Rivals keep their shares."""
        return self._table.with_surcharges(surcharges)

    def with_errors(self, errors: DataErrors) -> "LogitPanel":
        """Return the panel with `errors` in each value. The scales and the weights stay."""
        return attrs.evolve(self, values=errors.array(self.values))

    @cached_property
    def _table(self) -> "LogitTable":
        import numpy as np

        from stackelberg._followers.logit.table import table_of_matrix

        count = len(self.values)
        shares = np.full(count, 1 / count)
        if self.weights is not None and self.demand > 0:
            shares = self.weights / self.demand
        table = table_of_matrix(self.values, self.items, np.full(count, self.scale), shares)
        return attrs.evolve(table, demand=self.demand, id=self.id)

    def __eq__(self, other: object) -> bool:
        import numpy as np

        if not isinstance(other, LogitPanel):
            return NotImplemented
        if (self.items, self.id) != (other.items, other.id):
            return False
        if self.weights is None or other.weights is None:
            same_weights = self.weights is other.weights
        else:
            same_weights = np.array_equal(self.weights, other.weights)
        return (
            same_weights
            and np.array_equal(self.scale, other.scale)
            and np.array_equal(self.values, other.values, equal_nan=True)
        )

    def __hash__(self) -> int:
        return hash((self.items, self.id, len(self.values)))

    def __repr__(self) -> str:
        return f"<LogitPanel: {len(self.values)} respondents, {len(self.items)} items>"


def _checked_items(given: Iterable[str]) -> tuple[str, ...]:
    if isinstance(given, str | set | frozenset) or not isinstance(given, Iterable):
        raise InputError(f"items must list the id of each column in order, not {shown(given)}")
    items: dict[str, None] = {}  # An ordered set.
    for item in given:
        if not isinstance(item, str):
            raise InputError(f"an item's id must be text, not {shown(item)}")
        if item in items:
            raise InputError(f"item {shown(item)} is listed twice")
        items[str(item)] = None  # A subclass of str, such as numpy's, becomes a plain one.
    return tuple(items)
