"""Run the command in forks of a process that has already imported what it needs.

The imports take over a second, and most commands of the tests then need a fraction of that. Each
command still gets a process, a folder and streams of its own. It registers the plugins by itself,
and ends with its own exit status.

Run as a script, this file is the process that forks.
"""

import gc
import importlib
import json
import os
import pkgutil
import runpy
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib import metadata

PATIENCE = 300
"""The seconds after which a command is killed."""

_LIBRARIES = "cattrs", "highspy", "matplotlib.figure", "networkx", "openpyxl", "scipy.optimize"
"""These are imported only inside functions."""

_LONGEST_MESSAGE = 2**16


class WarmStarter:
    """The tests' end of the process that forks. It starts that process on first use."""

    def __init__(self):
        self._environment = _environment()
        self._server = None
        self._channel = None

    def is_usable(self):
        """Say whether a fork would be like a new process. Only on Linux is forking safe."""
        return sys.platform == "linux" and _environment() == self._environment

    def run(self, arguments, folder):
        """Run the command in `folder`, and return what `subprocess.run` would."""
        if self._server is None:
            self._start()
        request = json.dumps([arguments, str(folder)]).encode()
        reader, writer = os.pipe()
        with (
            os.fdopen(reader, encoding="utf-8") as output,
            tempfile.TemporaryFile("a+", encoding="utf-8") as errors,
        ):
            socket.send_fds(self._channel, [request], [writer, errors.fileno()])
            os.close(writer)
            try:
                printed = output.read()
            finally:  # A status left unread would be taken for that of the next command.
                status = int(self._channel.recv(_LONGEST_MESSAGE))
            errors.seek(0)
            return subprocess.CompletedProcess(arguments, status, printed, errors.read())

    def close(self):
        if self._server is not None:
            self._channel.close()
            self._server.wait()

    def _start(self):
        self._channel, far_end = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with far_end:
            # -P keeps this folder off the module path, where a user would not have it.
            line = [sys.executable, "-P", __file__, str(far_end.fileno())]
            self._server = subprocess.Popen(
                line, stdin=subprocess.DEVNULL, pass_fds=[far_end.fileno()]
            )


def _environment():
    return {name: value for name, value in os.environ.items() if name != "PYTEST_CURRENT_TEST"}


def _load_modules():
    """Import the command, the plugins and their libraries, and start no thread or solver."""
    for name in _LIBRARIES:
        importlib.import_module(name)
    for plugin in metadata.distribution("stackelberg-pricing").entry_points:
        if plugin.group == "stackelberg":
            for module in pkgutil.walk_packages(plugin.load().__path__, f"{plugin.module}."):
                importlib.import_module(module.name)
    importlib.import_module("stackelberg_cli._app")
    # Some versions of typer load pydantic on first use, and numba loads most of itself then.
    with suppress(ImportError):
        importlib.import_module("pydantic.type_adapter")
    importlib.import_module("numba").njit(lambda: 0)()
    gc.freeze()  # A collection in a fork would otherwise copy every page of memory.


def _serve(channel):
    """Fork for each request, and answer with the exit status, until the channel is closed."""
    while True:
        request, streams, _, _ = socket.recv_fds(channel, _LONGEST_MESSAGE, maxfds=2)
        if not request:
            return
        child = os.fork()
        if child == 0:
            channel.close()
            _become_the_command(*json.loads(request), streams)
        for stream in streams:
            os.close(stream)
        _, ending = os.waitpid(child, 0)
        channel.send(str(os.waitstatus_to_exitcode(ending)).encode())


def _become_the_command(arguments, folder, streams):
    """Do what `python -m stackelberg_cli` does, which never returns."""
    for standard, stream in enumerate(streams, start=1):
        os.dup2(stream, standard)
        os.close(stream)
    os.chdir(folder)
    sys.path.insert(0, folder)
    sys.argv[1:] = arguments
    signal.alarm(PATIENCE)
    runpy.run_module("stackelberg_cli", run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    _load_modules()
    _serve(socket.socket(fileno=int(sys.argv[1])))
