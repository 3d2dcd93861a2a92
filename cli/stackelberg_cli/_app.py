"""Gather the commands into a typer application, and turn their errors into exit statuses."""

import functools
from collections.abc import Callable
from typing import Annotated, Any

import typer

from stackelberg import InputError, StackelbergError
from stackelberg_cli import _exit_status
from stackelberg_cli._commands.bench import bench
from stackelberg_cli._commands.compare import compare
from stackelberg_cli._commands.convert import convert
from stackelberg_cli._commands.evaluate import evaluate
from stackelberg_cli._commands.export import export
from stackelberg_cli._commands.generate import generate
from stackelberg_cli._commands.inspect import inspect
from stackelberg_cli._commands.leaders import leaders
from stackelberg_cli._commands.new_plugin import new_plugin
from stackelberg_cli._commands.plugins import plugins
from stackelberg_cli._commands.report import report
from stackelberg_cli._commands.solve import solve
from stackelberg_cli._commands.verify import verify
from stackelberg_cli._console import messages, streams
from stackelberg_cli._memory import memory_for

_COMMANDS = (
    solve,
    inspect,
    evaluate,
    verify,
    compare,
    report,
    leaders,
    plugins,
    generate,
    convert,
    export,
    bench,
    new_plugin,
)
"""In the order in which --help lists them."""

app = typer.Typer(
    name="stackelberg",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def run(began: float) -> int:
    """Run the command in `sys.argv`, and return its exit status.

    Args:
        began: When the process started, by `time.monotonic`. The time limit counts from then.
    """
    streams.set_up()
    messages.show_log()
    status = _status_of_command(began)
    streams.flush_prints()
    failure = streams.output_failure()
    if isinstance(failure, BrokenPipeError):
        return status or _exit_status.BROKEN_PIPE
    if failure:
        messages.tell(f"error: standard output: cannot write: {failure.strerror}")
        return status or _exit_status.BAD_INPUT_OR_OUTPUT
    return status


def _status_of_command(began: float) -> int:
    """Run the command, and return its status. An error of ours is told in one line."""
    try:
        app(prog_name="stackelberg", obj=began)
    except SystemExit as end:  # Typer ends every command this way, even one that succeeds.
        if isinstance(end.code, int):
            return end.code
        if end.code is not None:
            return _exit_status.NO_VALID_RESULT
    except StackelbergError as error:
        messages.tell(f"error: {error}")
        if isinstance(error, InputError):
            return _exit_status.BAD_INPUT_OR_OUTPUT
        return _exit_status.PLUGIN_FAULT
    return 0


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command in what every command needs.

    What plugins print goes to standard error, `--output /dev/stdout` still reaches the real
    standard output, and a lack of memory becomes an error that names what the command works on.
    """

    @functools.wraps(command)
    def guarded(**arguments: Any) -> None:
        streams.divert_prints()
        output = arguments.get("output")
        if isinstance(output, list):
            arguments["output"] = [streams.real_path(path) for path in output]
        elif output:
            arguments["output"] = streams.real_path(output)
        subjects = arguments.get("inputs")
        if not subjects:
            subjects = [arguments.get("folder") or arguments.get("name") or command.__name__]
        with memory_for(*subjects):
            command(**arguments)

    return guarded


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version  # Imported late, to save start-up time.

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


for _command in _COMMANDS:
    app.command()(_guarded(_command))
