"""Write a page of figures and plots for a saved result: the command `report`.

The page compares the result with the best single price for all items, which is found here.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import attrs
import typer

import stackelberg
from stackelberg import (
    Evaluation,
    Game,
    InputError,
    Inspection,
    Result,
    Rules,
    Run,
    UnprovenResponseError,
    plugins,
)
from stackelberg_cli._arguments import Inputs, ResultFile
from stackelberg_cli._commands.verify import read_verified
from stackelberg_cli._console.streams import show
from stackelberg_cli._console.text import printable
from stackelberg_cli._files.output_checks import check_output
from stackelberg_cli._files.reading import Reading, reads_a_game
from stackelberg_cli._flags import flag_for
from stackelberg_cli._objectives import is_minimised

_REMEDIES = (
    "leader",
    "max_change",
    "offer_all",
    "sample",
    "seed",
    "shave",
    "start",
    "tick",
    "time_limit",
    "uncertainty",
)
"""The Python names in the page's remedies that have a flag of the same name."""

# The time limits for the single price, without rules and with them.
_SINGLE_PRICE_SECONDS = 18.0
_SAMPLING_SECONDS = 9.0

_SAMPLES = 40
"""How many single prices `_SampledSinglePrice` takes from each of its two sources, at most."""

_GRID_STEP = 1 / 8
"""The step of its grid, in the logarithm of the price. The grid spans a factor of about 130."""

_COARSE_STRIDE = 4
"""The grid is first tried at this stride, so that a run that is cut short has seen its range."""

_NEAR_FACTOR = 1.25
"""A grid across given prices reaches this far beyond them, as the best may lie just outside."""

_TOLL_DIVISORS = (1, 3, 9, 27, 81)
"""`_SingleToll` first tries its highest toll over each of these. The best is often far below it."""

_TOLL_FACTORS = (1.7, 1.3, 1.14, 1.07)
"""It then tries the best so far times and over each of these, which about halve the step."""


@reads_a_game
def report(
    reading: Reading,
    inputs: Inputs,
    result: ResultFile,
    output: Annotated[
        Path, typer.Option(metavar="FILE", help="The page to write.", readable=False)
    ] = Path("report.html"),
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The page's heading.")] = None,
    today: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Today's prices, to compare with."),
    ] = None,
    currency: Annotated[
        str | None, typer.Option(metavar="TEXT", help="The sign or the code of the money.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="TEXT", help="What a demand counts, such as trips.")
    ] = None,
) -> None:
    """Check a result, and write one HTML page that puts its prices to a meeting."""
    from stackelberg import plots  # Imported late, to save start-up time.

    if output.suffix.lower() not in (".html", ".htm", ""):
        raise InputError(f"{output}: a report is a web page; name an .html file")
    check_output(output, [*inputs, result, *filter(None, [today])])
    with plugins.needing("plot", "a report"):
        import matplotlib  # noqa: F401  # If it is missing, say so before any work.
    inspection, verified = read_verified(reading, inputs, result)
    game = inspection.game
    if verified.revenue is None:
        raise InputError(f"{result}: it has no prices to report, as the game is {verified.status}")
    if today:
        game = _with_todays_prices(game, reading.read_prices(today, game))
    page = plots.report(
        game,
        verified,
        title=title or f"Prices for {inputs[0].resolve().stem}",
        single_price=_best_single_price(game, verified),
        currency=_currency_of(inspection) if currency is None else currency,
        unit=unit,
    )
    plugins.replace_file(output, _with_flags(page))
    show(printable(f"Wrote {output}."))


def _currency_of(inspection: Inspection) -> str | None:
    """Return the sign or the code that the game's amounts were written with, if there is one."""
    parts = [part for part in inspection.parts if part.left_out is None]
    currencies = {currency for part in parts for currency in part.currencies}
    return currencies.pop() if len(currencies) == 1 else None


def _with_flags(page: str) -> str:
    """Return the page with a flag for each Python name that its remedies set as code."""
    flags = {name: flag_for(name) for name in _REMEDIES} | {"current_price": "--today"}
    for name, flag in flags.items():
        page = page.replace(f"<code>{name}</code>", f"<code>{flag}</code>")
    return page


def _with_todays_prices(game: Game, prices: Mapping[str, float | None]) -> Game:
    """Return the game with these prices to compare with. Its rules must stay as they were."""
    if game.rules.max_change is not None:
        raise InputError(
            "--today cannot replace the current_price from which --max-change was measured"
        )
    offered = {item: price for item, price in prices.items() if price is not None}
    if not offered:
        raise InputError("--today gives no item a price")
    return game.with_rules(current_price=offered)


