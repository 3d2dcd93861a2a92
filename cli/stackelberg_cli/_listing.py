"""The commands `leaders` and `plugins`, which list what is installed."""

from pathlib import Path
from typing import Annotated

import typer

from stackelberg import Game, Leader
from stackelberg import plugins as registry
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._streams import show
from stackelberg_cli._text import printable, table


@reads_a_game
def leaders(
    reading: Reading,
    inputs: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[INPUT...]", help="A game, to see which apply.", readable=False),
    ] = None,
) -> None:
    """List the pricing strategies and their options."""
    known = registry.leaders()
    if inputs:
        game = reading.game(inputs)
        rows = [(name, *_verdict(leader, game)) for name, leader in known.items()]
        show(table([("Leader", "Applies", "Guarantee, or why not"), *rows], "<<<"))
    else:
        show("\n\n".join(map(described, known.values())))


def _verdict(leader: Leader, game: Game) -> tuple[str, str]:
    if reason := registry.objection(leader, game):
        return "no", reason
    factor = registry.guarantee(leader, game)
    if factor is None:
        return "yes", ""
    share = "optimal" if factor == 1 else f"the optimum is at most {factor:.4g} times its revenue"
    return "yes", f"{share}, if it runs to its end"


def described(thing: Leader | registry.Generator) -> str:
    """The name, summary, citation and options of a leader or generator."""
    lines = [f"{thing.name}: {getattr(thing, 'summary', '')}".removesuffix(": ")]
    if citation := getattr(thing, "citation", ""):
        lines.append(f"  From {citation}")
    options = [
        (f"  --option {option.name}={_as_typed(option.default)}", option.help)
        for option in registry.options_of(thing)
    ]
    return "\n".join([*map(printable, lines), *([table(options, "<<")] if options else [])])


def _as_typed(value: object) -> str:
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def plugins() -> None:
    """List the installed plugins and what each provides."""
    for plugin in registry.installed():
        show(f"{plugin.name} ({plugin.distribution} {plugin.version})")
        if plugin.error:
            show(f"  skipped: {printable(plugin.error)}")
        for group in (
            "leaders",
            "problems",
            "followers",
            "formats",
            "generators",
            "pictures",
            "backends",
        ):
            if names := getattr(plugin, group):
                show(f"  {group}: {', '.join(names)}")
