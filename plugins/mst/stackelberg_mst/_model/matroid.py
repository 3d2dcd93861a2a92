"""Define the follower who buys a cheapest basis of a matroid, and some common matroids.

A matroid is given by its independence oracle: a function that says whether a set of elements is
independent. A basis is a largest independent set, and the greedy algorithm finds a cheapest one.
The spanning trees of a graph are the bases of its graphic matroid.
"""

import copy
import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from typing import final

import attrs

from stackelberg import InputError, Option
from stackelberg.plugins import DataErrors, amount

Independence = Callable[[frozenset[str]], bool]


def _distinct_items(given: Iterable[str]) -> tuple[str, ...]:
    if isinstance(given, str):
        return (given,)
    return tuple(dict.fromkeys(given))


def _checked_costs(given: Mapping[str, float]) -> dict[str, float]:
    return {element: amount(cost, f"the cost of {element!r}") for element, cost in given.items()}


@final
@attrs.frozen(slots=False)
class MatroidBasis:
    """A follower who buys a basis of a matroid, that is, a largest independent set, at least cost.

    A game with this follower holds a function, so it cannot be saved.

    Attributes:
        independent: A function that says whether a frozenset of elements is independent. It must
            describe a matroid.
        items: The elements that the leader prices.
        costs: The fixed cost of every other element, and of any item that has a cost of its own on
            top of its price.
        demand: How many such bases the follower buys.
        id: The follower's name in results and messages.

    Raises:
        InputError: A cost is invalid, or the matroid lacks one of the elements.

    Examples:
        >>> from stackelberg import Game, solve
        >>> rivals = {"cheap": 3, "dear": 5}
        >>> any_two = MatroidBasis(uniform_matroid(2), ["ours", "ours too"], rivals)
        >>> solve(Game([any_two]), "best-out-of-k").prices
        {'ours': 3.0, 'ours too': 3.0}
    """

    independent: Independence = attrs.field(validator=attrs.validators.is_callable())
    items: tuple[str, ...] = attrs.field(converter=_distinct_items)
    costs: dict[str, float] = attrs.field(converter=_checked_costs, hash=False)
    demand: float = 1.0
    id: str | None = attrs.field(default=None, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for element in (*self.items, *self.rivals):
            try:
                self.independent(frozenset([element]))
            except KeyError:
                raise InputError(f"the matroid has no element {element!r}") from None

    @cached_property
    def rivals(self) -> tuple[str, ...]:
        """The elements that the leader does not price."""
        priced = set(self.items)
        return tuple(element for element in self.costs if element not in priced)

    @cached_property
    def _basis_with_fewest_items(self) -> list[str]:
        """A basis that lists rivals first, and then only the items that cannot be avoided."""
        return self.greedy([*self.rivals, *self.items])

    def greedy(self, elements: Iterable[str]) -> list[str]:
        """Take each element in turn that keeps the set independent.

        Args:
            elements: The candidates, in order of preference.

        Returns:
            The elements that were taken, in that order.
        """
        taken: list[str] = []
        for element in elements:
            if self.independent(frozenset([*taken, element])):
                taken.append(element)
        return taken

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        """Return a cheapest basis. At equal cost, an item is preferred to a rival.

        Args:
            prices: The price of each item, which is infinite if the item is not offered.

        Returns:
            The fixed cost and the items of the basis, or None if what is offered holds no basis.
        """
        charged = {item: prices[item] for item in self.items if prices[item] < math.inf}
        offered = [*charged, *self.rivals]
        offered.sort(key=lambda element: self.costs.get(element, 0) + charged.get(element, 0))
        basis = self.greedy(offered)
        if len(basis) < len(self._basis_with_fewest_items):
            return None
        cost = math.fsum(self.costs.get(element, 0) for element in basis)
        return Option(cost, tuple(element for element in basis if element in charged))

    def with_errors(self, errors: DataErrors) -> "MatroidBasis":
        """Return the same follower, with `errors` in the fixed cost of each element."""
        changed = copy.copy(self)  # It keeps what the oracle has said, as no cost affects that.
        vars(changed)["costs"] = {name: errors.number(cost) for name, cost in self.costs.items()}
        return changed

    def why_captive(self) -> str:
        """Return a phrase that names an unavoidable item, for when the rivals hold no basis."""
        needed = self._basis_with_fewest_items[-1]
        return f"no unpriced elements can take the place of {needed!r} in the basis"


def uniform_matroid(rank: int) -> Independence:
    """Return the matroid in which any `rank` elements form a basis.

    Args:
        rank: The most elements in an independent set.

    Returns:
        A test of independence, for `MatroidBasis`.

    Raises:
        InputError: The rank is negative, or no finite number.
    """
    amount(rank, "the rank")
    return lambda elements: len(elements) <= rank


def partition_matroid(
    groups: Mapping[str, Hashable], limits: Mapping[Hashable, int] | None = None
) -> Independence:
    """Return the matroid in which a set is independent if it has few enough of each group.

    Args:
        groups: The group of each element.
        limits: The most elements that a set may have of each group. It is 1 where none is given.

    Returns:
        A test of independence, for `MatroidBasis`.

    Raises:
        InputError: A limit is negative, or no finite number.

    Examples:
        >>> one_of_each = partition_matroid({"tea": "drink", "juice": "drink", "cake": "food"})
        >>> one_of_each(frozenset(["tea", "cake"])), one_of_each(frozenset(["tea", "juice"]))
        (True, False)
    """
    group_of = dict(groups)
    limit_of = {
        group: amount(limit, f"the limit of {group!r}") for group, limit in (limits or {}).items()
    }

    def independent(elements: frozenset[str]) -> bool:
        counts = Counter(group_of[element] for element in elements)
        return all(count <= limit_of.get(group, 1) for group, count in counts.items())

    return independent


def graphic_matroid(edges: Mapping[str, tuple[Hashable, Hashable]]) -> Independence:
    """Return the matroid in which a set of edges is independent if it has no cycle.

    Args:
        edges: The two ends of each element.

    Returns:
        A test of independence, for `MatroidBasis`.
    """
    from networkx.utils import UnionFind  # Imported late, to save start-up time.

    ends = dict(edges)

    def independent(elements: frozenset[str]) -> bool:
        components = UnionFind()
        for element in elements:
            tail, head = ends[element]
            if components[tail] == components[head]:
                return False
            components.union(tail, head)
        return True

    return independent
