"""Find the format that some files are in, and which of the files hold the game."""

import logging
from collections.abc import Sequence

from stackelberg._base.errors import InputError, one_line, shown
from stackelberg._registry import lookup
from stackelberg._registry.hooks import Format
from stackelberg._sources.source import Source
from stackelberg._sources.tables.shortfall import Shortfall

_MOST_HEADERS_SHOWN = 3

_LOG = logging.getLogger("stackelberg")


class UnrecognisedError(InputError):
    """The sources are not what was asked for, as opposed to being so and having a fault."""


def recognise(sources: list[Source], problem: str | None) -> tuple[Format, list[Source]]:
    """Return the format that the sources are in, and those of them that it takes.

    The first registered format that recognises all of them wins. Failing that, they are offered
    again without those that look like notes or results. A format's looser test, `picks`, counts
    only if no other format recognises them, and then the one that takes the most wins.

    Args:
        sources: The files and sheets.
        problem: The family that the user asked for. A format may be only for one family.

    Raises:
        InputError: No format recognises them. The message gives the likeliest reason.
    """
    reasons = {}
    if len(sources) > 1:
        reasons = {source: reason for source in sources if (reason := _why_aside(source))}
    game_parts = [source for source in sources if source not in reasons]
    attempts = [sources] if sources else []  # There are none if every file held limits.
    if 0 < len(game_parts) < len(sources):
        attempts.append(game_parts)
    suitable = []
    for_other_problems = []
    for format in lookup.formats().values():
        if getattr(format, "only_for", problem) == problem:  # Without one, it suits any problem.
            suitable.append(format)
        else:
            for_other_problems.append(format)

    faults: list[InputError] = []
    best: tuple[Format, list[Source]] | None = None
    for parts in attempts:
        faults.clear()  # A fault in a file that has now been set aside no longer matters.
        if first := next((fmt for fmt in suitable if _recognises(fmt, parts, faults)), None):
            best = first, parts
            break
    for format in [best[0]] if best else suitable:
        most_taken = len(best[1]) if best else 0
        if most_taken < len(sources):
            picked = _picks(format, sources, faults)
            if len(picked) > most_taken and set(picked).issuperset(game_parts):
                best = format, picked
    if best:
        for source in sources:
            if source not in best[1]:
                source.account.left_out = reasons[source]
        return best

    if faults:
        raise faults[0]
    for format in for_other_problems:
        if any(_recognises(format, parts, faults) for parts in attempts):
            only_for = getattr(format, "only_for", None)
            closest = _closest_format(sources)
            if len(sources) > 1 and closest:
                alone = f"; without the other files, one is a game with `problem={only_for!r}`"
                raise UnrecognisedError(f"{_not_a_game(sources)}{closest}{alone}")
            message = f"on its own, this is a game only with `problem={only_for!r}`"
            raise UnrecognisedError(message + closest)
    raise _unrecognised(sources, game_parts)


def _picks(format: Format, sources: Sequence[Source], faults: list[InputError]) -> list[Source]:
    """Return the sources that a format takes by its looser test, if it has one."""
    if not hasattr(format, "picks"):
        return []
    try:
        picked = format.picks(sources)
    except InputError as error:
        if len(sources) > 1:
            error = UnrecognisedError(f"{_not_a_game(sources)}: {error}")
        faults.append(error)
        return []
    except MemoryError:
        raise
    except Exception as error:
        _LOG.warning("format %r failed on the input: %s", format.name, one_line(error))
        return []
    return [source for source in sources if source in picked]


def _recognises(format: Format, sources: Sequence[Source], faults: list[InputError]) -> bool:
    """Ask one format. Whatever goes wrong, the others still get their turn."""
    try:
        return format.recognises(sources)
    except InputError as error:  # What is broken text to this format may suit a later one.
        faults.append(error)
    except MemoryError:
        raise
    except Exception as error:
        _LOG.warning("format %r failed on the input: %s", format.name, one_line(error))
    return False


def _why_aside(source: Source) -> str | None:
    """Return why a file seems only to be kept beside a game's tables, or None if it does not."""
    try:
        table = source.table()
    except InputError as error:
        # A file that is named as a table stays, so that its fault is reported.
        if source.path.suffix.lower() in (".csv", ".tsv"):
            return None
        return str(error).removeprefix(f"{source.name}: ")
    if table.has("item", "price") or table.has("client", "items", "paid"):
        return "it lists prices or purchases"  # These are the tables of `write_tables`.
    # A matrix has items for headers, after a corner that is empty or names the clients.
    is_matrix = len(table.columns) > 1 and (table.columns[0] == "" or table.has("client"))
    if sum(table.known) < 2 and not is_matrix and not any(table.given):
        return "it is no table with known columns"
    return None


def _unrecognised(sources: Sequence[Source], game_parts: Sequence[Source]) -> InputError:
    """Return the error for sources in no known format, with the headers of the likely parts."""
    message = f"{_not_a_game(sources)} in any of the known formats"
    closest = _closest_format(sources)
    message += closest or f": {', '.join(lookup.formats())}"
    headers = [source.table().headers for source in game_parts]
    found = [shown(",".join(cells)) for cells in headers if len(cells) > 1]
    if found:
        message += f"; found the columns {' and '.join(found[:_MOST_HEADERS_SHOWN])}"
    return UnrecognisedError(message)


def _not_a_game(sources: Sequence[Source]) -> str:
    if len(sources) > 1:
        return f"these {len(sources)} files or sheets are not one game"
    return "this is not a game"


def _closest_format(sources: Sequence[Source]) -> str:
    """Return a clause on the format that lacks the least, or nothing if none is near."""
    readable = list(filter(_is_readable, sources))
    shortfalls: dict[str, Shortfall] = {}
    for name, format in lookup.formats().items():
        if not readable or not hasattr(format, "shortfall"):
            continue
        try:
            shortfall = format.shortfall(readable)
        except InputError:  # A file that it cannot read is not close to it.
            continue
        except Exception as error:
            _LOG.warning("format %r failed on the input: %s", name, one_line(error))
            continue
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
