"""Report that memory ran out, and on which input."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

from stackelberg import InputError


class OutOfMemoryError(InputError):
    """An input needs more memory than there is."""


@contextmanager
def memory_for(*inputs: object) -> Iterator[None]:
    """Turn a lack of memory inside into an error that names the inputs."""
    names = ", ".join(map(str, inputs))
    try:
        yield
    except RuntimeError as error:
        if "can't start new thread" not in str(error):  # Python has no class for this error.
            raise
        raise OutOfMemoryError(f"{names}: ran out of memory, or of threads") from None
    except MemoryError as error:
        # The frames hold on to what filled the memory, and the message needs some.
        traceback.clear_frames(error.__traceback__)
        cause = error.__cause__ or error
        detail = f" ({cause})" if str(cause) else ""
        raise OutOfMemoryError(f"{names}: ran out of memory{detail}") from None
