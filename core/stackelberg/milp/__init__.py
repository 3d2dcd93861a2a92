"""Linear and mixed-integer programs on HiGHS, and a driver that proves a game with one."""

from stackelberg.milp._export import export
from stackelberg.milp._model import Model, Monitor, Program, Solution, Term
from stackelberg.milp._proof import Exportable, Formulation, Until, prove
from stackelberg.milp._scale import Scale, payment_limits

__all__ = [
    "Exportable",
    "Formulation",
    "Model",
    "Monitor",
    "Program",
    "Scale",
    "Solution",
    "Term",
    "Until",
    "export",
    "payment_limits",
    "prove",
]
