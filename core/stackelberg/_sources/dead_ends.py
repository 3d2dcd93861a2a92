"""Find the nodes at which a misspelt name has cut a road in two.

A name that is typed wrong once makes a new node with a single link. No route can pass through it,
so a free road is lost, and the tolls come out too high. Most dead ends are real, so one counts only
if its name is nearly that of another node.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Iterator

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.tables.spellings import loose_spellings
from stackelberg._sources.tables.table import Table

_SHORTEST_TWIN = 3
"""Shorter names, such as a and A, are often distinct on purpose."""

_MISSPELT_WORD_LENGTHS = range(4, 41)
"""One letter's difference in a shorter word, as in "Gate A" and "Gate B", is no sign of a slip.
Longer words are codes."""

_WORD = re.compile(r"[^\W\d_]+")


def check_dead_ends(
    table: Table,
    arcs: Iterable[tuple[Hashable, Hashable]],
    origins: Collection[Hashable] = (),
    destinations: Collection[Hashable] = (),
) -> None:
    r"""Refuse, or warn of, a dead-end node whose name is nearly another's.

    It is refused if the names differ only in case, spacing or a full stop, or if they differ in one
    letter while links only enter the one and only leave the other. Nothing is checked if the user
    has passed `labels="keep"` to `read`.

    Args:
        table: The table of links, with the columns `from` and `to`.
        arcs: The two nodes of each way that a link can be travelled.
        origins: The nodes at which trips begin, which need no way in.
        destinations: The nodes at which trips end, which need no way out.

    Raises:
        InputError: A road seems to be cut in two. The message names the row and both spellings.

    Examples:
        >>> table = Table("from,to\na,Old Ford\nOld Fort,b\n")
        >>> try:
        ...     check_dead_ends(table, [("a", "Old Ford"), ("Old Fort", "b")], ["a"], ["b"])
        ... except InputError as error:
        ...     print(str(error).partition(";")[0])
        row 3: node 'Old Fort' is a dead end, and its name is nearly 'Old Ford'
    """
    if table._spellings.policy == "keep":
        return
    entered = set(origins)
    left = set(destinations)
    neighbours = defaultdict(set)
    for tail, head in arcs:
        left.add(tail)
        entered.add(head)
        neighbours[tail].add(head)
        neighbours[head].add(tail)
    names = [node for node in neighbours if isinstance(node, str)]
    trip_ends = {*origins, *destinations}
    dead_ends: dict[str, None] = {}  # An ordered set.
    for node in names:
        is_spur = len(neighbours[node]) == 1 and node not in trip_ends
        if is_spur or node not in entered or node not in left:
            dead_ends[node] = None
    if not dead_ends:
        return

    if twins := next(_twins(dead_ends, names), None):
        node, other = twins
        raise InputError(
            f"{_place_of(table, node)}: {_complaint(node, other)}; pass `labels='merge'` if they "
            "are one node, or `labels='keep'` if they are two"
        )
    misspelt = list(_one_letter_apart(dead_ends, names))
    for node, other in misspelt:
        if (node not in left and other not in entered) or (
            node not in entered and other not in left
        ):
            raise InputError(
                f"{_place_of(table, node)}: {_complaint(node, other)}; correct the name, "
                "or pass `labels='keep'` if they are two nodes"
            )
    if misspelt:
        node, other = misspelt[0]
        table.account.warn(f"{_complaint(node, other)}; check its spelling", _place_of(table, node))


def _complaint(node: str, other: str) -> str:
    return f"node {shown(node)} is a dead end, and its name is nearly {shown(other)}"


def _place_of(table: Table, node: str) -> str:
    """Return the place of the first link at a node."""
    for row, ends in enumerate(zip(table.cells("from"), table.cells("to"), strict=True)):
        if node in ends:
            return table.place(row)
    return table.name or "the table"


def _twins(dead_ends: Collection[str], names: list[str]) -> Iterator[tuple[str, str]]:
    """Yield each dead end with a node whose name differs only in case, spacing or a full stop."""
    names_by_spelling = defaultdict(list)
    for name, loose in zip(names, loose_spellings(names), strict=True):
        names_by_spelling[loose].append(name)
    for loose, twins in names_by_spelling.items():
        if len(twins) == 1:
            continue
        if len(loose) < _SHORTEST_TWIN:
            continue
        for node in twins:
            if node in dead_ends:
                yield node, next(other for other in twins if other != node)


def _one_letter_apart(dead_ends: Collection[str], names: list[str]) -> Iterator[tuple[str, str]]:
    """Yield each dead end with a node whose name has one letter more, less, changed or moved.

    Two such names become equal if at most one letter is dropped from each. So an index of those
    shortened forms finds the candidates, without comparing every pair.
    """
    dead_ends_by_form = defaultdict(list)
    for node in dead_ends:
        for form in _shortened_forms(node):
            dead_ends_by_form[form].append(node)
    if not dead_ends_by_form:
        return
    for other in names:
        for form in _shortened_forms(other):
            # Many nodes with one form are a scheme of names, and one of them is enough.
            for node in dead_ends_by_form.get(form, ())[:2]:
                if _is_one_slip(node, other):
                    yield node, other


def _is_one_slip(one: str, other: str) -> bool:
    """Return whether names with a shortened form in common are one slip of the hand apart."""
    if one[:-1] == other[:-1] and one[-1].isupper() and not one.isupper():
        return False  # As in "RampA" and "RampB".
    one = one.casefold()
    other = other.casefold()
    if len(one) != len(other):
        return True
    differing = [at for at in range(len(one)) if one[at] != other[at]]
    if len(differing) == 2:  # "East" and "West" also share a form, but are no swap.
        first, second = differing
        return second == first + 1 and one[first] == other[second] and one[second] == other[first]
    return len(differing) == 1


def _shortened_forms(name: str) -> list[str]:
    """Return a name in lower case, and that without each letter of a word that may be misspelt."""
    lower = name.casefold()
    forms = []
    for word in _WORD.finditer(lower):
        if len(word[0]) in _MISSPELT_WORD_LENGTHS:
            forms += [lower[:cut] + lower[cut + 1 :] for cut in range(*word.span())]
    return [lower, *forms] if forms else []
