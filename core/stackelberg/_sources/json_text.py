"""Parse JSON with errors that a user can act on, and check the version of our own files."""

import json
import re
from collections import Counter
from itertools import accumulate
from typing import Any

from stackelberg._base.errors import InputError, shown
from stackelberg._sources.obstacles import ObstacleError

_MOST_DEPTH = 100
_DEPTH_CHANGE = {"[": 1, "{": 1, "]": -1, "}": -1}
_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
"""A JSON string with its escapes, even if it is never closed. Brackets inside it do not count."""


def parse_json(text: str) -> Any:
    """Return the parsed JSON. Raise `InputError` if it is invalid, too deep or repeats a key."""
    _check_depth(text)
    try:
        return json.loads(text, object_pairs_hook=_object_with_distinct_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: {_cause(error)}") from None
    except InputError:  # It is a ValueError too.
        raise
    except ValueError:
        raise InputError("the JSON has a number with too many digits") from None


def _check_depth(text: str) -> None:
    """Refuse deep nesting before it exhausts the stack of a parser that recurses."""
    brackets = re.sub(r"[^][{}]+", "", _STRING.sub("", text))
    depths = accumulate(map(_DEPTH_CHANGE.__getitem__, brackets))
    if max(depths, default=0) > _MOST_DEPTH:
        raise ObstacleError(f"the JSON is nested too deeply: the limit is {_MOST_DEPTH} levels")


def _cause(error: json.JSONDecodeError) -> str:
    """Say why parsing failed. If no comma or closing bracket follows, the file was cut off."""
    rest = error.doc[error.pos :]
    in_last_token = not re.search(r"[],}]", rest) and error.msg != "Extra data"
    if error.pos and (in_last_token or error.msg.startswith("Unterminated")):
        return "the file is cut off before its JSON ends"
    return f"not valid JSON: {error.msg.removesuffix(' at')}"


def _object_with_distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        [(repeated, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {shown(repeated)} appears twice in {shown(members)}")
    return members


def versioned_members(document: Any, name: str, newest: int) -> dict[str, Any]:
    """Check the `format` and `version` of one of our own files, and return its other members.

    Args:
        document: The parsed file.
        name: The value that `format` must have.
        newest: The highest version that this release reads.
    """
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
