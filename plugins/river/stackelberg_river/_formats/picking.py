"""Pick a survey from among a user's files, for the formats' looser test `picks`."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from stackelberg import InputError
from stackelberg.plugins import Source, Table
from stackelberg_river._formats import headers


def those_that_fit(sources: Sequence[Source], fits: Callable[[Table], bool]) -> list[Source]:
    """Return the sources whose tables pass a test. A file that is no sound table does not."""
    fitting = []
    for source in sources:
        with suppress(InputError):
            if fits(source.table()):
                fitting.append(source)
    return fitting


def the_one_that_fits(sources: Sequence[Source], fits: Callable[[Table], bool]) -> list[Source]:
    """Return the one source whose table passes a test, or none. One that names clients wins.

    Raises:
        InputError: Several would do.
    """
    if len(sources) == 1:  # Then a fault in it is the error to report.
        return list(sources) if fits(sources[0].table()) else []
    fitting = those_that_fit(sources, fits)
    fitting = those_that_fit(fitting, headers.names_clients) or fitting
    if len(fitting) > 1:
        one, other, *_ = fitting
        raise InputError(f"either {one.name} or {other.name} could hold the game; give only one")
    return fitting
