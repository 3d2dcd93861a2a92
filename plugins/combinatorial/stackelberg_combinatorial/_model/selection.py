"""What knapsacks, covers and stable sets share: a choice among named things, some with prices."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain
from numbers import Integral
from typing import TYPE_CHECKING, Any, Protocol, Self

from stackelberg import InputError, Option
from stackelberg.plugins import amount, counted
from stackelberg_combinatorial._model.formulation import Formulation

if TYPE_CHECKING:
    from stackelberg.arrays import Floats, Ints
    from stackelberg.plugins import DataErrors, Surcharges

Name = str | int
"""What a user calls a good, a set, an element or a vertex. A number is turned into text."""


def as_name(name: object) -> str:
    """Return a name as text, or raise `InputError` unless it is text or a whole number."""
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise InputError(f"a name must be text or a whole number, not {name!r}")
    return str(name)


def as_names(names: Iterable[Name], field: str) -> tuple[str, ...]:
    """Return the distinct names of a field as text."""
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"{field} must be a list of names, not {names!r}")
    texts = [as_name(name) for name in names]
    if isinstance(names, set | frozenset):
        texts.sort()  # A set's order changes from one process to the next.
    return tuple(dict.fromkeys(texts))


def by_name(given: Mapping[Any, Any], field: str) -> dict[str, Any]:
    """Return the mapping of a field with its keys as text."""
    if not hasattr(given, "items"):
        raise InputError(
            f"{field} must be a mapping with names as keys, not a {type(given).__name__}; "
            f"dict(enumerate({field}, start=1)) names them by number"
        )
    named = {}
    for key, value in given.items():
        if as_name(key) in named:
            raise InputError(f"{field} has the name {as_name(key)!r} twice")
        named[as_name(key)] = value
    return named


def amounts_by_name(given: Mapping[Any, float], noun: str) -> dict[str, float]:
    """Check a value, a weight or a cost for each name."""
    named = by_name(given, f"{noun}s")
    return {name: amount(number, f"the {noun} of {name!r}") for name, number in named.items()}


def check_known(names: Iterable[str], field: str, known: Mapping[str, Any], noun: str) -> None:
    """Raise `InputError` for the first of a field's names that is not a key of `known`."""
    for name in names:
        if name not in known:
            raise InputError(f"{field} names {name!r}, which has no entry in {noun}")


# attrs passes a converter nothing but the value, so each field has one that knows its name.


def as_values(values: Mapping[Any, float]) -> dict[str, float]:
    return amounts_by_name(values, "value")


def as_priced(priced: Iterable[Name]) -> tuple[str, ...]:
    return as_names(priced, "priced")


def as_demand(demand: float) -> float:
    return amount(demand, "demand")


class Solver(Protocol):
    """Solves one follower's problem at any costs. An infinite cost rules a member out."""

    def cheapest(self, costs: "Floats", cutoff: float) -> "Ints | None":
        """Return the members of the cheapest solution, or None unless it is below `cutoff`."""

    def any_below(self, costs: "Floats", cutoff: float) -> "Ints | None":
        """Return the members of some solution below `cutoff`, or None if there is none."""


class Members:
    """The things that a follower chooses among, numbered from 0.

    Attributes:
        number: The number of each name.
        costs: What each costs the follower besides its price. A value counts as a negative cost.
        items: The names of the priced ones.
        priced: Their numbers.
    """

    def __init__(self, costs: Mapping[str, float], items: tuple[str, ...]) -> None:
        import numpy as np

        self.number = {name: number for number, name in enumerate(costs)}
        self.costs: Floats = np.array(list(costs.values()), np.float64)
        self.items = items
        self.priced: Ints = np.array([self.number[item] for item in items], np.int64)
        self._cost_list = list(costs.values())
        self._item_at = {self.number[item]: item for item in items}

    def costs_at(self, prices: Mapping[str, float]) -> "Floats":
        """Return each member's cost with its price."""
        costs = self.costs.copy()
        costs[self.priced] += [prices[item] for item in self.items]
        return costs

    def option(self, chosen: "Ints") -> Option:
        """Return the option of taking these members."""
        numbers = sorted(chosen.tolist())
        item_at = self._item_at
        items = tuple([item_at[number] for number in numbers if number in item_at])
        return Option(math.fsum(map(self._cost_list.__getitem__, numbers)), items)


