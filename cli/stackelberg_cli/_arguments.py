"""Declare the arguments and flags that several commands share.

Typer reads a flag's name from the parameter that has one of these types, unless the type gives it.
A path has `readable=False` to switch off typer's own check, as our errors name the cause.
The flags that say how to read a game are in `_files.reading`.
"""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from stackelberg import InputError


def parse_share(text: str) -> float:
    """Parse a share, which may be written as a percentage."""
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise typer.BadParameter(f"expected a share such as 0.1 or 10%, not {text!r}") from None
    return number / 100 if text.endswith("%") else number


Inputs = Annotated[
    list[Path],
    typer.Argument(
        metavar="INPUT...",
        help="The game: files or a folder, recognised by content.",
        readable=False,
        show_default=False,
    ),
]
ResultFile = Annotated[Path, typer.Option(metavar="FILE", help="A result that `solve` saved.")]

# How to solve, or to generate.
Options = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="Set an option. May be repeated."),
]
Seed = Annotated[int, typer.Option(min=0, metavar="N", help="Seeds every random choice.")]
Gap = Annotated[float, typer.Option(metavar="G", help="Stop once the bound is within this share.")]
Jobs = Annotated[int | None, typer.Option(min=1, metavar="N", help="Cores to use.  [default: all]")]
Backend = Annotated[
    str, typer.Option(metavar="NAME", help="The MILP solver: highs, scip or gurobi.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
]

# How far to trust the data.
Sample = Annotated[
    bool, typer.Option("--sample", help="The followers are a sample: forecast for the population.")
]
Uncertainty = Annotated[
    float | None,
    typer.Option(
        metavar="SHARE",
        parser=parse_share,
        help="Each cost and value is off by about this share, 0.05 or 5%: forecast for that.",
    ),
]

# What to print or write.
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of the summary.")]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress.")]
GameOutput = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save the game here instead of printing it.", readable=False),
]
FormatName = Annotated[
    str, typer.Option("--format", metavar="NAME", help="The format to write; see `plugins`.")
]


def check_time_limit(seconds: float) -> None:
    """Raise `InputError` unless this is a time from 0 up, which may be infinite."""
    if math.isnan(seconds) or seconds < 0:
        raise InputError(f"--time-limit must be a number of seconds from 0 up, not {seconds}")


def parse_pairs(pairs: Iterable[str] | None, flag: str = "--option") -> dict[str, str]:
    """Return the KEY=VALUE pairs of a repeated flag as a dictionary. `flag` is for the error."""
    values: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = map(str.strip, pair.partition("="))
        if not (key and equals):
            raise InputError(f"{flag} takes KEY=VALUE, not {pair!r}")
        values[key] = value
    return values
