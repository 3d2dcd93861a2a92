"""Write a game's MILP to a file, for any solver."""

import math
import os
import re
import tempfile
import threading
from pathlib import Path
from typing import Any

import highspy
import numpy as np

from stackelberg import _registry
from stackelberg._errors import InputError, LeaderError, blamed
from stackelberg._files.atomic import replace_file
from stackelberg._game import Game
from stackelberg._leader import objection
from stackelberg._margins import Unsolvable, margins_of
from stackelberg._run import Contest, Run
from stackelberg._standing import Standing
from stackelberg.milp._model import Program
from stackelberg.milp._proof import Exportable


def export(game: Game, path: str | os.PathLike[str]) -> dict[str, str]:
    """Write the MILP to an .mps or .lp file, and return the name of each item's price column.

    It maximises the revenue, and its prices are in the game's own money.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".mps", ".lp"):
        raise InputError(f"{path}: name an .mps or an .lp file")
    formulation = _formulation_of(game)
    program, (items, columns, money) = formulation.model.program(), formulation.prices
    unit, names = np.ones(len(program.gain)), [f"x{at}" for at in range(len(program.gain))]
    unit[columns] = money
    for number, (item, column) in enumerate(zip(items, columns, strict=True), start=1):
        names[column] = f"price{number}_{re.sub('[^A-Za-z0-9]', '_', item)[:100]}"
    offset = formulation.bound(0.0)
    scaled = program._replace(
        gain=program.gain * (formulation.bound(1.0) - offset) / unit,
        lower=program.lower * unit,
        upper=program.upper * unit,
        matrix=program.matrix.multiply(1 / unit).tocsr(),
    )
    replace_file(path, _written(scaled, offset, names, suffix))
    return {item: names[column] for item, column in zip(items, columns, strict=True)}


def _formulation_of(game: Game) -> Exportable:
    margins = margins_of(game)
    if isinstance(margins, Unsolvable):
        raise InputError(f"the game is {margins.status}: {margins.message}")
    if not margins.bound:
        raise InputError("no prices earn anything, so there is no model")
    willing: list[Any] = [
        x
        for x in _registry.leaders().values()
        if hasattr(x, "formulate") and not objection(x, game)
    ]
    if not willing:
        raise InputError("no installed leader has a MILP for this game")
    leader = willing[-1]  # The generic one comes first, and a family's own is stronger.
    contest = Contest(game, Standing(0.0), margins.per_unit, threading.Event(), margins.witness)
    with blamed(f"leader {leader.name!r}", LeaderError):
        formulation: Exportable | None = leader.formulate(
            Run(contest, leader.name, (0,), 1, math.inf)
        )
    if formulation is None:
        raise InputError("the game is too large for a MILP, or some follower has too many options")
    return formulation


def _written(program: Program, offset: float, names: list[str], suffix: str) -> bytes:
    model: Any = highspy.HighsLp()
    model.num_row_, model.num_col_ = program.matrix.shape
    model.sense_, model.offset_, model.col_cost_ = highspy.ObjSense.kMaximize, offset, program.gain
    model.col_lower_, model.col_upper_, model.col_names_ = program.lower, program.upper, names
    model.row_lower_, model.row_upper_ = program.row_lower, program.row_upper
    model.row_names_ = [f"r{at}" for at in range(model.num_row_)]
    model.integrality_ = [highspy.HighsVarType(int(flag)) for flag in program.integer]
    stored, packed = model.a_matrix_, program.matrix.tocsc()
    stored.start_, stored.index_, stored.value_ = packed.indptr, packed.indices, packed.data
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("small_matrix_value", 1e-12)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, f"model{suffix}")
        sound = highs.passModel(model) == highspy.HighsStatus.kOk
        if not sound or highs.writeModel(str(file)) == highspy.HighsStatus.kError:
            raise InputError(
                "the game's numbers are too large or too small to export; rescale them"
            )
        return file.read_bytes()
