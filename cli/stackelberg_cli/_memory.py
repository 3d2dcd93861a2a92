"""Report that memory ran out, and on which input."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from stackelberg import InputError


class OutOfMemoryError(InputError):
    """An input needs more memory than there is."""


@contextmanager
def memory_for(*inputs: object) -> Iterator[None]:
    """Turn a `MemoryError` inside into an error that names the inputs."""
    try:
        yield
    except MemoryError as error:
        # The frames hold on to what filled the memory, and the message needs some.
        traceback.clear_frames(error.__traceback__)
        detail = f" ({error})" if str(error) else ""
        raise OutOfMemoryError(
            f"{', '.join(map(str, inputs))}: ran out of memory{detail}"
        ) from None
