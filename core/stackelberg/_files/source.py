"""The one place where a user's file becomes text and JSON."""

import codecs
import json
import os
from collections import Counter
from contextlib import nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from stackelberg._errors import InputError, located, shown
from stackelberg._files.tables import Table

T = TypeVar("T")

# UTF-32 comes first, as its little-endian mark begins like UTF-16's.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


class Source:
    """One input file, read at most once however many formats look at it.

    Its errors name the place within the file. The caller adds the file's name.
    """

    def __init__(self, path: str | os.PathLike[str], *, one_of_several: bool = False) -> None:
        self.path = Path(path)
        self._name = self.path.name if one_of_several else ""

    def text(self) -> str:
        """The content, decoded as UTF-8 unless a byte-order mark says otherwise."""
        return self._text

    def is_json(self) -> bool:
        """Whether the content begins as a JSON object does."""
        return self._text.lstrip().startswith("{")

    def json(self) -> Any:
        """The content as parsed JSON. Callers share it, and must not change it."""
        return self._json

    def table(self) -> Table:
        """The content as a table. Content that is none gives one without the expected columns."""
        return self._table

    def record(self, cls: type[T]) -> T:
        """The JSON content as an instance of the attrs class `cls`, with every type checked."""
        from stackelberg._files.records import structure

        return structure(self._json, cls)

    @cached_property
    def _table(self) -> Table:
        return Table("" if self.is_json() else self._text, self._name)

    @cached_property
    def _text(self) -> str:
        with located(self._name) if self._name else nullcontext():
            return self._decoded()

    def _decoded(self) -> str:
        try:
            data = self.path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read: {error.strerror}") from None
        encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
        if encoding == "utf-8-sig" and data.lstrip(b"\0").startswith(b"{"):
            encoding = json.detect_encoding(data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"line {line}: this is not UTF-8 text; save it as UTF-8") from None
        if not text.strip():
            raise InputError("the file is empty")
        return text

    @cached_property
    def _json(self) -> Any:
        try:
            return json.loads(self._text, object_pairs_hook=_object)
        except json.JSONDecodeError as error:
            place = f"line {error.lineno}, column {error.colno}"
            raise InputError(f"{place}: {_cause(error)}") from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply") from None
        except InputError:
            raise
        except ValueError:
            raise InputError("the JSON has a number with too many digits") from None


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos :].strip()
    ends_in_a_token = not any(mark in rest for mark in ",]}") and error.msg != "Extra data"
    if error.pos and (error.msg.startswith("Unterminated") or ends_in_a_token):
        return "the file is cut off before its JSON ends"
    return f"not valid JSON: {error.msg.removesuffix(' at')}"


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {shown(key)} appears twice in {shown(members)}")
    return members


def versioned(document: Any, name: str, newest: int) -> dict[str, Any]:
    """Check the `format` and `version` of one of our own files, and return its other members."""
    if not isinstance(document, dict) or document.get("format") != name:
        raise InputError(f'this is not a {name} file: it lacks "format": "{name}"')
    version: Any = document.get("version")
    if type(version) not in (int, float) or version < 1 or version % 1 != 0:
        raise InputError(f"version must be a whole number from 1 up, not {shown(version)}")
    if version > newest:
        raise InputError(
            f"it has format version {version}, and this release reads up to version {newest}; "
            "upgrade stackelberg-pricing"
        )
    return {key: value for key, value in document.items() if key not in ("format", "version")}
