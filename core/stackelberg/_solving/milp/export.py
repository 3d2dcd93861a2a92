"""Write a game's MILP to a file, for any solver."""

import logging
import math
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from stackelberg._base.atomic_files import replace_file
from stackelberg._base.errors import InputError, LeaderError, blamed
from stackelberg._evaluation.objective import counted_costs
from stackelberg._evaluation.payment_bounds import Unsolvable
from stackelberg._evaluation.translation import translated
from stackelberg._lp.model import FINEST_STEP
from stackelberg._lp.writers import LONGEST_NAME, lp_lines, mps_lines
from stackelberg._model.game import Game
from stackelberg._model.rules import Rules
from stackelberg._registry import lookup
from stackelberg._solving.context import SolveContext
from stackelberg._solving.incumbent import Incumbent
from stackelberg._solving.milp.money import in_money
from stackelberg._solving.milp.proof import Exportable
from stackelberg._solving.objections import objection
from stackelberg._solving.run import LeaderRun

_LOG = logging.getLogger("stackelberg")


class PriceColumns(dict[str, str]):
    """The name of each item's price column in an exported file, and how to read a solution."""

    price_unit: float
    """A price column's value times this is the price in the game's money."""

    revenue_unit: float
    """The objective's value times this is the revenue, or the profit. It is negative for .mps."""

    legend: str
    """The same in a sentence, as in the file's header."""


def export(game: Game, path: str | os.PathLike[str]) -> PriceColumns:
    """Write a game's MILP to an .lp or .mps file, for any solver.

    The model is that of the most specialised leader that has an exact one for the game.

    An .lp file maximises the revenue. An .mps file minimises minus the revenue, because not every
    solver reads a sense from that format. Where the game's objective is profit, that takes the
    place of revenue.

    Prices and revenue are in the game's own money, unless solvers would misread numbers of that
    size. Then the unit is a power of ten, which a warning and the file's header state. They also
    say if the model is only a relaxation of the game.

    Args:
        game: The game.
        path: The file, whose suffix picks the format. An existing one is replaced atomically.

    Returns:
        A dict from items to names of columns. Multiply a solution's price columns by its attribute
        `price_unit`, and the objective by its `revenue_unit`, to get prices and revenue in the
        game's money from any file.

    Raises:
        InputError: The game has no optimum or earns nothing, no leader has a MILP for it, or the
            file has another suffix or cannot be written.
        LeaderError: A leader crashed while it built its model.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise InputError(f"{path}: name an .mps or an .lp file")
    formulation = _formulation_of(game)
    items, _, _ = formulation.prices
    costs = counted_costs(game)
    program, prices, price_unit, revenue_unit = in_money(
        formulation, [costs.get(item, 0.0) for item in items]
    )

    columns = PriceColumns()
    for number, item in enumerate(items, start=1):
        columns[item] = f"price{number}_{re.sub('[^A-Za-z0-9]', '_', item)}"[:LONGEST_NAME]
    columns.price_unit = price_unit
    columns.revenue_unit = revenue_unit if suffix == ".lp" else -revenue_unit
    columns.legend = _legend(columns, game.objective)
    names = [f"x{column}" for column in range(len(program.gain))]
    for column, name in zip(prices, columns.values(), strict=True):
        names[column] = name

    relaxations = list(_relaxations(formulation, game.rules))
    header = ["The MILP of a Stackelberg pricing game.", columns.legend, *relaxations]
    write = lp_lines if suffix == ".lp" else mps_lines
    replace_file(path, "".join(f"{line}\n" for line in write(program, names, header)))
    if price_unit != 1 or revenue_unit != 1:
        _LOG.warning(
            "%s: solvers would misread amounts of this size, so the file has other units. %s",
            path,
            columns.legend,
        )
    for relaxation in relaxations:
        _LOG.warning("%s: %s", path, relaxation)
    return columns


def _legend(columns: PriceColumns, objective: str) -> str:
    """Say in a sentence what the file optimises, and in which units."""

    def unit(size: float) -> str:
        return "in the game's money" if size == 1 else f"in units of {size:g}"

    aim = (
        f"maximises {objective}" if columns.revenue_unit > 0 else f"minimises minus the {objective}"
    )
    if columns.price_unit == abs(columns.revenue_unit):
        return f"It {aim}; prices and {objective} are {unit(columns.price_unit)}."
    return (
        f"It {aim}; prices are {unit(columns.price_unit)}, "
        f"and {objective} is {unit(abs(columns.revenue_unit))}."
    )


def _is_exact(formulation: Exportable) -> bool:
    return getattr(formulation, "exact", True)


def _relaxations(formulation: Exportable, rules: Rules) -> Iterator[str]:
    """Name the parts of the game that the model does not state exactly."""
    if not _is_exact(formulation):
        yield (
            "The game's amounts are too far apart for a solver, and the model relaxes the "
            "extreme ones, so the optimum is an upper bound."
        )
    _, _, money = formulation.prices
    tick = rules._allowed.grid.tick
    too_fine = 0 < tick / money < FINEST_STEP
    if too_fine:
        yield (
            f"The tick of {tick:g} is too fine for a solver and is left out, so the optimum "
            "is an upper bound. Round the prices down to the tick."
        )
    if "envy_free" in rules.names and (too_fine or not tick):
        yield (
            "A customer who is turned away may face exactly its budget, which envy-freeness "
            "forbids, so the optimum is an upper bound."
        )


def _strength(leader: Any) -> tuple[float, str]:
    """Rank a leader's model: the more specialised, the stronger. Names settle a tie.

    A leader that states no specialisation ranks highest, as it is taken to be made for its games.
    """
    return getattr(leader, "specialisation", math.inf), leader.name


def _formulation_of(game: Game) -> Exportable:
    """Return the strongest exact model of the game, or failing that the strongest relaxed one."""
    translation = translated(game)
    if isinstance(translation, Unsolvable):
        raise InputError(f"the game is {translation.status}: {translation.message}")
    if translation.bounds.bound == 0:
        raise InputError("no prices earn anything, so there is no model")
    willing: list[Any] = [
        leader
        for leader in lookup.leaders().values()
        if hasattr(leader, "formulate") and not objection(leader, game)
    ]
    if not willing:
        raise InputError("no installed leader has a MILP for this game")
    context = SolveContext(translation, Incumbent(gap_limit=0.0))
    relaxed = None
    for leader in sorted(willing, key=_strength, reverse=True):
        run = LeaderRun(context, leader.name, seed=(0,), jobs=1, deadline=math.inf)
        with blamed(f"leader {leader.name!r}", LeaderError):
            formulation: Exportable | None = leader.formulate(run)
        if formulation and _is_exact(formulation):
            return formulation
        relaxed = relaxed or formulation
    if relaxed is None:
        raise InputError("the game is too large for a MILP, or some follower has too many options")
    return relaxed
