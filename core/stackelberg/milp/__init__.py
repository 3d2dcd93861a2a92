"""Linear and mixed-integer programs on HiGHS, and a driver that proves a game with one."""

from stackelberg.milp._model import Model, Monitor, Solution, Term
from stackelberg.milp._proof import Formulation, Until, prove

__all__ = ["Formulation", "Model", "Monitor", "Solution", "Term", "Until", "prove"]
