"""Read trips from an Open Matrix (OMX) file, with the library openmatrix.

Such a file holds square matrices under names, and perhaps lookups that give the zone of each row.
It does not say which matrices are trips and which are times or distances, so a file with several
needs a word from the user.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

from stackelberg import InputError
from stackelberg.plugins import Source, located, needing
from stackelberg_stacksp._formats.roads.road_map import plain_number
from stackelberg_stacksp._formats.roads.trips import Trips, named_by_ends

_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"

_MOST_CELLS = 200_000_000
"""A compressed matrix may be far larger than its file. This is 14,000 zones, and takes 1.6 GB."""


class OmxChoice(NamedTuple):
    """What the user has chosen among the contents of OMX files.

    Attributes:
        matrices: The names of the matrices of trips, separated by commas.
        lookup: The name of the lookup that has the zones.
    """

    matrices: str | None
    lookup: str | None


def is_omx(source: Source) -> bool:
    """Return whether a source is an HDF5 file, as every OMX file is."""
    try:
        if not source.path.is_file():  # A pipe can be read only once.
            return False
        with source.path.open("rb") as file:
            return file.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE
    except OSError:
        return False


def trips_in_omx(source: Source, choice: OmxChoice, class_names: Collection[str]) -> list[Trips]:
    """Return the trips of each chosen matrix, except those with no demand.

    Args:
        source: The file.
        choice: What the user has chosen.
        class_names: The classes of the game, in lower case. A matrix with such a name holds trips.

    Raises:
        InputError: The file is damaged, it is in doubt what to read, or a number is not valid.
    """
    with needing("omx", "an OMX file"):
        import openmatrix

    source.account.holds = "matrices of trips (OMX)"
    with located(source.name):
        try:
            with openmatrix.open_file(str(source.path)) as file:
                names = _chosen_matrices(source, list(file.list_matrices()), choice, class_names)
                return [_trips_of(source, file, name, choice.lookup) for name in names]
        except InputError:
            raise
        except (OSError, LookupError, ValueError, TypeError, RuntimeError) as error:
            cause = str(error).strip().rpartition("\n")[2]  # PyTables puts a long trace first.
            raise InputError(f"this is no OMX file, or it is damaged: {cause}") from None


def _chosen_matrices(
    source: Source, names: list[str], choice: OmxChoice, class_names: Collection[str]
) -> list[str]:
    if not names:
        raise InputError("it has no matrix")
    if choice.matrices is not None:
        chosen = list(dict.fromkeys(name.strip() for name in choice.matrices.split(",")))
        for name in chosen:
            if name not in names:
                raise InputError(f"it has no matrix {name!r}, only {', '.join(names)}")
    elif len(names) == 1:
        chosen = names
    else:
        chosen = [name for name in names if name.casefold() in class_names]
    if not chosen:
        raise InputError(
            f"it has the matrices {', '.join(names)}; name those that hold trips, with commas "
            f"between them, as by `options={ {'matrices': names[0]}!r}`"
        )
    source.account.columns = dict.fromkeys(chosen, "demand")
    source.account.unused_columns = [name for name in names if name not in chosen]
    if source.account.unused_columns and choice.matrices is None:
        unused = ", ".join(source.account.unused_columns)
        source.account.warn(f"these matrices are of no class, and are not used: {unused}")
    return chosen


def _trips_of(source: Source, file: Any, name: str, lookup: str | None) -> Trips:
    import numpy as np

    shape = tuple(map(int, file[name].shape))
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix {name!r} is not square, but has the shape {shape}")
    if shape[0] ** 2 > _MOST_CELLS:
        raise InputError(f"the matrix {name!r} is over the limit of {_MOST_CELLS:,} cells")
    zones = _zones(source, file, lookup, shape[0])
    matrix = np.asarray(file[name][:])
    rows, columns = np.nonzero((matrix != 0) & ~np.isnan(matrix))
    origins = [zones[row] for row in rows.tolist()]
    destinations = [zones[column] for column in columns.tolist()]
    demands = matrix[rows, columns].astype(np.float64)

    def place(trip: int) -> str:
        return f"{source.name}, matrix {name!r}, from {origins[trip]} to {destinations[trip]}"

    is_faulty = (demands < 0) | np.isinf(demands)
    if is_faulty.any():
        trip = int(is_faulty.argmax())
        where = f"matrix {name!r}, from {origins[trip]} to {destinations[trip]}"
        raise InputError(f"{where}: the demand must be a number from 0 up, not {demands[trip]:g}")
    ids = named_by_ends(origins, destinations)
    return Trips(name, source.account, place, origins, destinations, demands.tolist(), ids)


def _zones(source: Source, file: Any, chosen: str | None, count: int) -> list[str]:
    """Return the label of each row, from the file's lookup or else by counting from 1."""
    lookups = {
        name: [_label(entry) for entry in file.map_entries(name)] for name in file.list_mappings()
    }
    if chosen is not None and chosen not in lookups:
        raise InputError(f"it has no lookup {chosen!r}, only {', '.join(lookups) or 'none'}")
    if not lookups:
        source.account.warn("it has no lookup, so its rows are taken to be zones 1, 2 and so on")
        return [str(number) for number in range(1, count + 1)]
    # A lookup that repeats labels groups the zones, as into districts.
    fitting = [name for name, labels in lookups.items() if len(set(labels)) == len(labels) == count]
    if chosen is not None:
        fitting = [name for name in fitting if name == chosen]
    if not fitting:
        raise InputError(f"no lookup has a distinct zone for each of its {count} rows")
    if any(lookups[name] != lookups[fitting[0]] for name in fitting):
        raise InputError(
            f"it has the lookups {', '.join(fitting)}; name the one with the zones, "
            f"as by `options={ {'lookup': fitting[0]}!r}`"
        )
    source.account.note(f"the zones are those of the lookup {fitting[0]!r}")
    return lookups[fitting[0]]


def _label(entry: object) -> str:
    if isinstance(entry, bytes):
        return entry.decode(errors="replace").strip()
    return entry.strip() if isinstance(entry, str) else plain_number(str(entry))