def _best_single_price(game: Game, proposed: Result) -> Result | None:
    """Return the result of the best price for all items alike, or None if the rules allow none.

    Under rules, with unit costs, or where followers buy quantities, the best one is not known, so
    it is the best of a sample. A proposal that is itself one price needs no such comparison.
    """
    if len(set(proposed.prices.values())) <= 1:
        return None
    if game.rules.max_change is None:
        game = game.with_rules(current_price=None)  # Or the solve would evaluate them once more.
    near = list(filter(None, proposed.prices.values()))
    leader: _SampledSinglePrice
    if proposed.equilibrium_gap is not None:
        if not near:
            return None
        leader = _SingleToll(game, near)
    elif any(map(plugins.buys_quantities, game.followers)):
        leader = _SampledSinglePrice(game, near)
    elif set(game.rules.names) <= {"rival_price"}:
        return stackelberg.solve(game, "single-price", time_limit=_SINGLE_PRICE_SECONDS)
    else:
        leader = _SampledSinglePrice(game)
    sampled = stackelberg.solve(game, leader, time_limit=_SAMPLING_SECONDS)
    if len(set(sampled.prices.values())) != 1:  # The rules have kept the prices apart.
        return None
    # Marked as cut short, so that the page does not claim it to be the very best.
    return attrs.evolve(sampled, stopped="time-limit")


class _SampledSinglePrice:
    """A leader that tries a sample of prices for all items alike, under any rules.

    The sample has two sources: a geometric grid down from the highest price that could sell, and
    the followers' payment limits, each the most that some follower can pay. Followers who buy
    quantities have no such limit for one unit, so they get a finer grid across the prices `near`.

    Args:
        game: The game as the user stated it. Under profit a run has markups in place of prices,
            and one markup for all items is not one price.
        near: Prices above zero, such as the proposed ones, to search around.
    """

    name = "some single prices"
    honours = tuple(attrs.fields_dict(Rules))
    takes_quantities = True

    def __init__(self, game: Game, near: Sequence[float] = ()) -> None:
        self._game = game
        self._near = near
        self._lowest = max(map(game.rules.lowest, game.items))
        self._highest = min(map(game.rules.highest, game.items))
        self._costs = dict.fromkeys(game.items, 0.0)
        if game.objective == "profit":
            self._costs |= game.rules.unit_cost

    def price(self, run: Run) -> None:
        for price in dict.fromkeys(self._sample(run)):  # Each price once, in order.
            if run.stopped():
                return
            self._offer(run, price)

    def _offer(self, run: Run, price: float) -> Evaluation | None:
        """Offer a price for all items, unless the rules keep their prices apart."""
        prices = self._game.fit(dict.fromkeys(self._game.items, price))
        if len(set(prices.values())) != 1:
            return None
        markups = {item: (prices[item] or 0.0) - self._costs[item] for item in prices}
        return run.offer(run.game.fit(markups))

    def _sample(self, run: Run) -> list[float]:
        """Return the prices to try, each within every item's limits."""
        sample = self._across_near() if self._near else self._by_payment_limits(run)
        return [self._within_limits(price) for price in sample]

    def _within_limits(self, price: float) -> float:
        return max(self._lowest, min(self._highest, price))

    def _by_payment_limits(self, run: Run) -> list[float]:
        costs = {min(self._costs.values()), max(self._costs.values())}
        limits = sorted({limit + cost for limit in run.margins for cost in costs}, reverse=True)
        top = min(limits[0], self._highest)
        grid = [top * math.exp(-step * _GRID_STEP) for step in range(_SAMPLES)]
        stride = 1 + len(limits) // _SAMPLES
        return [*grid[::_COARSE_STRIDE], *limits[::stride], *grid]

    def _across_near(self) -> list[float]:
        bottom = min(self._near) / _NEAR_FACTOR
        top = max(self._near) * _NEAR_FACTOR
        steps = 2 * _SAMPLES
        grid = [bottom * (top / bottom) ** (step / steps) for step in range(steps + 1)]
        return [*grid[::_COARSE_STRIDE], *grid]


class _SingleToll(_SampledSinglePrice):
    """A leader that tries at most 13 prices for all items alike, as each takes an equilibrium."""

    takes_travel_time = True

    def price(self, run: Run) -> None:
        merits: dict[float, float] = {}

        def offer(wanted: float) -> None:
            toll = self._within_limits(float(f"{wanted:.3g}"))
            if toll not in merits and not run.stopped():
                merits[toll] = -math.inf
                with suppress(UnprovenResponseError):  # The traffic may settle at other tolls.
                    merits[toll] = _merit(self._offer(run, toll))

        top = self._within_limits(max(self._near) * _NEAR_FACTOR)
        for divisor in _TOLL_DIVISORS:
            offer(top / divisor)
        for factor in _TOLL_FACTORS:
            best = max(merits, key=merits.__getitem__, default=top)
            offer(best * factor)
            offer(best / factor)


def _merit(evaluation: Evaluation | None) -> float:
    """Return a number that is the higher, the better some prices serve the objective."""
    if evaluation is None or evaluation.violation:
        return -math.inf
    value = evaluation.objective_value
    return -value if is_minimised(evaluation.objective) else value
