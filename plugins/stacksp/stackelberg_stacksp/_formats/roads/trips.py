"""Hold the trips of one table, matrix or file, before they are put on a map."""

from collections.abc import Callable, Sequence
from typing import Literal

import attrs

from stackelberg.plugins import Account
from stackelberg_stacksp._formats.roads.names import words_of_header


@attrs.define
class Trips:
    """Trips as parallel lists, since there may be millions. A list that is None was not given.

    Attributes:
        name: What tells these trips from others of the game: a file, a matrix or a column.
        account: The account of their file.
        place: Gives the words by which a message points to one trip.
        origins: The label of the place at which each trip begins.
        destinations: The label of the place at which it ends.
        demands: How many travel.
        ids: Each trip's name. Without them, trips are numbered.
        header: The header of their demand, or the corner of their matrix, which may state a period.
        is_list: Whether they are the rows of a table, and not the cells of a matrix.
        is_confirmed: Whether the user's names or roles show that they are meant to count.
        ends_are: Whether the labels are "zones" or "nodes", if the file says so.
        budgets: The most that each would bear. It is infinite for one that always travels.
        classes: The name of each trip's class.
        values_of_time: Each trip's money for one unit of cost. NaN stands for the default.
        toll_factors: How many times the toll each pays. NaN stands for once.
        pces: How many passenger cars each counts as in the traffic. NaN stands for one.
        uses: What each travels by. An empty one stands for the default.
    """

    name: str
    account: Account
    place: Callable[[int], str]
    origins: Sequence[str]
    destinations: Sequence[str]
    demands: Sequence[float]
    ids: Sequence[str] | None = None
    header: str = ""
    is_list: bool = False
    is_confirmed: bool = False
    ends_are: Literal["zones", "nodes"] | None = None
    budgets: Sequence[float] | None = None
    classes: Sequence[str] | None = None
    values_of_time: Sequence[float] | None = None
    toll_factors: Sequence[float] | None = None
    pces: Sequence[float] | None = None
    uses: Sequence[str] | None = None


def named_by_ends(origins: Sequence[str], destinations: Sequence[str]) -> list[str]:
    """Return the ids `ORIGIN-DESTINATION`, for trips of which no two have the same ends."""
    return list(map("-".join, zip(origins, destinations, strict=True)))


def stem_of(name: str) -> str:
    """Return the short name of a file or sheet: without a suffix, a folder or quotes."""
    if name.endswith("'"):
        return name.split("'")[-2]
    return name.rpartition("/")[2].rpartition(", ")[2].partition(".")[0]


def words_in(name: str) -> set[str]:
    """Return the words of such a name, in lower case, also without a final s."""
    words = words_of_header(name)
    return words | {word.removesuffix("s") for word in words}
