"""The `report` command."""

import math
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import Game, InputError, Result, Rules, Run, plots, plugins
from stackelberg_cli._arguments import Inputs, check_output
from stackelberg_cli._checking import ResultFile, game_and_result, require_verified
from stackelberg_cli._reading import Reading, reads_a_game
from stackelberg_cli._streams import show
from stackelberg_cli._text import printable

_SINGLE_PRICE_SECONDS = 18.0
_TRIALS = 40


@reads_a_game
def report(
    reading: Reading,
    inputs: Inputs,
    result: ResultFile,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The page to write.", readable=False)
    ] = Path("report.html"),
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's heading.")] = None,
) -> None:
    """Check a result, and write one HTML page with its figures and plots."""
    if output.suffix.lower() not in (".html", ".htm", ""):
        raise InputError(f"{output}: a report is a web page; name an .html file")
    check_output(output, [*inputs, result])
    with plugins.needing("plot", "a report"):
        import matplotlib  # noqa: F401
    game, claimed = game_and_result(reading, inputs, result)
    require_verified(game, claimed, result)
    if claimed.revenue is None:
        raise InputError(f"{result}: it has no prices to report, as the game is {claimed.status}")
    heading = title or f"Prices for {inputs[0].resolve().stem}"
    page = plots.report(game, claimed, title=heading, single_price=_single_price(game))
    plugins.replace_file(output, page)
    show(printable(f"Wrote {output}."))


def _single_price(game: Game) -> Result | None:
    """Under rules the best one is not known, so it is the best of some that are tried."""
    if not game.rules.names:
        return stackelberg.solve(game, "single-price", time_limit=_SINGLE_PRICE_SECONDS)
    found = stackelberg.solve(game, _SomeSinglePrices(), time_limit=_SINGLE_PRICE_SECONDS / 2)
    alike = len(set(found.prices.values())) == 1
    return attrs.evolve(found, stopped="time-limit") if alike else None


class _SomeSinglePrices:
    name = "some single prices"
    honours = tuple(attrs.fields_dict(Rules))

    def price(self, run: Run) -> None:
        game, margins = run.game, sorted(set(run.margins), reverse=True)
        lowest = max(map(game.rules.lowest, game.items))
        highest = min(margins[0], *map(game.rules.highest, game.items))
        spread = [highest * math.exp(-step / 8) for step in range(_TRIALS)]
        trials = [*spread[::4], *margins[:: 1 + len(margins) // _TRIALS], *spread]
        for price in dict.fromkeys(max(lowest, min(highest, x)) for x in trials):
            if not run.stopped():
                run.offer(game.fit(dict.fromkeys(game.items, price)))
