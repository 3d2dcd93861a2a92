"""Solve a program with Gurobi, on one core."""

import math
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from stackelberg import LeaderError
from stackelberg.milp import Monitor, Program, Solution
from stackelberg.tolerances import SOLVER

_SOUND = (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.NODE_LIMIT, GRB.INTERRUPTED)


def maximise(program: Program, seconds: float, monitor: Monitor, nodes: int | None) -> Solution:
    """Solve the program, or raise a `LeaderError` that says why Gurobi would not."""
    try:
        return _solve(program, seconds, monitor, nodes)
    except gurobipy.GurobiError as error:
        raise LeaderError(f"the backend gurobi failed: {_cause(error, program)}") from error


def _cause(error: Any, program: Program) -> str:
    """Describe an error by its number, since Gurobi may leave its message empty."""
    if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
        rows, columns = program.matrix.shape
        return (
            f"a model of {columns:,} variables and {rows:,} constraints is over the size limit of "
            "this Gurobi licence (2,000 of each for the one from pip); use a full licence, or "
            "another backend"
        )
    if error.errno == GRB.Error.NO_LICENSE:
        return f"Gurobi has no valid licence: {error.message}"
    return f"Gurobi error {error.errno}: {error.message}"


def _solve(program: Program, seconds: float, monitor: Monitor, nodes: int | None) -> Solution:
    limits = {"TimeLimit": seconds, "NodeLimit": nodes or math.inf}
    settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "IntFeasTol": SOLVER, **limits}
    # Presolve can cut off the optimum, where one follower is thousands of times richer than others.
    settings["Presolve"] = 0
    errors: list[BaseException] = []
    with gurobipy.Env(params=settings) as environment, gurobipy.Model(env=environment) as model:
        x = _build(model, program)
        if (start := monitor.suggest()) and start.values is not None:
            x.Start = start.values

        def callback(_: object, where: int) -> None:
            try:
                _relay(model, x, where, monitor)
            except BaseException as error:  # It cannot unwind through the solver.
                errors.append(error)
                model.terminate()

        model.optimize(callback)
        if errors:
            raise errors[0]
        bound = _finite(model.ObjBound) if model.Status in _SOUND else math.inf
        if not model.SolCount:
            return Solution(None, -math.inf, bound)
        return Solution(np.array(x.X), model.ObjVal, bound)


def _finite(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else math.inf


def _build(model: Any, program: Program) -> Any:
    kinds = np.where(program.integer, GRB.INTEGER, GRB.CONTINUOUS)
    x = model.addMVar(len(kinds), program.lower, program.upper, program.gain, kinds)
    model.ModelSense, equal = GRB.MAXIMIZE, program.row_lower == program.row_upper
    for sense, limit, rows in (
        ("=", program.row_upper, equal),
        ("<", program.row_upper, ~equal & (program.row_upper < math.inf)),
        (">", program.row_lower, ~equal & (program.row_lower > -math.inf)),
    ):
        if rows.any():
            model.addMConstr(program.matrix[rows], x, sense, limit[rows])
    return x


def _relay(model: Any, x: Any, where: int, monitor: Monitor) -> None:
    if where == GRB.Callback.MIP:
        monitor.on_bound(_finite(model.cbGet(GRB.Callback.MIP_OBJBND)))
    elif where == GRB.Callback.MIPSOL:
        objective = model.cbGet(GRB.Callback.MIPSOL_OBJ)
        monitor.on_solution(Solution(np.array(model.cbGetSolution(x)), objective, math.inf))
    elif where == GRB.Callback.MIPNODE and (found := monitor.suggest()):
        model.cbSetSolution(x, found.values)
    if monitor.stopped():
        model.terminate()
