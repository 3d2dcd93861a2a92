"""What happens at one price list: who buys what, what each item sells, and the tables of both."""

import heapq
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol

import attrs

from stackelberg._base.errors import unknown
from stackelberg._base.frames import Columns, pandas_frame, polars_frame
from stackelberg._base.notebooks import MOST_ROWS, figures_html, table_html
from stackelberg._base.numbers import counted, figure, sum_without_dust, without_dust
from stackelberg._model.objectives import TRAVEL_TIME, direction
from stackelberg._model.quantities import Equilibrium

if TYPE_CHECKING:
    import pandas as pd
    import polars as pl

Prices = Mapping[str, float | None]
"""The price of each item. None means that the item is not offered."""

Winners = Mapping[str, tuple[float, Sequence[str]]]
"""Who is served under capacities: by follower's id, the units of its demand and their items."""

TableName = Literal["prices", "buyers"]

_MOST_SUMMED_FOR_DISPLAY = 100_000
"""With more followers and items than this, a notebook shows prices without adding up the sales."""


class Purchase(NamedTuple):
    """What one follower does at given prices.

    Attributes:
        id: The follower's id.
        served: The demand that buys from the leader. For a `QuantityFollower` it is the units that
            it buys of all the leader's items together.
        items: The leader's items that it buys.
        paid: What all of that demand pays the leader together.
        cost: What each unit of demand bears besides that, rivals' prices included, or None if no
            option is open to it.
    """

    id: str
    served: float
    items: tuple[str, ...]
    paid: float
    cost: float | None = None

    @property
    def quantities(self) -> Mapping[str, float]:
        """The units of each of its items that all of the follower's demand buys."""
        return dict.fromkeys(self.items, self.served)


class _QuantityFields(NamedTuple):
    id: str
    served: float
    items: tuple[str, ...]
    paid: float
    cost: float | None
    quantities: dict[str, float]
    equilibrium: Equilibrium | None = None


class QuantityPurchase(_QuantityFields, Purchase):  # type: ignore[misc]
    """The purchase of a `QuantityFollower`, with the fields `quantities` and `equilibrium`.

    Both are for all of its demand. `Purchase` itself cannot gain a field, since programs unpack it.
    """

    __slots__ = ()

    def _asdict(self) -> dict[str, Any]:
        """Return the fields as files hold them: with an equilibrium only if there is one."""
        fields: dict[str, Any] = dict(zip(self._fields, self, strict=True))
        del fields["equilibrium"]
        if self.equilibrium:
            fields["equilibrium"] = self.equilibrium._asdict()
        return fields


class Outcome(Protocol):
    """Prices with the purchases at them: a `Result` or an `Evaluation`."""

    @property
    def prices(self) -> Prices:
        """The price of every item. None means that it is not offered."""

    @property
    def followers(self) -> Sequence[Purchase]:
        """The purchase of each follower, in the game's order."""


class WithFrames:
    """Gives an outcome its tables as data frames."""

    __slots__ = ()

    def to_pandas(self: Outcome, table: TableName = "prices") -> "pd.DataFrame":
        """Return one of the tables of `write_tables` as a pandas frame.

        Args:
            table: "prices" has the columns `item,price,demand,revenue`. The price of an item that
                is not offered is NaN. With unit costs it also has `unit_cost,profit`.
                "buyers" has `follower,items,served,paid`, where a follower that buys quantities has
                a row for each of its items.

        Raises:
            InputError: There is no such table, or pandas is not installed.
        """
        return pandas_frame(*table_of(self, table))

    def to_polars(self: Outcome, table: TableName = "prices") -> "pl.DataFrame":
        """Return one of the tables of `write_tables` as a polars frame.

        Args:
            table: "prices" or "buyers", as for `to_pandas`. The price of an item that is not
                offered is null.

        Raises:
            InputError: There is no such table, or polars is not installed.
        """
        return polars_frame(*table_of(self, table))


@attrs.frozen
class Evaluation(WithFrames):
    """The outcome of one price list, as `evaluate` returns it.

    Attributes:
        revenue: What all followers pay together.
        prices: The price of every item, in the game's order. None means that it is not offered.
        followers: The purchase of each follower, in the game's order.
        violation: How the prices break the game's rules, or None. If they do, the revenue cannot
            be had.
        objective: The game's objective. Ties went to the profit if it is that, and else to the
            revenue.
        profit: The revenue less the unit costs of what is sold, or None if the game has none.
        unit_costs: The game's unit costs.
        travel_time: The time that all traffic spends on the way. It is None if no follower is
            traffic, or if the prices leave some trips with no route.
        equilibrium_gap: The relative gap of the equilibrium behind the figures, if there is one.
    """

    revenue: float
    prices: dict[str, float | None] = attrs.field(repr=False)
    followers: tuple[Purchase, ...] = attrs.field(repr=False)
    violation: str | None = None
    objective: str = attrs.field(default="revenue", kw_only=True, repr=False)
    profit: float | None = attrs.field(default=None, kw_only=True)
    unit_costs: dict[str, float] = attrs.field(factory=dict, kw_only=True, repr=False)
    travel_time: float | None = attrs.field(default=None, kw_only=True, repr=False)
    equilibrium_gap: float | None = attrs.field(default=None, kw_only=True, repr=False)

    @property
    def objective_value(self) -> float:
        """The revenue, the profit or the travel time: whichever is the objective."""
        if self.objective == TRAVEL_TIME:
            return math.inf if self.travel_time is None else self.travel_time
        is_profit = self.objective == "profit"
        return self.profit if is_profit and self.profit is not None else self.revenue

    def _repr_html_(self) -> str:
        figures = [("Revenue", figure(self.revenue))]
        if self.profit is not None:
            figures.insert(0, ("Profit", figure(self.profit)))
        if self.travel_time is not None:
            figures.append(("Travel time", figure(self.travel_time)))
        if self.violation:
            figures.append(("Violation", self.violation))
        return figures_html("Evaluation", figures) + prices_html(self)


