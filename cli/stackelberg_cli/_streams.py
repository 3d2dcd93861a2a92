"""Keep standard output for results, and keep a failing stream from ending the command.

Results go to a private copy of file descriptor 1. The descriptor itself leads to standard error,
and so does `sys.stdout` once a command runs; until then it carries `--help` and `--version`.
Whatever a plugin prints ends up on standard error.
"""

import ctypes
import errno
import io
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

import typer

_STDIN, _STDOUT, _STDERR = range(3)
_NAMES_OF_STDOUT = (Path("/dev/stdout"), Path("/dev/fd/1"), Path("/proc/self/fd/1"))


class _Sink(io.RawIOBase):
    """A file descriptor that keeps the error of a failed write, and drops all that follows."""

    def __init__(self, descriptor: int) -> None:
        self.failure: OSError | None = None
        self._file = open(descriptor, "wb", buffering=0, closefd=False)  # noqa: SIM115

    def write(self, data: Any, /) -> int:
        if self.failure is None:
            try:
                written: int | None = self._file.write(data)
                if written is not None:
                    return written
                self.failure = BlockingIOError(errno.EAGAIN, os.strerror(errno.EAGAIN))
            except OSError as error:
                self.failure = error
        return len(data)

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._file.fileno()

    def isatty(self) -> bool:
        return self._file.isatty()


_sink: _Sink
_results: TextIO


def set_up() -> None:
    """Take over the standard streams. Call it once, before any other function here."""
    global _sink, _results
    # A closed descriptor would go to the next file that is opened, and stray text into that file.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) in (_STDIN, _STDOUT, _STDERR):
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    _sink = _Sink(os.dup(_STDOUT))
    os.dup2(_STDERR, _STDOUT)
    sys.stdout = _as_text(_sink, like=sys.stdout)
    sys.stderr = _as_text(_Sink(_STDERR), like=sys.stderr)
    _results = typer.get_text_stream("stdout", errors=None)


def _as_text(sink: _Sink, like: TextIO | None) -> TextIO:
    encoding = like.encoding if like else "utf-8"
    return io.TextIOWrapper(
        io.BufferedWriter(sink), encoding, "backslashreplace", line_buffering=True
    )


def divert_prints() -> None:
    """Send `sys.stdout` to standard error for good, as a leader's thread may outlive its solve."""
    sys.stdout = sys.stderr


def show(text: str, *, newline: bool = True) -> None:
    """Print a result on the real standard output."""
    typer.echo(text, _results, nl=newline)


def real_path(output: Path) -> Path:
    """Return the path that leads where the user meant, which differs only for /dev/stdout."""
    return Path(f"/dev/fd/{_sink.fileno()}") if output in _NAMES_OF_STDOUT else output


def output_failure() -> OSError | None:
    """Return the error with which standard output failed, if it did."""
    return _sink.failure


def flush_prints() -> None:
    """Write out what Python and C code have printed into their buffers."""
    for stream in sys.stderr, sys.__stdout__:
        if stream:
            with suppress(OSError, ValueError):
                stream.flush()
    with suppress(OSError):
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)
