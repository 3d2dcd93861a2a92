"""The commands `generate` and `convert`, which write games."""

from pathlib import Path
from typing import Annotated

import typer

import stackelberg
from stackelberg import Game, plugins
from stackelberg_cli._arguments import (
    EnvyFree,
    Inputs,
    Options,
    Problem,
    Seed,
    ServeAll,
    check_output,
    load_game,
    parse_options,
)
from stackelberg_cli._listing import described

Output = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save the game here instead of printing it.", readable=False),
]
FormatName = Annotated[
    str, typer.Option("--format", metavar="NAME", help="The format to write; see `plugins`.")
]


def generate(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Leave it out to list the generators.")
    ] = None,
    option: Options = None,
    seed: Seed = 0,
    output: Output = None,
    format_name: FormatName = "stackelberg",
) -> None:
    """Make a random or constructed game."""
    if name is None:
        typer.echo("\n\n".join(map(described, plugins.generators().values())))
        return
    check_output(output, as_json=format_name == "stackelberg")
    generator = plugins.configure(plugins.generator(name), parse_options(option))
    with plugins.blamed(f"generator {name!r}"):
        game = generator.generate(seed)
    _write(game, output, format_name)


def convert(
    inputs: Inputs,
    output: Output = None,
    format_name: FormatName = "stackelberg",
    problem: Problem = None,
    serve_all: ServeAll = False,
    envy_free: EnvyFree = False,
) -> None:
    """Write a game in another format."""
    check_output(output, inputs, as_json=format_name == "stackelberg")
    _write(
        load_game(inputs, problem, serve_all=serve_all, envy_free=envy_free), output, format_name
    )


def _write(game: Game, output: Path | None, format_name: str) -> None:
    if output:
        stackelberg.write(game, output, format_name)
    else:
        typer.echo(stackelberg.dumps(game, format_name), nl=False)
