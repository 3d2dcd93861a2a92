"""The commands `generate`, `convert` and `export`, which write games."""

from pathlib import Path
from typing import Annotated

import typer

import stackelberg
from stackelberg import Game, InputError, plugins
from stackelberg_cli._arguments import (
    Inputs,
    Options,
    Seed,
    check_output,
    parse_options,
)
from stackelberg_cli._listing import described
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._streams import show
from stackelberg_cli._text import printable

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
        show("\n\n".join(map(described, plugins.generators().values())))
        return
    _check(output, [], format_name)
    generator = plugins.configure(plugins.generator(name), parse_options(option))
    with plugins.blamed(f"generator {name!r}"):
        game = generator.generate(seed)
    _write(game, output, format_name)


@reads_a_game
def convert(
    reading: Reading,
    inputs: Inputs,
    output: Output = None,
    format_name: FormatName = "stackelberg",
) -> None:
    """Write a game in another format."""
    _check(output, inputs, format_name)
    _write(reading.game(inputs), output, format_name)


@reads_a_game
def export(
    reading: Reading,
    inputs: Inputs,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="An .mps or .lp file.", readable=False)
    ],
) -> None:
    """Write a game's MILP, for any solver.

    An .lp file maximises revenue, and an .mps file minimises minus the revenue.
    """
    from stackelberg import milp

    check_output(output, inputs)
    columns = milp.export(reading.game(inputs), output)
    item, column = next(iter(columns.items()))
    example = f"The column {column} is the price of {item}."
    show(printable(f"Wrote {output}. {columns.legend} {example}"))


def _check(output: Path | None, inputs: list[Path], format_name: str) -> None:
    suffix = output.suffix.lower() if output else ""
    if suffix == ".xlsx" or (suffix in (".csv", ".tsv") and format_name == "stackelberg"):
        raise InputError(f"{output}: the format {format_name} is not such a table; see --format")
    check_output(output, inputs)


def _write(game: Game, output: Path | None, format_name: str) -> None:
    if output:
        stackelberg.write(game, output, format_name)
    else:
        show(stackelberg.dumps(game, format_name), newline=False)
