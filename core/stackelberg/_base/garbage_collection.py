"""Pause the garbage collector while very many objects are made."""

import gc
import math
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 5_000
"""Up to this many new objects, collections take too little time to matter."""

_VERY_MANY = 200_000
"""From this many, even the one scan that follows a pause takes a tenth of a second."""


@contextmanager
def without_collections(objects: float = math.inf) -> Iterator[None]:
    """Pause garbage collection inside the block, if the block makes many `objects`.

    Building many long-lived objects otherwise sets off full scans that free nothing.
    """
    pausing = objects > _MANY and gc.isenabled()
    if pausing:
        gc.disable()
    try:
        yield
    finally:
        if pausing:
            _skip_next_scan()
            gc.enable()


def _skip_next_scan() -> None:
    """Move very many new objects to the oldest generation, where a scan would put them anyway."""
    new_objects, *_ = gc.get_count()
    if new_objects > _VERY_MANY and not gc.get_freeze_count():  # The caller's must stay frozen.
        gc.freeze()
        gc.unfreeze()
