"""The arguments that several commands share."""

import codecs
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from stackelberg import InputError, check_writable, table_files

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
Backend = Annotated[
    str, typer.Option(metavar="NAME", help="The MILP solver: highs, scip or gurobi.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Use the workers of this Dask scheduler.")
]
Quiet = Annotated[bool, typer.Option("--quiet", help="Show no progress.")]


def parse_options(pairs: Iterable[str] | None, flag: str = "--option") -> dict[str, str]:
    options: dict[str, str] = {}
    for pair in pairs or ():
        key, equals, value = (part.strip() for part in pair.partition("="))
        if not (key and equals):
            raise InputError(f"{flag} takes KEY=VALUE, not {pair!r}")
        options[key] = value
    return options


def check_output(output: Path | None, inputs: Iterable[Path | None] = ()) -> None:
    """Refuse, before any work is done, an output that cannot be written or would destroy input."""
    if output is None:
        return
    check_writable(output)
    given = [path for path in inputs if path is not None]
    if output.is_file() and any(path.is_file() and path.samefile(output) for path in given):
        raise InputError(f"{output}: this is an input; name another file for the output")
    in_folder = any(path.is_dir() and path.samefile(output.parent) for path in given)
    if in_folder and output.is_file() and not _is_ours(output):
        raise InputError(
            f"{output}: this may be part of the input; name another file for the output"
        )


def _is_ours(path: Path) -> bool:
    """Whether it begins as a result, a price list or a report of ours does."""
    with suppress(OSError), path.open("rb") as file:
        start = file.read(100).replace(b"\t", b",").removeprefix(codecs.BOM_UTF8)
        ours = b"item,price,demand,revenue", b"follower,items,served,paid", b"<!doctype html>"
        return b"stackelberg-result" in start or start.startswith(ours)
    return False


def check_outputs(outputs: Iterable[Path] | None, inputs: Iterable[Path | None]) -> None:
    """For outputs that may be tables, of which a CSV file has a second one beside it."""
    inputs = list(inputs)
    outputs = list(outputs or ())
    for output in outputs:
        if output.suffix.lower() in (".xls", ".ods", ".html"):
            raise InputError(f"{output}: name a .json, .csv, .tsv or .xlsx file")
        for file in table_files(output) or [output]:
            check_output(file, inputs)
            if file == output:
                continue
            is_an_output = any(file.resolve() == other.resolve() for other in outputs)
            if is_an_output or (file.is_file() and not _is_ours(file)):
                raise InputError(
                    f"{file}: the list of buyers would replace this; name another file"
                )
