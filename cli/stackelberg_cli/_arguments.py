"""The arguments that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

import typer

from stackelberg import InputError, check_writable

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

_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx"}


def parse_options(pairs: Iterable[str] | None) -> dict[str, str]:
    options: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(f"--option takes KEY=VALUE, not {pair!r}")
        options[key] = value
    return options


def check_output(output: Path | None, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or would destroy input."""
    if output is None:
        return
    check_writable(output)
    if output.suffix.lower() in _TABLE_SUFFIXES:
        raise InputError(f"{output}: cannot write a table; name a .json file")
    if output.is_file() and any(path.is_file() and path.samefile(output) for path in inputs):
        raise InputError(f"{output}: this is the input; name another file for the output")
