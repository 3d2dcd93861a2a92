"""Decide by trial which archives and hidden sheets belong to what is being read.

Either may hold a missing table, or an old copy of the tables that are in plain sight. Only an
attempt to read tells which, since a format may recognise some files and then find that one is
missing. So hidden sheets, and the archives in a folder, are read only if the rest is not enough.
An archive that the user names is opened at once, and closed again if no format knows the whole.

A format passes over a file that it cannot read. So if an attempt fails, its error is led by any
limit that has kept a file from being read.
"""

import logging
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from stackelberg._base.errors import InputError
from stackelberg._io.unrecognised import UnrecognisedError
from stackelberg._sources.containers import Archive, Sheet
from stackelberg._sources.source import Source

Content = TypeVar("Content")

_LOG = logging.getLogger("stackelberg")


class _Selection(NamedTuple):
    """The sources of one attempt.

    Attributes:
        sources: All sources, with each open archive replaced by its members.
        left_out: Why some of them are not to be read.
    """

    sources: list[Source]
    left_out: dict[Source, str]

    @property
    def offered(self) -> list[Source]:
        return [source for source in self.sources if source not in self.left_out]


def read_enough(
    sources: Sequence[Source], read: Callable[[list[Source]], Content]
) -> tuple[Content, list[Source]]:
    """Read from the first selection of the sources that is enough.

    Args:
        sources: The user's inputs, with the archives still closed.
        read: Reads some sources, or raises `InputError`.

    Returns:
        What `read` returned, and every source of that attempt, whether it was left out or not.

    Raises:
        InputError: No selection can be read. This is the error that says the most.
    """
    content, selection = _first_success(sources, read)
    for source, reason in selection.left_out.items():
        _LOG.warning("%s is left out, as %s", source.name, reason)
    unused = [source for source in selection.offered if source.account.left_out]
    if unused:
        names = ", ".join(source.name for source in unused)
        _LOG.warning("these are no part of the game: %s", names)
    for source in unused:
        if obstacle := source._obstacle():
            _LOG.warning("%s", obstacle)
            source.account.left_out = obstacle.removeprefix(source.name).lstrip(":, ")
    return content, selection.sources


def _first_success(
    sources: Sequence[Source], read: Callable[[list[Source]], Content]
) -> tuple[Content, _Selection]:
    """Return what the first selection that can be read gives, and that selection.

    The first has the plain files and the archives that the user named. If no format knows those,
    the next leaves the archives out. Then come hidden sheets, the archives of folders, and both.
    """
    archives = [source for source in sources if isinstance(source, Archive)]
    named = [archive for archive in archives if not archive.in_folder]
    if len(archives) == len(sources):  # A plugin's format may open its own kind of archive.
        with suppress(InputError):
            return _attempt(_Selection(list(sources), {}), read)
    first = _select(sources, named, with_hidden=False)
    try:
        return _attempt(first, read)
    except InputError as error:
        failure = error

    if named and isinstance(failure, UnrecognisedError):
        # A pattern such as `data/*` names the backups too.
        with suppress(InputError):
            return _attempt(_select(sources, [], with_hidden=False), read)

    at_fault = [source for source in first.offered if points_into(failure, source)]
    tried = [first.offered]
    for to_open, with_hidden in (named, True), (archives, False), (archives, True):
        wider = _select(sources, to_open, with_hidden)
        if wider.offered in tried:
            continue
        tried.append(wider.offered)
        try:
            outcome = _attempt(wider, read)
        except InputError as error:
            if not at_fault and says_more(error, failure):
                failure = error
        else:
            # An old copy must not take the place of a table that has a fault.
            if all(source.account.left_out is None for source in at_fault):
                _refuse_copies([archive for archive in to_open if archive.in_folder])
                return outcome
    raise failure


def _select(
    sources: Sequence[Source], to_open: Collection[Archive], with_hidden: bool
) -> _Selection:
    """Open some of the archives and leave out the others, and perhaps the hidden sheets."""
    plain_names = {source.path.name for source in sources if not isinstance(source, Archive)}
    selection = _Selection([], {})
    for source in sources:
        if not isinstance(source, Archive):
            selection.sources.append(source)
        elif source not in to_open:
            selection.sources.append(source)
            selection.left_out[source] = "it is an archive; to use it, unpack it"
        else:
            for member in source.members:
                selection.sources.append(member)
                if member.path.name in plain_names:
                    selection.left_out[member] = "a file of the same name is there unpacked"
    for source in selection.sources:
        if isinstance(source, Sheet) and source.hidden and not with_hidden:
            selection.left_out[source] = "it is hidden; to use it, unhide it"
    return selection


def _attempt(
    selection: _Selection, read: Callable[[list[Source]], Content]
) -> tuple[Content, _Selection]:
    if not selection.offered:
        raise UnrecognisedError("there is nothing to read")
    for source in selection.sources:
        source._start_afresh()
        source.account.left_out = selection.left_out.get(source)
    try:
        return read(selection.offered), selection
    except InputError as error:
        raise _with_obstacle(error, selection.offered) from None


def _with_obstacle(error: InputError, sources: Sequence[Source]) -> InputError:
    """Return the error, with any limit or fault of an archive that may be its true cause."""
    if any(points_into(error, source) for source in sources):
        return error
    if len(sources) == 1 and not isinstance(error, UnrecognisedError):
        return error
    obstacle = next(filter(None, (source._obstacle() for source in sources)), None)
    if obstacle is None or obstacle in str(error):
        return error
    if len(sources) == 1:
        return UnrecognisedError(obstacle)
    message = f"{obstacle}. As for the rest: {error}"
    if isinstance(error, UnrecognisedError):
        return UnrecognisedError(message)
    return InputError(message)


def _refuse_copies(archives: Sequence[Archive]) -> None:
    """Raise `InputError` if files of one name were read from two archives, and count twice."""
    first_by_name: dict[str, tuple[Archive, Source]] = {}
    for archive in archives:
        for member in archive.members:
            if not (member.account.holds or member.account.rows):
                continue
            its_archive, first = first_by_name.setdefault(member.path.name, (archive, member))
            if its_archive is not archive:
                raise InputError(
                    f"{first.name} and {member.name} may be copies of one file; "
                    "name the files to use"
                )


def points_into(error: InputError, source: Source) -> bool:
    """Return whether an error is about a place in this source."""
    return str(error).startswith((f"{source.name}, ", f"{source.name}: "))


def says_more(later: InputError, earlier: InputError) -> bool:
    """Return whether the error of an attempt with more sources is the one to report."""
    return isinstance(earlier, UnrecognisedError) or not isinstance(later, UnrecognisedError)
