"""Linear and mixed-integer programs on HiGHS, built from arrays, with a stop that works.

A `Model` maximises, but HiGHS is given the negated objective and minimises. So objectives, bounds
and duals change sign wherever they pass between the two.
"""

import math
from collections.abc import Callable, Iterable
from typing import Any, Literal

import highspy
import numpy as np
from numpy.typing import ArrayLike

from stackelberg._lp.interface import Monitor, Program, Solution
from stackelberg.arrays import Floats, Ints

Term = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Entries of a matrix: rows, columns and coefficients, broadcast together as numpy does."""

# The leaders' own searches find far better prices than HiGHS's heuristics, so it only proves.
_PROOF_OPTIONS: dict[str, Any] = {
    "mip_rel_gap": 0.0,
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 1,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}

_TOLERANCE_OPTIONS = ("mip_feasibility_tolerance", "primal_feasibility_tolerance", "mip_abs_gap")

FINEST_STEP = 1e-3
"""A smaller step between allowed values would drown in the tolerances of HiGHS."""

_STOPPED_EARLY = {
    highspy.HighsModelStatus.kTimeLimit,
    highspy.HighsModelStatus.kInterrupt,
    highspy.HighsModelStatus.kSolutionLimit,
}


class Model:
    """A linear or mixed-integer program that maximises, solved by HiGHS.

    Rows may be added between solves, and an LP then restarts from its last basis.

    Examples:
        >>> model = Model()
        >>> x = model.add_columns([4.0, 4.0], gain=[1.0, 2.0])
        >>> model.add_rows(1, [(0, x, 1.0)], upper=5.0)  # x[0] + x[1] <= 5
        >>> model.maximise().objective
        9.0
    """

    def __init__(self) -> None:
        self._highs: Any = _new_highs()
        self._integer = False
        self._presolve = False

    @classmethod
    def from_program(cls, program: Program, *, tolerance: float | None = None) -> "Model":
        """Build the model of some arrays. This is the reverse of `program`.

        Args:
            program: The arrays.
            tolerance: How far a row may be broken, an integer be from a whole number, or the
                objective be from the best. It is absolute, and at least 1e-10. By default HiGHS
                allows up to 1e-6.

        Returns:
            The model.

        Raises:
            RuntimeError: HiGHS refuses the numbers.
        """
        model = cls()
        highs = model._highs
        if tolerance is not None:
            for option in _TOLERANCE_OPTIONS:
                _check(highs.setOptionValue(option, tolerance))
        model.add_columns(program.upper, lower=program.lower, gain=program.gain)
        model._make_integer(np.flatnonzero(program.integer))
        matrix = program.matrix
        entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        _check(highs.addRows(matrix.shape[0], program.row_lower, program.row_upper, *entries))
        return model

    @property
    def status(self) -> Literal["optimal", "infeasible", "unbounded", "open"]:
        """What the last solve proved. Of a MILP, "unbounded" says only that its relaxation is."""
        match self._highs.getModelStatus():
            case highspy.HighsModelStatus.kOptimal:
                return "optimal"
            case highspy.HighsModelStatus.kInfeasible:
                return "infeasible"
            case (
                highspy.HighsModelStatus.kUnbounded
                | highspy.HighsModelStatus.kUnboundedOrInfeasible
            ):
                return "unbounded"
        return "open"

    @property
    def columns(self) -> int:
        """The number of columns so far."""
        return int(self._highs.getNumCol())

    @property
    def nonzeros(self) -> int:
        """The number of entries in the matrix so far."""
        return int(self._highs.getNumNz())

    def add_columns(
        self,
        upper: ArrayLike,
        *,
        lower: ArrayLike = 0.0,
        gain: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Ints:
        """Add one column, or variable, for each entry of `upper`.

        Args:
            upper: The upper bound of each, which may be infinite.
            lower: The lower bound of each, or one for all.
            gain: The coefficient of each in the objective, or one for all.
            integer: Whether they must be whole numbers.

        Returns:
            The indices of the new columns.

        Raises:
            RuntimeError: HiGHS refuses the numbers.
        """
        highs = self._highs
        count = np.size(upper)
        indices = np.arange(self.columns, self.columns + count)
        gains, lowers, uppers = (_filled(part, count) for part in (gain, lower, upper))
        no_entries = 0, np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)
        _check(highs.addCols(count, -gains, lowers, uppers, *no_entries))
        if integer:
            self._make_integer(indices)
        return indices

    def add_rows(
        self,
        count: int,
        terms: Iterable[Term],
        *,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
    ) -> None:
        """Add rows, or constraints, of the form `lower <= sum of terms <= upper`.

        Args:
            count: The number of new rows.
            terms: Their entries, with the new rows numbered from 0. Coefficients that fall in one
                place are added up.
            lower: The lower limit of each row, or one for all.
            upper: The upper limit of each row, or one for all.

        Raises:
            RuntimeError: HiGHS refuses the numbers.
        """
        parts = [[np.ravel(side) for side in np.broadcast_arrays(*term)] for term in terms]
        rows, columns, values = (np.concatenate(side) for side in zip(*parts, strict=True))
        # Number the places of the matrix row by row. Sorting them gives the compressed rows.
        width = max(1, self.columns)
        places, place_of = np.unique(rows.astype(np.int64) * width + columns, return_inverse=True)
        sums = np.bincount(place_of, values, len(places))
        places = places[sums != 0]
        sums = sums[sums != 0]
        starts = np.searchsorted(places, np.arange(count) * width).astype(np.int32)
        lowers = _filled(lower, count)
        uppers = _filled(upper, count)
        indices = (places % width).astype(np.int32)
        _check(self._highs.addRows(count, lowers, uppers, len(sums), starts, indices, sums))

    def hold_to_multiples(self, columns: Ints, step: float, plus: ArrayLike = 0.0) -> None:
        """Keep some columns to whole multiples of a step, as a tick does with prices.

        Args:
            columns: Their indices.
            step: In the model's units. One below 0.001, which would drown in HiGHS's tolerances,
                leaves the columns as they are.
            plus: What each column has on top of whole steps, or one amount for all.
        """
        if step >= FINEST_STEP:
            steps = self.add_columns(np.full(len(columns), np.inf), integer=True)
            rows = np.arange(len(columns))
            terms: list[Term] = [(rows, columns, 1), (rows, steps, -step)]
            self.add_rows(len(rows), terms, lower=plus, upper=plus)

    def fixed(self, columns: ArrayLike, values: ArrayLike) -> "Model":
        """Copy the model, and hold some columns of the copy at given values.

        Args:
            columns: Their indices.
            values: The value of each, or one for all.

        Returns:
            The copy. It is solved with presolve, so use its solutions and not its bounds.
        """
        copy = Model()
        _check(copy._highs.passModel(self._highs.getLp()))
        copy._integer = self._integer
        copy._presolve = True
        indices = np.asarray(columns, np.int32)
        held = _filled(values, len(indices))
        _check(copy._highs.changeColsBounds(len(indices), indices, held, held))
        return copy

    def maximise(
        self,
        seconds: float = math.inf,
        monitor: Monitor | None = None,
        *,
        nodes: int | None = None,
        cutoff: float = -math.inf,
    ) -> Solution:
        """Solve on one core. There is no gap to stop at, but a monitor can stop the solve.

        Args:
            seconds: The time limit. HiGHS can be seconds late on a large model, which
                `stackelberg.solve` does not wait for.
            monitor: It gets each better bound and solution of a MILP, and is asked whether to stop.
            nodes: The most branch-and-bound nodes, or None for no limit.
            cutoff: A MILP is not searched for solutions below this. If it has no others, its
                `status` is "infeasible", or it ends with some solution below the cutoff. The
                bound is then true only once it is raised to the cutoff.

        Returns:
            The best solution and the best bound.

        Raises:
            Exception: Whatever the monitor raised.
        """
        highs = self._highs
        # An LP's limit is measured against all of the model's solves together.
        spent = 0.0 if self._integer else highs.getRunTime()
        highs.setOptionValue("time_limit", float(seconds + spent))
        highs.setOptionValue("mip_max_nodes", min(nodes or math.inf, highspy.kHighsIInf))
        highs.setOptionValue("objective_bound", -float(cutoff) if self._integer else math.inf)
        # HiGHS's presolve for MILPs cuts off the optimum of about one tiny game in 6,000. It is
        # kept only for copies with fixed columns, which it speeds up most and which prove nothing.
        presolve = self._presolve or not self._integer
        highs.setOptionValue("presolve", "choose" if presolve else "off")
        callbacks = _Callbacks(highs, monitor or Monitor(), self._integer)
        try:
            if highs.run() == highspy.HighsStatus.kError and not callbacks.error:
                # HiGHS refuses to run if an earlier solve in this thread used another number of
                # threads. Zero accepts that number.
                highs.setOptionValue("threads", 0)
                highs.run()
        finally:
            highs.clearCallbacks()
        if callbacks.error:
            raise callbacks.error
        return self._solution()

    def program(self) -> Program:
        """Return the model as plain arrays, for another solver."""
        from scipy.sparse import csc_array  # It is slow to load, and HiGHS does not need it.

        self._highs.ensureColwise()
        lp = self._highs.getLp()
        stored = lp.a_matrix_
        shape = lp.num_row_, lp.num_col_
        integer = np.zeros(self.columns, bool)  # HiGHS keeps no list for a pure LP.
        integer[: len(lp.integrality_)] = [bool(kind.value) for kind in lp.integrality_]
        return Program(
            gain=-np.array(lp.col_cost_),
            lower=np.array(lp.col_lower_),
            upper=np.array(lp.col_upper_),
            integer=integer,
            matrix=csc_array((stored.value_, stored.index_, stored.start_), shape).tocsr(),
            row_lower=np.array(lp.row_lower_),
            row_upper=np.array(lp.row_upper_),
        )

    def duals(self) -> Floats:
        """Return each row's dual value in the LP just solved: the gain per unit of its limit."""
        return -np.array(self._highs.getSolution().row_dual, np.float64)

    def _make_integer(self, columns: Ints) -> None:
        if count := len(columns):
            kinds = np.ones(count, np.uint8)
            _check(self._highs.changeColsIntegrality(count, columns.astype(np.int32), kinds))
            self._integer = True

    def _solution(self) -> Solution:
        """Read the solution and the bound. A bound is taken only from a solve that ended well."""
        info = self._highs.getInfo()
        status = self._highs.getModelStatus()
        optimal = status == highspy.HighsModelStatus.kOptimal
        bound = math.inf
        if self._integer and (optimal or status in _STOPPED_EARLY):
            bound = -info.mip_dual_bound
        elif optimal:
            bound = -info.objective_function_value
        if info.primal_solution_status == highspy.kSolutionStatusFeasible:
            values = np.array(self._highs.getSolution().col_value)
            return Solution(values, -info.objective_function_value, bound)
        # A bound of minus infinity would say that the model is infeasible. It is not used.
        if info.valid and bound > -math.inf:
            return Solution(None, -math.inf, bound)
        return Solution(None, -math.inf, math.inf)


