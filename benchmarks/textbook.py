"""The baseline: the MILP that a user would otherwise write, on HiGHS as it comes.

python benchmarks/textbook.py INSTANCE --time-limit 10 --output result.json
"""

import argparse
import time
from typing import Any

import highspy
import numpy as np
from scipy import sparse

import stackelberg
from stackelberg import Game, Result, ShortestPath
from textbook_program import Program


def program_of(game: Game) -> Program:
    trips = [trip for trip in game.followers if isinstance(trip, ShortestPath)]
    if not trips:
        import textbook_highway

        return textbook_highway.build(game)
    network = trips[0].network
    if len(trips) < len(game.followers) or not network.directed or any(x.budget for x in trips):
        raise SystemExit("the textbook model needs trips without budgets on a directed network")
    import textbook_tolls

    return textbook_tolls.build(network, trips)


def loaded(program: Program) -> Any:
    model: Any = highspy.HighsLp()
    model.num_row_, model.num_col_ = program.matrix.shape
    model.sense_, model.col_cost_ = highspy.ObjSense.kMaximize, program.gains
    model.col_lower_, model.col_upper_ = program.column_limits
    model.row_lower_, model.row_upper_ = program.row_limits
    model.integrality_ = [highspy.HighsVarType(int(flag)) for flag in program.binary]
    stored, packed = model.a_matrix_, sparse.csc_array(program.matrix)
    stored.start_, stored.index_, stored.value_ = packed.indptr, packed.indices, packed.data
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(model)
    return highs


def solve(game: Game, time_limit: float) -> Result:
    """The revenue is evaluated, with the prices shaved so that HiGHS's tolerances lose no tie."""
    began, program = time.monotonic(), program_of(game)
    highs = loaded(program)
    highs.setOptionValue("time_limit", max(0.0, time_limit - (time.monotonic() - began)))
    highs.run()
    info, seconds = highs.getInfo(), time.monotonic() - began
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Result("textbook", 0, seconds, "unknown", "time-limit")
    prices = np.maximum(0.0, highs.getSolution().col_value[: len(program.items)]) * (1 - 1e-6)
    earned = stackelberg.evaluate(game, dict(zip(program.items, prices.tolist(), strict=True)))
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Result(
        "textbook",
        0,
        seconds,
        "optimal" if proven else "feasible",
        "proof" if proven else "time-limit",
        revenue=earned.revenue,
        bound=info.mip_dual_bound if np.isfinite(info.mip_dual_bound) else None,
        prices=earned.prices,
        followers=earned.followers,
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Solve a game with its textbook MILP.")
    parser.add_argument("instance")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--output", required=True)
    parser.add_argument("--seed", help="ignored: HiGHS keeps its own")
    arguments = parser.parse_args()
    solve(stackelberg.read(arguments.instance), arguments.time_limit).save(arguments.output)