def merit(evaluation: Evaluation) -> float:
    """Return a figure that is higher for better prices, whichever way the objective is better.

    It is minus infinity if the prices break a rule.
    """
    if evaluation.violation:
        return -math.inf
    return direction(evaluation.objective) * evaluation.objective_value


class Sales(NamedTuple):
    """What one item sells.

    Attributes:
        item: The item's id.
        price: Its price, or None if it is not offered.
        demand: The units that are sold.
        revenue: The price times those units.
    """

    item: str
    price: float | None
    demand: float
    revenue: float

    def profit(self, unit_cost: float) -> float:
        """Return the revenue less `unit_cost` for each unit that is sold."""
        return without_dust(sum_without_dust(self.price or 0.0, -unit_cost) * self.demand) + 0.0


def sales(outcome: Outcome) -> list[Sales]:
    """Add up the purchases by item.

    Args:
        outcome: A result or an evaluation.

    Returns:
        What each item sells, in the game's order.

    Examples:
        >>> from stackelberg import BundleChoice, Game, evaluate
        >>> sales(evaluate(Game([BundleChoice({"tea": 3}, demand=10)]), {"tea": 2}))
        [Sales(item='tea', price=2.0, demand=10.0, revenue=20.0)]
    """
    units = defaultdict[str, float](float)
    for purchase in outcome.followers:
        for item, bought in purchase.quantities.items():
            units[item] += bought
    error = len(outcome.followers) * sys.float_info.epsilon  # Each addition may add to it.
    rows = []
    for item, price in outcome.prices.items():
        demand = without_dust(units[item], error * units[item])
        rows.append(Sales(item, price, demand, without_dust((price or 0.0) * demand)))
    return rows


def table_of(outcome: Outcome, name: TableName) -> tuple[Columns, Sequence[tuple[object, ...]]]:
    """Return the columns and the rows of a table, for a file or a frame."""
    if name == "prices":
        columns: Columns = {"item": str, "price": float, "demand": float, "revenue": float}
        costs = getattr(outcome, "unit_costs", None)  # An outcome of the user's may have none.
        if not costs:
            return columns, sales(outcome)
        with_profit = [
            (*sale, costs.get(sale.item, 0.0), sale.profit(costs.get(sale.item, 0.0)))
            for sale in sales(outcome)
        ]
        return {**columns, "unit_cost": float, "profit": float}, with_profit
    if name == "buyers":
        rows = [row for purchase in outcome.followers for row in _buyer_rows(purchase, outcome)]
        return {"follower": str, "items": str, "served": float, "paid": float}, rows
    raise unknown("table", name, ["prices", "buyers"])


def _buyer_rows(purchase: Purchase, outcome: Outcome) -> list[tuple[str, str, float, float]]:
    """Return a follower's row, or one for each item if it buys quantities."""
    if not (isinstance(purchase, QuantityPurchase) and purchase.items):
        return [(purchase.id, "; ".join(purchase.items), purchase.served, purchase.paid)]
    return [
        (purchase.id, item, units, without_dust(units * (outcome.prices[item] or 0.0)))
        for item, units in purchase.quantities.items()
    ]


def prices_html(outcome: Outcome) -> str:
    """Return a notebook's table of the items that earn most, or of a huge game's first items."""
    if not outcome.prices:
        return ""
    unlisted = len(outcome.prices) - MOST_ROWS
    note = ""
    if unlisted > 0:
        note = f"and {counted(unlisted, 'more item')}; to_pandas() or to_polars() lists all"
    if len(outcome.followers) + len(outcome.prices) > _MOST_SUMMED_FOR_DISPLAY:
        first = islice(outcome.prices.items(), MOST_ROWS)
        return table_html(("Item", "Price"), [(item, _shown(price)) for item, price in first], note)
    rows = [
        (sale.item, _shown(sale.price), figure(sale.demand), figure(sale.revenue))
        for sale in heapq.nlargest(MOST_ROWS, sales(outcome), key=lambda sale: sale.revenue)
    ]
    return table_html(("Item", "Price", "Demand", "Revenue"), rows, note)


def _shown(price: float | None) -> str:
    return "not offered" if price is None else figure(price, price=True)


def winners_of(purchases: Iterable[Purchase]) -> Winners:
    """Return the followers who are served, in the form that `evaluate` takes."""
    return {bought.id: (bought.served, bought.items) for bought in purchases if bought.served}
