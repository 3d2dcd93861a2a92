"""Ask a format about some files so that, whatever goes wrong, the others still get their turn."""

import logging
from collections.abc import Sequence
from typing import Any, Literal

from stackelberg._base.errors import InputError, one_line
from stackelberg._registry.hooks import Format
from stackelberg._sources.source import Source

_LOG = logging.getLogger("stackelberg")


def ask(
    format: Format,
    method: Literal["recognises", "picks", "shortfall"],
    sources: Sequence[Source],
    faults: list[InputError],
) -> Any:
    """Return what a format's method says of the sources, or None if it lacks that or fails.

    An `InputError` is added to `faults`, since what is broken text to this format may suit another.
    """
    if not hasattr(format, method):
        return None
    try:
        return getattr(format, method)(sources)
    except InputError as error:
        faults.append(error)
    except MemoryError:
        raise
    except Exception as error:
        _LOG.warning("format %r failed on the input: %s", format.name, one_line(error))
    return None
