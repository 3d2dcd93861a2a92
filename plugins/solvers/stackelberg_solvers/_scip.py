"""Solve a program with SCIP."""

import math
from typing import Any

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_STAGE

from stackelberg.milp import Monitor, Program, Solution

_SOUND = ("optimal", "timelimit", "nodelimit", "userinterrupt")
_EVENTS = (
    SCIP_EVENTTYPE.BESTSOLFOUND,
    SCIP_EVENTTYPE.NODESOLVED,
    SCIP_EVENTTYPE.LPSOLVED,
    SCIP_EVENTTYPE.PRESOLVEROUND,
)


def maximise(program: Program, seconds: float, monitor: Monitor, nodes: int | None) -> Solution:
    model = pyscipopt.Model()
    model.hideOutput()
    limits = {"limits/time": min(seconds, 1e20), "limits/nodes": nodes or -1}
    model.setParams({"misc/catchctrlc": False, **limits})
    x = _build(model, program, monitor)
    if x is None:
        return Solution(None, -math.inf, math.inf)
    if (start := monitor.suggest()) and start.values is not None:
        known = model.createSol()
        for column, value in zip(x, start.values.tolist(), strict=True):
            model.setSolVal(known, column, value)
        model.addSol(known)
    errors: list[BaseException] = []

    def callback(_: object, event: Any) -> None:
        try:
            if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
                monitor.on_solution(_best(model, x, math.inf))
            elif model.getStage() == SCIP_STAGE.SOLVING:
                monitor.on_bound(_bound(model))
        except BaseException as error:  # It cannot unwind through the solver.
            errors.append(error)
        if (errors or monitor.stopped()) and model.getStage() != SCIP_STAGE.INITSOLVE:
            model.interruptSolve()

    model.attachEventHandlerCallback(callback, _EVENTS)
    model.optimizeNogil()
    if errors:
        raise errors[0]
    bound = _bound(model) if model.getStatus() in _SOUND else math.inf
    return _best(model, x, bound) if model.getNSols() else Solution(None, -math.inf, bound)


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return math.inf if model.isInfinity(abs(bound)) else bound


def _best(model: Any, x: list[Any], bound: float) -> Solution:
    best = model.getBestSol()
    values = np.array([model.getSolVal(best, column) for column in x])
    return Solution(values, model.getSolObjVal(best), bound)


def _build(model: Any, program: Program, monitor: Monitor) -> list[Any] | None:
    """None if the monitor stops it first, since a large model takes seconds."""

    def limit(value: float) -> float | None:
        return value if math.isfinite(value) else None

    columns = zip(program.integer, program.lower, program.upper, program.gain, strict=True)
    x = [model.addVar("", "CI"[int(a)], limit(b), limit(c), gain) for a, b, c, gain in columns]
    model.setMaximize()
    matrix, starts = program.matrix, program.matrix.indptr.tolist()
    for row, (lower, upper) in enumerate(zip(program.row_lower, program.row_upper, strict=True)):
        if row % 1_000 == 0 and monitor.stopped():
            return None
        entries = slice(starts[row], starts[row + 1])
        pairs = zip(matrix.indices[entries].tolist(), matrix.data[entries].tolist(), strict=True)
        if math.isfinite(lower) or math.isfinite(upper):
            total = pyscipopt.quicksum(value * x[column] for column, value in pairs)
            model.addCons(pyscipopt.ExprCons(total, limit(lower), limit(upper)))
    return x
