"""Unpack .zip and .gz archives in memory, within the limit on size.

zipfile and gzip are imported late, to save start-up time.
"""

import io
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, TYPE_CHECKING

from stackelberg._base.errors import InputError, one_line
from stackelberg._sources import decoding
from stackelberg._sources.decoding import ZIP_SIGNATURE, is_hidden
from stackelberg._sources.obstacles import ObstacleError

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

SUFFIXES = (".zip", ".gz")

_GZIP_SIGNATURE = b"\x1f\x8b"
_EMPTY_ZIP_SIGNATURE = b"PK\x05\x06"
_ENCRYPTED_FLAG = 0x1

_MARKS_OF_DOCUMENTS = ("[Content_Types].xml", "mimetype")
"""A zip with one of these members is an Office or OpenDocument file, such as .xlsx or .ods."""

_NAMES_OF_NOTES = ("readme", "license", "licence")

_CHUNK_BYTES = 2**24

Unpack = Callable[[], bytes]
"""Returns the content of one file in an archive, or raises `ObstacleError`."""


def is_gzip(data: bytes) -> bool:
    """Return whether the content is one compressed file."""
    return data.startswith(_GZIP_SIGNATURE)


def is_archive(data: bytes, path: Path) -> bool:
    """Return whether the content is a zip or gzip archive, and no document such as a workbook."""
    if is_gzip(data) or data.startswith(_EMPTY_ZIP_SIGNATURE):
        return True
    if not data.startswith(ZIP_SIGNATURE):
        return False
    with suppress(ObstacleError), _open_zip(data) as archive:
        return set(archive.namelist()).isdisjoint(_MARKS_OF_DOCUMENTS)
    return path.suffix.lower() in SUFFIXES  # It is damaged, so only its name can tell.


def gunzip(data: bytes) -> bytes:
    """Return the content of a .gz file, or raise `ObstacleError`."""
    import gzip

    with _faults_explained(), gzip.open(io.BytesIO(data)) as file:
        return _content_of(file)


def zip_members(data: bytes) -> dict[str, Unpack]:
    """Return the files that a zip archive has when it is taken as a folder, by their names.

    Raises:
        ObstacleError: The archive is damaged, has no files, or is too large.
    """
    archive = _open_zip(data)
    members = {}
    for member in archive.infolist():
        name = member.filename.replace("\\", "/")  # Some Windows programs write backslashes.
        path = PurePosixPath(name.lstrip("/"))
        if path.name and not name.endswith("/") and not any(map(is_hidden, path.parts)):
            members[path] = member
    if not members:
        raise ObstacleError("the archive has no files")
    paths = _top_level(sorted(members))
    if sum(members[path].file_size for path in paths) > decoding.MOST_BYTES:
        raise _too_large()
    folder = os.path.commonpath([path.parent for path in paths])
    return {
        str(path.relative_to(folder)): partial(_unzip, archive, members[path]) for path in paths
    }


def only_content(data: bytes, path: Path) -> bytes:
    """Return the content of the one file in an archive, or the data itself if it is no archive."""
    if not is_archive(data, path):
        return data
    if is_gzip(data):
        return gunzip(data)
    members = zip_members(data)
    if len(members) > 1:
        raise InputError(f"the archive has {len(members)} files, and only one is expected")
    [unpack] = members.values()
    return unpack()


def _top_level(paths: list[PurePosixPath]) -> list[PurePosixPath]:
    """Return the files without those in subfolders. A README above the data does not count."""
    data_paths = [path for path in paths if path.stem.lower() not in _NAMES_OF_NOTES]
    depth = min(len(path.parts) for path in data_paths or paths)
    return [path for path in paths if len(path.parts) == depth]


def _open_zip(data: bytes) -> "ZipFile":
    import zipfile

    with _faults_explained():
        return zipfile.ZipFile(io.BytesIO(data))


def _unzip(archive: "ZipFile", member: "ZipInfo") -> bytes:
    if member.flag_bits & _ENCRYPTED_FLAG:
        raise ObstacleError("the archive is encrypted; unpack it with its password first")
    with _faults_explained(), archive.open(member) as file:
        return _content_of(file)


def _content_of(file: IO[bytes] | io.BufferedIOBase) -> bytes:
    """Read a file that is being unpacked, whose size is known for sure only at its end."""
    content = io.BytesIO()
    while chunk := file.read(_CHUNK_BYTES):
        content.write(chunk)
        if content.tell() > decoding.MOST_BYTES:
            raise _too_large()
    data = content.getvalue()
    if is_archive(data, Path()):
        raise ObstacleError("this is an archive inside an archive; unpack the outer one first")
    return data


def _too_large() -> ObstacleError:
    return ObstacleError(f"the archive unpacks to over the limit of {decoding.MOST_BYTES >> 30} GB")


@contextmanager
def _faults_explained() -> Iterator[None]:
    """Turn the many errors of the libraries for compression into `ObstacleError`."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except NotImplementedError:
        raise ObstacleError(
            "the archive is compressed in a way that cannot be read; unpack it first"
        ) from None
    except Exception as error:
        raise ObstacleError(
            f"the archive is damaged or cut off ({one_line(error)}); get a new copy"
        ) from None
