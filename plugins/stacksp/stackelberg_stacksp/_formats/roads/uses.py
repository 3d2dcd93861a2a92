"""Tell which links are open to cars, or to another use, from GMNS's column `allowed_uses`.

A cell lists uses and groups of uses. An empty cell, or "all", is open to everybody. A table
`use_group,uses` may define the groups. Without it, the words that are common in published networks
have their usual meaning.
"""

import re
from collections.abc import Sequence

from stackelberg import InputError
from stackelberg.plugins import Account, Table, counted

DEFAULT_USE = "auto"

_EVERYBODY = {"all", "any"}

_CAR = {"auto", "car", "cars", "sov", "passenger", "drive", "motor", "motor vehicle", "a", "p"}
"""The words that let a car in with only its driver. The letters are those of Path4GMNS."""

_MOTOR_VEHICLES = {"auto", "motor", "motor vehicle"}
_OTHER_MOTOR_USES = {"truck", "bus", "hov", "hov2", "hov3", "hov3+", "taxi", "hgv", "lgv", "van"}
MOTORLESS_USES = {
    "walk",
    "foot",
    "pedestrian",
    "bike",
    "bicycle",
    "cycle",
    "rail",
    "train",
    "transit",
}
"""Trips by these do not drive on the road themselves."""

_OTHER_USES = {*MOTORLESS_USES, "w", "b", "none"}

_SEPARATORS = re.compile(r"[,;|/]")


def _words(cell: str) -> frozenset[str]:
    """Return the uses in a cell, which are separated by punctuation, or else by spaces."""
    text = cell.casefold().strip("[]{}")
    words = _SEPARATORS.split(text)
    if len(words) == 1 and text not in _CAR:
        words = text.split()
    return frozenset(filter(None, (word.strip(" '\"") for word in words)))


class AllowedUses:
    """The uses that each link of a table is open to.

    Args:
        links: A table of links with the column `allowed_uses`.
        groups: A table `use_group,uses`, if there is one.
    """

    def __init__(self, links: Table, groups: Table | None) -> None:
        cells = links.cells("allowed_uses")
        words_of = {cell: _words(cell) for cell in set(cells)}
        self._of_link: Sequence[frozenset[str]] = [words_of[cell] for cell in cells]
        self._named = frozenset().union(*words_of.values())
        self._account: Account = links.account
        self._members: dict[str, frozenset[str]] = {}
        if groups is not None:
            groups.account.holds = "groups of uses"
            for group, uses in zip(groups.labels("use_group"), groups.cells("uses"), strict=True):
                self._members[group.casefold()] = _words(uses)

    def require_links_for(self, use: str) -> None:
        """Raise `InputError` if every link is closed to the use that trips have by default."""
        if len(self._barred(use)) == len(self._of_link):
            example = min(self._named)
            raise InputError(
                f"no link's allowed_uses has {use!r}, only {', '.join(sorted(self._named))}; "
                f"say what the trips use, as by `options={{'use': {example!r}}}`"
            )

    def _barred(self, use: str) -> set[int]:
        admitting = self._words_that_admit(use.casefold())
        return {
            position
            for position, words in enumerate(self._of_link)
            if words and admitting.isdisjoint(words)
        }

    def closed_to(self, use: str) -> set[int]:
        """Return the positions of the links that some trips may not travel, and tell the user."""
        closed = self._barred(use)
        if closed:
            others = sorted(frozenset().union(*(self._of_link[position] for position in closed)))
            links = counted(len(closed), "link")
            message = f"{use!r} may not use {links}, whose allowed_uses are {', '.join(others)}"
            if _OTHER_USES.union(_OTHER_MOTOR_USES, _CAR, self._members).issuperset(others):
                self._account.note(message)
            else:
                self._account.warn(f"{message}; if that is wrong, add {use!r} to allowed_uses")
        return closed

    def _words_that_admit(self, use: str) -> set[str]:
        """Return the use, its other names, and every group that holds one of them."""
        words = {use, *_EVERYBODY}
        if use in _CAR:
            words |= _CAR
        elif use in _OTHER_MOTOR_USES and use not in self._named:
            # A network that never names trucks means them too by "auto".
            words |= _MOTOR_VEHICLES.difference(self._members)
        while holding := {
            group
            for group, members in self._members.items()
            if group not in words and not words.isdisjoint(members)
        }:
            words |= holding
        return words
