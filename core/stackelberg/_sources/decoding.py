"""Read a file's bytes, and decode them as text in whichever encoding they were saved."""

import codecs
import json
import logging
import os
import re
from contextlib import suppress
from pathlib import Path

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.obstacles import ObstacleError

MOST_BYTES = 2**30
"""The size of the largest file that is read, since all of it is held in memory."""

ZIP_SIGNATURE = b"PK\x03\x04"
"""The first bytes of a zip archive, and so of an .xlsx workbook."""

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_OTHER_ARCHIVE = re.compile(
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh\d1AY&SY|\x28\xb5\x2f\xfd|.{257}ustar(?:\0|  \0)", re.DOTALL
)
"""How 7-Zip, RAR, xz, bzip2, Zstandard and tar files begin."""

_HIDDEN_PREFIXES = (".", "~$", "__MACOSX")
"""Excel keeps a lock file `~$NAME` beside an open workbook, and macOS adds a folder to each zip."""

_DOS_END_OF_FILE = "\x1a"

# UTF-32 comes first, as its little-endian mark begins like UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}

_LOG = logging.getLogger("stackelberg")


def is_hidden(name: str) -> bool:
    """Return whether a file or folder is one that programs keep for themselves."""
    return name.startswith(_HIDDEN_PREFIXES)


def read_bytes(path: Path) -> bytes:
    """Return the content of a file or a pipe. Raise `InputError` if it is unreadable or huge."""
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            if size <= MOST_BYTES:
                # A pipe states a size of zero, so only reading it shows whether it is too long.
                data = file.read((size or MOST_BYTES) + 1)
                if len(data) <= MOST_BYTES:
                    return data
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}") from None
    raise ObstacleError(f"the file is over the limit of {MOST_BYTES >> 30} GB")


def text_of(data: bytes, encoding: str | None, path: Path) -> str:
    """Return the text of a file, without its byte-order mark.

    Args:
        data: The file's content.
        encoding: The encoding that the user named, if any.
        path: The file, to name it in a warning.

    Raises:
        InputError: The file is empty, is not text, or does not fit its encoding.
    """
    if data.startswith((_XLS_SIGNATURE, ZIP_SIGNATURE)):
        raise InputError(
            "this is a document, or a workbook that is old or has a password; "
            "save it as .xlsx or .csv"
        )
    if _OTHER_ARCHIVE.match(data):
        raise ObstacleError("this kind of archive cannot be read; unpack it, or make it a .zip")
    text = _decode(data, _known_encoding(data, encoding), path)
    text = text.lstrip("\ufeff").rstrip(_DOS_END_OF_FILE)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if "\0" in text:
        raise InputError("this is not text")
    return text


def _known_encoding(data: bytes, named: str | None) -> str | None:
    """Return the encoding that a byte-order mark, the user or leading zero bytes point to."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    if not named and b"\0" in data[:4]:
        # The places of the zeros tell UTF-16 from UTF-32 in any text that begins in ASCII.
        return json.detect_encoding(data)
    return named


def _decode(data: bytes, known_encoding: str | None, path: Path) -> str:
    """Decode in the known encoding. Without one, try UTF-8 and then Windows-1252."""
    encoding = known_encoding or "utf-8"
    try:
        return data.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {shown(encoding)}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
    # A file with some good UTF-8 beyond ASCII is damaged, and not in another encoding.
    if not known_encoding and data.decode(errors="ignore").isascii():
        with suppress(UnicodeError):
            text = data.decode("cp1252")
            if "\0" not in text:  # A binary file is about to be refused, and needs no warning.
                _LOG.warning(
                    "%s, line %d: this is not UTF-8, so it is read as Windows-1252; "
                    "if labels look wrong, pass `encoding`",
                    path,
                    line,
                )
            return text
    raise InputError(f"line {line}: this is not {encoding.upper()} text; pass `encoding`")
