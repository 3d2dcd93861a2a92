"""Find the format that some files are in, and which of the files hold the game."""

from collections.abc import Sequence

from stackelberg._base.errors import InputError
from stackelberg._io.asking import ask
from stackelberg._io.unrecognised import (
    UnrecognisedError,
    in_no_format,
    not_a_game,
    only_for_problem,
)
from stackelberg._registry import lookup
from stackelberg._registry.hooks import Format
from stackelberg._sources.source import Source

Match = tuple[Format, list[Source]]
"""A format, and the sources that it takes."""


def recognise(sources: list[Source], problem: str | None) -> Match:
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
    attempts = [sources]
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
    match = _first_to_recognise(suitable, attempts, faults)
    # The format that has recognised the files may still make use of more of them.
    for format in [match[0]] if match else suitable:
        most_taken = len(match[1]) if match else 0
        if most_taken < len(sources):
            picked = _picks(format, sources, faults)
            if len(picked) > most_taken and set(picked).issuperset(game_parts):
                match = format, picked
    if match:
        for source in sources:
            if source not in match[1]:
                source.account.left_out = reasons[source]
        return match

    if faults:
        raise faults[0]
    if other := _first_to_recognise(for_other_problems, attempts, faults):
        raise only_for_problem(sources, getattr(other[0], "only_for", ""))
    raise in_no_format(sources, game_parts)


def _first_to_recognise(
    formats: Sequence[Format], attempts: Sequence[list[Source]], faults: list[InputError]
) -> Match | None:
    for parts in attempts:
        faults.clear()  # A fault in a file that has now been set aside no longer matters.
        for format in formats:
            if ask(format, "recognises", parts, faults):
                return format, parts
    return None


def _picks(format: Format, sources: Sequence[Source], faults: list[InputError]) -> list[Source]:
    """Return the sources that a format takes by its looser test, if it has one."""
    objections: list[InputError] = []
    picked = ask(format, "picks", sources, objections) or ()
    if len(sources) > 1:  # Another selection of the files may still be a game.
        objections = [UnrecognisedError(f"{not_a_game(sources)}: {error}") for error in objections]
    faults += objections
    return [source for source in sources if source in picked]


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
