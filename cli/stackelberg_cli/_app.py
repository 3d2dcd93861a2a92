"""The typer application: its commands, and how errors become exit statuses."""

import io
import sys
from typing import Annotated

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
    _terminal,
)
from stackelberg_cli._bench.command import bench

app = typer.Typer(
    name="stackelberg",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)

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
    app.command()(command)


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


def run(began: float) -> None:
    """Run the command in `sys.argv`. Its time limit counts from `began`, on `time.monotonic`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    _terminal.show_log()
    try:
        app(prog_name="stackelberg", obj=began)
    except StackelbergError as error:
        _terminal.tell(f"error: {error}")
        sys.exit(2 if isinstance(error, InputError) else 3)
