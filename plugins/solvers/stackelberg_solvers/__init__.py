"""SCIP and Gurobi as backends for the MILP leaders. Each needs the extra of its name."""

from typing import TYPE_CHECKING

from stackelberg.plugins import Backend, hookimpl, needing

if TYPE_CHECKING:
    from stackelberg.milp import Monitor, Program, Solution

__all__: list[str] = []


class _Scip:
    name = "scip"

    def check(self) -> None:
        with needing("scip", "the backend scip"):
            import pyscipopt  # noqa: F401

    def maximise(
        self, program: "Program", seconds: float, monitor: "Monitor", nodes: int | None
    ) -> "Solution":
        from stackelberg_solvers._scip import maximise

        return maximise(program, seconds, monitor, nodes)


class _Gurobi:
    name = "gurobi"

    def check(self) -> None:
        with needing("gurobi", "the backend gurobi"):
            import gurobipy  # noqa: F401

    def maximise(
        self, program: "Program", seconds: float, monitor: "Monitor", nodes: int | None
    ) -> "Solution":
        from stackelberg_solvers._gurobi import maximise

        return maximise(program, seconds, monitor, nodes)


@hookimpl
def stackelberg_backends() -> list[Backend]:
    return [_Scip(), _Gurobi()]
