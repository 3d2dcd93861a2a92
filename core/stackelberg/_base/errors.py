"""The errors that the package raises on purpose, and the wording that they share.

A message is one line that names the place and the cause. Where it offers a remedy, it names the
Python argument or function in backticks, such as `encoding` or `decimal='comma'`. A front end can
then restate the remedy in its own terms.
"""

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_LONGEST_VALUE = 60
"""The characters of a user's value that a message quotes."""

_MOST_CHOICES = 12
"""A message lists the valid names only if there are at most this many."""


class StackelbergError(Exception):
    """The base of every error here. The message is one line, fit to show a user."""


class InputError(StackelbergError, ValueError):
    """A file, game, price or argument is not valid."""


class LeaderError(StackelbergError):
    """A leader crashed, or handed in invalid prices or a false bound."""


class LeaderOutOfMemoryError(LeaderError, MemoryError):
    """Memory ran out while a leader was at work. Other leaders may still go on."""


class FollowerError(StackelbergError):
    """A follower crashed, or gave an answer that cannot be its best response."""


class UnprovenResponseError(FollowerError):
    """A follower gave up before it could prove which option is its best.

    A follower raises this in place of an answer that may be wrong. A solve goes on without those
    prices if it has others.
    """


class LeaderUnansweredError(LeaderError, UnprovenResponseError):
    """A leader ended because a follower gave up on a response. Other leaders may still go on."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put a place in front of the message of any `InputError` that is raised inside the block.

    Args:
        place: A file, row or field. Its text is used.

    Raises:
        InputError: The error from the block, as "place: message".

    Examples:
        >>> with located("trips.csv"), located("row 3"):
        ...     raise InputError("the demand is missing")
        Traceback (most recent call last):
        stackelberg._base.errors.InputError: trips.csv: row 3: the demand is missing
    """
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@contextmanager
def blamed(culprit: str, kind: type[StackelbergError] = StackelbergError) -> Iterator[None]:
    """Turn a crash of a plugin's code inside the block into an error that names the plugin.

    A `StackelbergError` passes unchanged. So does a `MemoryError`, since it strikes whichever code
    asks for memory last.

    Args:
        culprit: What runs inside the block, such as "format 'acme'".
        kind: The class of the error to raise.

    Raises:
        StackelbergError: The block crashed. The message is "culprit failed: cause".
    """
    try:
        yield
    except (StackelbergError, MemoryError):
        raise
    except (Exception, SystemExit) as error:
        raise kind(f"{culprit} failed: {one_line(error)}") from error


@contextmanager
def needing(extra: str, purpose: str) -> Iterator[None]:
    """Turn a failed import inside the block into an error that says how to install the library.

    Args:
        extra: The extra of the distribution that brings the library, such as "plot".
        purpose: What needs it, as the subject of a sentence, such as "a plot".

    Raises:
        InputError: An import failed.
    """
    try:
        yield
    except ImportError as error:
        library = (error.name or extra).partition(".")[0]
        raise InputError(
            f"{purpose} needs the extra {extra!r}: in the project's folder, "
            f"run pip install '.[{extra}]'; or anywhere, pip install {library}"
        ) from None


def one_line(error: BaseException) -> str:
    """Return an exception's class and message on one line."""
    return " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")


def shown(value: object) -> str:
    """Quote a value from the user on one short line."""
    brief = reprlib.Repr()
    brief.maxstring = _LONGEST_VALUE
    brief.maxother = _LONGEST_VALUE
    return brief.repr(value)


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Return the error for a name that is not among `known`, with the nearest or all of those."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name), names, n=1)
    if nearest:
        hint = f"; did you mean {nearest[0]!r}?"
    elif 0 < len(names) <= _MOST_CHOICES:
        hint = f"; choose from {', '.join(names)}"
    else:
        hint = ""
    return InputError(f"unknown {kind} {shown(name)}{hint}")