class Selection(ABC):
    """The base of a follower who picks the cheapest feasible subset of some members."""

    priced: tuple[str, ...]

    @property
    def items(self) -> tuple[str, ...]:
        """The names that the leader prices."""
        return self.priced

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Return the best option at `prices`, or None if it needs an item that is not offered."""
        chosen = self._solver.cheapest(self._members.costs_at(prices), math.inf)
        return None if chosen is None else self._members.option(chosen)

    def respond_from(self, prices: Mapping[str, float], known: Option) -> Option:
        """Return the best option at `prices`, given a `known` one that is open at them."""
        total = known.cost + math.fsum(prices[item] for item in known.items)
        chosen = self._solver.cheapest(self._members.costs_at(prices), total)
        return known if chosen is None else self._members.option(chosen)

    def undercut(self, prices: Mapping[str, float], cost: float) -> Option | None:
        """Return an option that comes to less than `cost` at `prices`, or None if none does."""
        chosen = self._solver.any_below(self._members.costs_at(prices), cost)
        return None if chosen is None else self._members.option(chosen)

    def __repr__(self) -> str:
        priced = counted(len(self.priced), "priced item")
        return f"<{type(self).__name__}: {priced} of {len(self._base_costs()):,}>"

    def __getstate__(self) -> dict[str, Any]:
        """Leave the solver out of a pickle, as it is made again on first use."""
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    @cached_property
    def _members(self) -> Members:
        return Members(self._base_costs(), self.priced)

    @cached_property
    def _solver(self) -> Solver:
        return self._new_solver()

    def _with_errors_in(self, field: str, errors: "DataErrors") -> Self:
        """Return a copy with errors in a field's amounts, without checking the rest again."""
        amounts = getattr(self, field)
        changed = copy.copy(self)  # As a pickle does, it leaves out what is derived from the costs.
        drawn = errors.array(list(amounts.values())).tolist()
        vars(changed)[field] = dict(zip(amounts, drawn, strict=True))
        return changed

    def _priced_after(self, surcharges: "Surcharges") -> list[str]:
        """Return the priced names that are not rivals'."""
        return [name for name in self.priced if name not in surcharges.rivals]

    def _costs_after(self, surcharges: "Surcharges") -> dict[str, float]:
        """Return what each member costs the follower with its surcharge, besides its price."""
        costs = dict(self._base_costs())
        for name in self.priced:
            costs[name] = surcharges.option(Option(costs[name], (name,))).cost
        return costs

    def _values_after(self, surcharges: "Surcharges") -> dict[str, float]:
        """Return each member's value less its surcharge, without those that fall below zero.

        A follower who may leave out any member never takes one of those.
        """
        costs = self._costs_after(surcharges)
        return {name: 0.0 - cost for name, cost in costs.items() if cost <= 0}

    def _binary_program(
        self,
        rows: Sequence[Sequence[int]],
        sums: tuple[float, float],
        limits: Mapping[str, float],
        weights: "Floats | None" = None,
    ) -> Formulation:
        """Return the program with a binary column for each member.

        Args:
            rows: The members in each row.
            sums: The least and the most that the chosen members of any row add up to.
            limits: As in `Formulation`.
            weights: What each member adds to a row that it is in. The default is 1.
        """
        import numpy as np
        from scipy.sparse import csr_array

        from stackelberg.milp import Program

        members = self._members
        count = len(members.costs)
        entries = np.fromiter(chain.from_iterable(rows), np.int64)
        starts = np.cumsum([0, *map(len, rows)])
        coefficients = np.ones(len(entries)) if weights is None else weights[entries]
        program = Program(
            gain=-members.costs,
            lower=np.zeros(count),
            upper=np.ones(count),
            integer=np.ones(count, bool),
            matrix=csr_array((coefficients, entries, starts), (len(rows), count)),
            row_lower=np.full(len(rows), sums[0]),
            row_upper=np.full(len(rows), sums[1]),
        )
        return Formulation(program, {x: members.number[x] for x in self.priced}, 0.0, limits)

    @abstractmethod
    def _base_costs(self) -> Mapping[str, float]:
        """Return what each member costs the follower besides its price."""

    @abstractmethod
    def _new_solver(self) -> Solver:
        """Return the solver, whose kernels are imported only now."""

    @abstractmethod
    def _formulation(self) -> Formulation:
        """Return the follower's own integer program."""
