"""The arguments that several commands share."""

import gc
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

import stackelberg
from stackelberg import Game, InputError, check_writable

Inputs = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT...",
        help="The game: files or a folder, recognised by content.",
        readable=False,
        show_default=False,
    ),
]
Options = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="Set an option. May be repeated."),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seeds every random choice.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of the summary.")]
Gap = Annotated[
    float, typer.Option(metavar="G", help="Stop once (bound - revenue) / bound is this small.")
]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Cores to use.  [default: all]")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress.")]
Problem = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Read the input as this family of game; see `plugins`."),
]
ServeAll = Annotated[bool, typer.Option("--serve-all", help="Every follower must be served.")]
EnvyFree = Annotated[
    bool, typer.Option("--envy-free", help="Despite capacities, serve whoever can afford it.")
]

_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx"}


def load_game(inputs: Iterable[Path], problem: str | None, **rules: bool) -> Game:
    """Read the game, and add the rules whose flags were given."""
    game = stackelberg.read(*inputs, problem=problem)
    gc.freeze()  # The game lives as long as the process, so no collection need scan it.
    added = {rule: True for rule, given in rules.items() if given}
    return game.with_rules(**added) if added else game


def parse_options(pairs: Iterable[str] | None) -> dict[str, str]:
    options: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(f"--option takes KEY=VALUE, not {pair!r}")
        options[key] = value
    return options


def check_output(output: Path | None, inputs: Iterable[Path] = (), as_json: bool = True) -> None:
    """Refuse, before any work is done, an output that cannot be written or would destroy input."""
    if output is None:
        return
    check_writable(output)
    if as_json and output.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(f"{output}: this would be JSON, not a table; name a .json file")
    if output.is_file() and any(path.is_file() and path.samefile(output) for path in inputs):
        raise InputError(f"{output}: this is the input; name another file for the output")
