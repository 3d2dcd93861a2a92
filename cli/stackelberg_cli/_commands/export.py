"""Write a game's mixed-integer linear program to a file: the command `export`."""

from pathlib import Path
from typing import Annotated

import typer

from stackelberg_cli._arguments import Inputs
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import printable
from stackelberg_cli._files.output_checks import check_output
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._files.traffic import refuse_under_congestion


@reads_a_game
def export(
    reading: Reading,
    inputs: Inputs,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="An .mps or .lp file.", readable=False)
    ],
) -> None:
    """Write a game's MILP, for any solver.

    An .lp file maximises the revenue or the profit, and an .mps file minimises minus that.
    """
    from stackelberg import milp  # Imported late, to save start-up time.

    check_output(output, inputs)
    game = reading.read_game(inputs)
    refuse_under_congestion(game, "export")
    price_columns = milp.export(game, output)
    item, column = next(iter(price_columns.items()))
    example = f"The column {column} is the price of {item}."
    show(printable(f"Wrote {output}. {price_columns.legend} {example}"))
