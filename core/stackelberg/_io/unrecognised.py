"""Say why some files are in no known format: which format came closest, and what they lack."""

from collections.abc import Sequence

from stackelberg._base.errors import InputError, shown
from stackelberg._io.asking import ask
from stackelberg._registry import lookup
from stackelberg._sources.source import Source
from stackelberg._sources.tables.shortfall import Shortfall

_MOST_HEADERS_SHOWN = 3


class UnrecognisedError(InputError):
    """The sources are not what was asked for, as opposed to being so and having a fault."""


def not_a_game(sources: Sequence[Source]) -> str:
    """Return the words with which such an error begins."""
    if len(sources) > 1:
        return f"these {len(sources)} files or sheets are not one game"
    return "this is not a game"


def in_no_format(sources: Sequence[Source], game_parts: Sequence[Source]) -> UnrecognisedError:
    """Return the error for sources in no known format, with the headers of the likely parts."""
    message = f"{not_a_game(sources)} in any of the known formats"
    message += _closest_format(sources) or f": {', '.join(lookup.formats())}"
    headers = [source.table().headers for source in game_parts]
    found = [shown(",".join(cells)) for cells in headers if len(cells) > 1]
    if found:
        message += f"; found the columns {' and '.join(found[:_MOST_HEADERS_SHOWN])}"
    return UnrecognisedError(message)


def only_for_problem(sources: Sequence[Source], problem: str) -> UnrecognisedError:
    """Return the error for sources of which some are a game, but only if a family is asked for."""
    closest = _closest_format(sources)
    if len(sources) > 1 and closest:
        alone = f"; without the other files, one is a game with `problem={problem!r}`"
        return UnrecognisedError(f"{not_a_game(sources)}{closest}{alone}")
    return UnrecognisedError(f"on its own, this is a game only with `problem={problem!r}`{closest}")


def _closest_format(sources: Sequence[Source]) -> str:
    """Return a clause on the format that lacks the least, or nothing if none is near."""
    readable = list(filter(_is_readable, sources))
    if not readable:
        return ""
    shortfalls: dict[str, Shortfall] = {}
    for name, format in lookup.formats().items():
        shortfall = ask(format, "shortfall", readable, faults=[])
        if shortfall and shortfall.found and shortfall.text:
            shortfalls[name] = shortfall
    if not shortfalls:
        return ""

    def closeness(name: str) -> tuple[int, int]:
        found, missing, _ = shortfalls[name]
        return found - missing, found

    closest = max(shortfalls, key=closeness)
    return f"; the closest format is {closest}, but {shortfalls[closest].text}"


def _is_readable(source: Source) -> bool:
    try:
        source.table()
    except InputError:
        return False
    return True
