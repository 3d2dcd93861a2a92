"""The typer application: its commands, and how errors become exit statuses."""

import functools
from collections.abc import Callable
from typing import Annotated, Any

import typer

from stackelberg import InputError, StackelbergError
from stackelberg_cli import (
    _checking,
    _comparing,
    _listing,
    _making,
    _reporting,
    _scaffold,
    _solving,
    _streams,
    _terminal,
)
from stackelberg_cli._bench.command import bench
from stackelberg_cli._memory import memory_for

_BAD_INPUT_OR_OUTPUT = 2
_PLUGIN_FAULT = 3
_BROKEN_PIPE = 141
"""What a shell shows for any program whose reader has left: 128 plus SIGPIPE."""

app = typer.Typer(
    name="stackelberg",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Divert what plugins print in the command, and name its input if memory runs out."""

    @functools.wraps(command)
    def guarded(**given: Any) -> None:
        _streams.divert_prints()
        if isinstance(output := given.get("output"), list):
            given["output"] = [_streams.real_path(path) for path in output]
        elif output:
            given["output"] = _streams.real_path(output)
        subject = given.get("folder") or given.get("name") or command.__name__
        with memory_for(*given.get("inputs") or [subject]):
            command(**given)

    return guarded


for command in (
    _solving.solve,
    _checking.evaluate,
    _checking.verify,
    _comparing.compare,
    _reporting.report,
    _listing.leaders,
    _listing.plugins,
    _making.generate,
    _making.convert,
    _making.export,
    bench,
    _scaffold.new_plugin,
):
    app.command()(_guarded(command))


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"stackelberg {version('stackelberg-pricing')}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    """Find the prices that earn the most from customers who take their cheapest option."""


def run(began: float) -> int:
    """Run the command in `sys.argv`, and return its exit status.

    Its time limit counts from `began`, on `time.monotonic`.
    """
    _streams.set_up()
    _terminal.show_log()
    status = 0
    try:
        app(prog_name="stackelberg", obj=began)
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
    except StackelbergError as error:
        _terminal.tell(f"error: {error}")
        status = _BAD_INPUT_OR_OUTPUT if isinstance(error, InputError) else _PLUGIN_FAULT
    _streams.flush_prints()
    failure = _streams.output_failure()
    if isinstance(failure, BrokenPipeError):
        return status or _BROKEN_PIPE
    if failure:
        _terminal.tell(f"error: standard output: cannot write: {failure.strerror}")
        return status or _BAD_INPUT_OR_OUTPUT
    return status
