"""Linear and mixed-integer programs on HiGHS, and a driver that proves a game with one."""

from stackelberg._lp.interface import Monitor, Program, Solution, Until
from stackelberg._lp.model import Model, Term
from stackelberg._solving.milp.export import export
from stackelberg._solving.milp.proof import Exportable, Formulation, prove
from stackelberg._solving.milp.rules import hold_to_rules
from stackelberg._solving.milp.scale import Scale, payment_limits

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
    "hold_to_rules",
    "payment_limits",
    "prove",
]
