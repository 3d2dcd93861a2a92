"""The follower who packs a knapsack."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, final

import attrs

from stackelberg.plugins import amount
from stackelberg.tolerances import NOISE
from stackelberg_combinatorial._model.formulation import Formulation
from stackelberg_combinatorial._model.selection import (
    Selection,
    Solver,
    amounts_by_name,
    as_demand,
    as_priced,
    as_values,
    check_known,
)

if TYPE_CHECKING:
    from stackelberg.arrays import Floats
    from stackelberg.plugins import DataErrors, Surcharges


def _as_weights(weights: Mapping[Any, float]) -> dict[str, float]:
    return amounts_by_name(weights, "weight")


def _as_capacity(capacity: float) -> float:
    return amount(capacity, "capacity")


@final
@attrs.frozen(repr=False, slots=False)
class Knapsack(Selection):
    """A customer who packs the goods of most value, less their prices, within a capacity.

    Names are text, or whole numbers that are turned into text. The cost of an option is the value
    of its goods, negated. A good that is not priced has its value less what it costs.

    Attributes:
        values: What each good is worth to the customer, by name.
        weights: How much of the capacity each good takes, by name.
        capacity: The most that the weights may add up to.
        priced: The names of the goods that the leader prices. They are the follower's items.
        demand: How many identical customers it stands for.
        id: Its name in results. The default is its position in the game, counted from 1.
        kind: Its name in game files.

    Raises:
        InputError: A number is negative or not finite, or a name is unknown.

    Examples:
        >>> hiker = Knapsack(
        ...     values={"tent": 90, "tarp": 40, "stove": 30},
        ...     weights={"tent": 4, "tarp": 2, "stove": 2},
        ...     capacity=4,
        ...     priced=["tent"],
        ... )
        >>> hiker.respond({"tent": 15.0}), hiker.respond({"tent": 25.0})
        (Option(cost=-90.0, items=('tent',)), Option(cost=-70.0, items=()))
    """

    kind: ClassVar[str] = "knapsack"

    values: dict[str, float] = attrs.field(converter=as_values, hash=False)
    weights: dict[str, float] = attrs.field(converter=_as_weights, hash=False)
    capacity: float = attrs.field(converter=_as_capacity)
    priced: tuple[str, ...] = attrs.field(converter=as_priced)
    demand: float = attrs.field(default=1.0, converter=as_demand)
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_known(self.values, "values", self.weights, "weights")
        check_known(self.weights, "weights", self.values, "values")
        check_known(self.priced, "priced", self.values, "values")

    def with_surcharges(self, surcharges: "Surcharges") -> "Knapsack":
        """Return the same customer, with the `surcharges` taken off its values."""
        values = self._values_after(surcharges)
        weights = {name: self.weights[name] for name in values}
        priced = [name for name in self._priced_after(surcharges) if name in values]
        return attrs.evolve(self, values=values, weights=weights, priced=priced)

    def with_errors(self, errors: "DataErrors") -> "Knapsack":
        """Return the same customer, with `errors` in the value of each good."""
        return self._with_errors_in("values", errors)

    def _base_costs(self) -> dict[str, float]:
        return {name: 0.0 - value for name, value in self.values.items()}

    def _weight_array(self) -> "Floats":
        import numpy as np

        return np.array([self.weights[name] for name in self.values], np.float64)

    def _room(self) -> float:
        """Return the capacity, with an allowance that lets 0.1 and 0.2 fit into 0.3."""
        room = self.capacity * (1 + NOISE)
        if all(weight.is_integer() for weight in self.weights.values()):
            return float(min(math.floor(room), math.ceil(self.capacity)))
        return room

    def _new_solver(self) -> Solver:
        from stackelberg_combinatorial._responses.knapsack import KnapsackSolver

        return KnapsackSolver(self._weight_array(), self._room())

    def _formulation(self) -> Formulation:
        limits = {item: self.values[item] for item in self.priced}
        goods = range(len(self.values))
        sums = -math.inf, self._room()
        return self._binary_program([goods], sums, limits, self._weight_array())