class _Callbacks:
    """Passes HiGHS's callbacks to a monitor, and keeps the first `error` that it raises."""

    def __init__(self, highs: Any, monitor: Monitor, integer: bool) -> None:
        self.error: BaseException | None = None
        self._monitor = monitor
        self._bound = math.inf
        if integer:
            highs.cbMipInterrupt.subscribe(self._guarded(self._on_mip_progress))
            highs.cbMipImprovingSolution.subscribe(self._guarded(self._on_incumbent))
            highs.cbMipUserSolution.subscribe(self._guarded(self._pass_suggestion))
        else:
            highs.cbSimplexInterrupt.subscribe(self._guarded(self._stop_if_asked))

    def _guarded(self, handler: Callable[[Any], None]) -> Callable[[Any], None]:
        """Hold an exception back until HiGHS has returned, as it cannot unwind through HiGHS."""

        def guarded(event: Any) -> None:
            try:
                if self.error is None:
                    handler(event)
            except BaseException as error:
                self.error = error
            # Only these two kinds of event can interrupt the solve.
            if self.error and handler in (self._on_mip_progress, self._stop_if_asked):
                event.interrupt()

        return guarded

    def _stop_if_asked(self, event: Any) -> None:
        event.interrupt(self._monitor.stopped())

    def _on_mip_progress(self, event: Any) -> None:
        bound = -event.data_out.mip_dual_bound
        if -math.inf < bound < self._bound:
            self._bound = bound
            self._monitor.on_bound(bound)
        self._stop_if_asked(event)

    def _on_incumbent(self, event: Any) -> None:
        out = event.data_out
        values = np.array(out.mip_solution)
        self._monitor.on_solution(Solution(values, -out.objective_function_value, self._bound))

    def _pass_suggestion(self, event: Any) -> None:
        suggestion = self._monitor.suggest()
        if suggestion is not None and suggestion.values is not None:
            _check(event.data_in.setSolution(suggestion.values))


def _new_highs() -> Any:
    highs: Any = highspy.Highs()
    highs.silent()
    for option, value in {"threads": 1, **_PROOF_OPTIONS}.items():
        _check(highs.setOptionValue(option, value))
    return highs


def _filled(values: ArrayLike, count: int) -> Floats:
    """Return `count` floats, from as many values or from one for all."""
    return np.array(np.broadcast_to(np.asarray(values, np.float64), count))


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model or one of its options")
