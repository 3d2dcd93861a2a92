"""The follower who buys a cheapest basis of a matroid, and some matroids."""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import cached_property
from typing import final

import attrs

from stackelberg import InputError, Option
from stackelberg.plugins import amount

Independence = Callable[[frozenset[str]], bool]


def _items(given: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([given] if isinstance(given, str) else given))


def _costs(given: Mapping[str, float]) -> dict[str, float]:
    return {element: amount(cost, f"the cost of {element!r}") for element, cost in given.items()}


@final
@attrs.frozen(slots=False)
class MatroidBasis:
    """A buyer of a largest independent set, at the least cost.

    `independent` says whether a set of elements is independent, and must describe a matroid. The
    leader prices `items`. `costs` has every other element, and any item with a cost of its own.

    >>> from stackelberg import Game, solve
    >>> any_two = MatroidBasis(uniform_matroid(2), ["ours", "ours too"], {"cheap": 3, "dear": 5})
    >>> solve(Game([any_two]), "best-out-of-k").prices
    {'ours': 3.0, 'ours too': 3.0}
    """

    independent: Independence = attrs.field(validator=attrs.validators.is_callable())
    items: tuple[str, ...] = attrs.field(converter=_items)
    costs: dict[str, float] = attrs.field(converter=_costs, hash=False)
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
    def _rank(self) -> int:
        return len(self.greedy([*self.rivals, *self.items]))

    def greedy(self, elements: Iterable[str]) -> list[str]:
        """Take each element in turn that keeps the set independent."""
        taken: list[str] = []
        for element in elements:
            if self.independent(frozenset([*taken, element])):
                taken.append(element)
        return taken

    def respond(self, prices: Mapping[str, float]) -> Option | None:
        charged = {item: prices[item] for item in self.items if prices[item] < math.inf}
        offered = [*charged, *self.rivals]
        offered.sort(key=lambda element: self.costs.get(element, 0) + charged.get(element, 0))
        basis = self.greedy(offered)
        if len(basis) < self._rank:
            return None
        cost = math.fsum(self.costs.get(element, 0) for element in basis)
        return Option(cost, tuple(element for element in basis if element in charged))

    def why_captive(self) -> str:
        needed = self.greedy([*self.rivals, *self.items])[-1]
        return f"no unpriced elements can take the place of {needed!r} in the basis"


def uniform_matroid(rank: int) -> Independence:
    """Any `rank` elements are independent."""
    amount(rank, "the rank")
    return lambda elements: len(elements) <= rank


def partition_matroid(
    groups: Mapping[str, Hashable], limits: Mapping[Hashable, int] | None = None
) -> Independence:
    """`groups` has each element's group. A set may hold up to its limit of each; by default, 1."""
    group_of = dict(groups)
    most = {key: amount(x, f"the limit of {key!r}") for key, x in (limits or {}).items()}

    def independent(elements: frozenset[str]) -> bool:
        counts = Counter(group_of[element] for element in elements)
        return all(count <= most.get(group, 1) for group, count in counts.items())

    return independent


def graphic_matroid(edges: Mapping[str, tuple[Hashable, Hashable]]) -> Independence:
    """`edges` has each element's two ends, and a set is independent if it has no cycle."""
    from networkx.utils import UnionFind

    ends = dict(edges)

    def independent(elements: frozenset[str]) -> bool:
        joined = UnionFind()
        for one, other in map(ends.__getitem__, elements):
            if joined[one] == joined[other]:
                return False
            joined.union(one, other)
        return True

    return independent
