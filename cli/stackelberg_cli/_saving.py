"""Save several files, so that one failure does not lose the others."""

from collections.abc import Callable, Iterable
from pathlib import Path

from stackelberg import InputError


def save_each(paths: Iterable[Path], save: Callable[[Path], None]) -> None:
    """Call `save` on every path, and then raise one `InputError` that names all that failed."""
    failures = []
    for path in paths:
        try:
            save(path)
        except InputError as error:
            failures.append(str(error))
        except MemoryError:
            failures.append(f"{path}: cannot write: out of memory")
        except Exception as error:  # A library that fills in a workbook or a picture may fail too.
            failures.append(f"{path}: cannot write: {getattr(error, 'strerror', None) or error}")
    if failures:
        raise InputError("; ".join(failures))
