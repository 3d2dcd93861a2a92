"""Restate the core's messages in the command line's terms.

The core knows no flags. Where a message offers a remedy, it names the Python argument or function
in backticks, such as `decimal='comma'`. Here that becomes the flag, --decimal comma.

A message reaches the user in one of three ways, and each is restated where it begins: on standard
error (`messages.tell`), inside a result (`result_with_flags`), or as the recorded fault of a leader
in `compare` or of a run in `bench`.
"""

import ast
import re
import shlex

import attrs

from stackelberg import Result

_ARGUMENT = re.compile(
    r"(?<!')"  # After a quotation mark it is a label from the user's file, which must stay.
    r"`(?P<name>budget|congestion|cost_column|decimal|drop_captive|encoding|labels|max_price"
    r"|objective|problem|sample|uncertainty|with_logit)(=True|='(?P<value>[^'`]*)')?`"
)
"""The arguments that have a flag of the same name. List any other that a message comes to name.

A function's "with_" is not part of its flag.
"""

_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ONE_ENTRY = re.compile(
    rf"(?<!')`(?P<name>columns|options)=(?P<entry>\{{(?:{_TEXT}): (?:{_TEXT}|[\w.]+)\}})`"
)
"""A mapping with one entry, such as `columns={'size': 'demand'}`."""

FORMAT_OPTIONS = ("congestion", "cost_column", "per_direction", "value_of_time")
"""The options of formats that have a flag of their own."""


def flag_for(name: str) -> str:
    """Return the flag for a Python name, such as --max-price for `max_price`."""
    return "--" + name.replace("_", "-")


def with_flags(message: str) -> str:
    """Return the message with each argument that it names replaced by its flag."""
    return _ARGUMENT.sub(_as_typed, _ONE_ENTRY.sub(_entry_as_typed, message))


def result_with_flags(result: Result) -> Result:
    """Return the result with flags in its messages, ready to be printed or saved."""
    return attrs.evolve(
        result,
        message=result.message and with_flags(result.message),
        failures=tuple(map(with_flags, result.failures)),
    )


def _as_typed(argument: re.Match[str]) -> str:
    flag = flag_for(argument["name"].removeprefix("with_"))
    value = argument["value"]
    return f"{flag} {value}" if value else flag


def _entry_as_typed(argument: re.Match[str]) -> str:
    [(key, value)] = ast.literal_eval(argument["entry"]).items()
    pair = shlex.quote(f"{key}={value}")
    if argument["name"] == "columns":
        return f"--column {pair}"
    if key not in FORMAT_OPTIONS or value is False:  # A switch cannot say no.
        return f"--format-option {pair}"
    if value is True:
        return flag_for(key)
    return f"{flag_for(key)} {shlex.quote(str(value))}"
