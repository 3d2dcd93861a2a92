"""The proof of `value-function` by itself, as a leader."""

from stackelberg_combinatorial._exact.value_function.leaders import ValueFunction
from stackelberg_combinatorial._exact.value_function.proof import prove_by_rows
from switches import searches_off


class RowsAlone:
    """The proof with no search beside it and no other proof after it, which could hide a fault."""

    name = "rows-alone"
    honours = ValueFunction.honours

    def price(self, run):
        with searches_off():
            prove_by_rows(run, None)
