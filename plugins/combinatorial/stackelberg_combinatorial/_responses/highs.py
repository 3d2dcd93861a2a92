"""Best responses of any mixed-integer linear program, from HiGHS.

The evaluator settles a tie by a change in the prices of one part in 1e9, which HiGHS would
overlook with its usual tolerances. Three things make up for that:

- The objective is scaled up until that part of the least price is far above the tolerances.
- No figure of HiGHS is reported. Its integers are rounded, the continuous variables are solved for
  again, and the cost is added up from the result.
- If rounding loses something, as it can beside a large coefficient, then HiGHS has pruned with a
  solution that does not exist. The search then branches on the variable that was rounded most,
  or on a priced one.

HiGHS still computes in floating point. With weights of seven digits that nearly tie in a row, it
settles a few ties in a thousand the wrong way.

Each response builds its own model, so threads share nothing that changes.
"""

import copy
import math
import threading
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from stackelberg import InputError, Option, UnprovenResponseError
from stackelberg.arrays import Flags, Floats
from stackelberg.milp import Model, Monitor, Program, Solution
from stackelberg.plugins import abandoned, figure
from stackelberg.tolerances import NOISE, ROUNDING

_TOLERANCE = 1e-9
"""How far HiGHS may break a row, or leave an integer from a whole number.

Against brute force, ten times this missed a few ties in programs with continuous variables.
"""

_LARGE_ENTRY = 1e6
_TOLERANCE_OF_LARGE = 1e-8
"""The tolerance beside a large entry, where a finer one is lost in rounding and cut off optima."""

_SCALED_PRICE = 1e5
"""The least price is scaled to this, so that a tie in it is decided by 1e-4."""

_SCALED_MOST = 1e12
"""No coefficient of the objective is scaled beyond this, where the simplex method would fail."""

_RESOLUTION = 1e-6
"""Scaled objectives that are closer than this are taken to be the same."""

_CHECK_SECONDS = 1.0
"""The time for each of the two solves that look for a fault in a new program."""

_INFEASIBLE = "the program is infeasible: no values of its variables meet all of its constraints"
_UNBOUNDED = "the program is unbounded: its objective can be improved without end"


class _Answer(NamedTuple):
    """The value of each variable, and the cost plus prices without the program's constant."""

    point: Floats
    total: float


class Responder:
    """Answers prices for one program.

    Args:
        program: The follower's program at prices of zero. Its gains are negated costs.
        columns: The binary column of each item.
        constant: The part of the cost that no column decides.

    Raises:
        InputError: Two short solves show that the program is infeasible or unbounded.
    """

    def __init__(self, program: Program, columns: Mapping[str, int], constant: float) -> None:
        self._program = _with_rows_scaled(program)
        self._columns = columns
        self._constant = constant
        _check_feasible(self._program)
        self._least_cost = _checked_least_cost(self._program)

    def with_gain(self, gain: Floats) -> "Responder":
        """Return the responder for the same constraints with another objective.

        Raises:
            InputError: A short solve shows that the program is then unbounded.
        """
        changed = copy.copy(self)
        changed._program = self._program._replace(gain=gain)
        changed._least_cost = _checked_least_cost(changed._program)
        return changed

    def respond(
        self,
        prices: Mapping[str, float],
        below: float = math.inf,
        *,
        first: bool = False,
        seconds: float | None = None,
    ) -> Option | None:
        """Return the best option, or None if it is proven that there is none.

        Args:
            prices: The price of each item. An infinite one rules the item out.
            below: Only options whose cost plus prices is below this count.
            first: Whether any such option will do.
            seconds: The time that the answer may take, or None for no limit.

        Raises:
            UnprovenResponseError: HiGHS was stopped or failed.
            InputError: The program turns out to be infeasible or unbounded.
        """
        watch = _Watch(seconds or math.inf)
        if threading.current_thread() is not threading.main_thread():
            return self._respond(prices, below, first, watch)
        # Ctrl-C reaches only the main thread, and HiGHS would swallow it in one of its callbacks.
        with ThreadPoolExecutor(1, "stackelberg-response") as thread:
            try:
                return thread.submit(self._respond, prices, below, first, watch).result()
            finally:
                watch.cancelled = True

    def _respond(
        self, prices: Mapping[str, float], below: float, first: bool, watch: "_Watch"
    ) -> Option | None:
        charges = np.zeros(len(self._program.gain))
        for item, column in self._columns.items():
            charges[column] = prices[item]
        search = _Search(self._program, charges, watch)
        answer = search.run(below - self._constant, first)

        # A prohibitive price forces a scale that is too coarse for the rest. Any answer shows
        # which items are too dear to matter, and the search is repeated without those.
        while search.is_coarse and not (first and answer):
            total = answer.total if answer else below - self._constant
            too_dear = np.isfinite(charges) & (charges > 2 * abs(total) + 2 * abs(self._least_cost))
            if not too_dear.any():
                break
            charges = np.where(too_dear, math.inf, charges)
            search = _Search(self._program, charges, watch)
            answer = search.run(total, first) or answer

        if answer is None and below == math.inf and np.isfinite(charges).all():
            raise InputError(_INFEASIBLE)
        return self._option(answer.point) if answer else None

    def _option(self, point: Floats) -> Option:
        cost = math.fsum([self._constant, *(-self._program.gain * point)])
        items = tuple(item for item, column in self._columns.items() if point[column])
        return Option(cost + 0.0, items)


class _Watch(Monitor):
    """Stops HiGHS when the time is up or nobody waits, or at a solution that is good `enough`."""

    def __init__(self, seconds: float) -> None:
        self.enough = math.inf
        self.satisfied = False
        self.cancelled = False
        self._seconds = seconds
        self._deadline = time.monotonic() + seconds

    def seconds_left(self) -> float:
        return max(0.0, self._deadline - time.monotonic())

    def stopped(self) -> bool:
        return self.satisfied or self.cancelled or abandoned() or not self.seconds_left()

    def on_solution(self, solution: Solution) -> None:
        self.satisfied = solution.objective > self.enough

    def failure(self) -> UnprovenResponseError:
        """Return the error for a solve that has ended without a proof."""
        if abandoned():
            cause = "the solve that asked for it has ended"
        elif not self.seconds_left():
            cause = f"its `time_limit` of {figure(self._seconds)} s has passed"
        else:
            cause = "HiGHS failed on the program, whose numbers may be too far apart"
        return UnprovenResponseError(f"no response was proven best: {cause}")


class _Search:
    """The search for one response.

    Args:
        program: The follower's program at prices of zero.
        charges: The price on each column, which is infinite if it must be 0.
        watch: Says when to give up.

    Attributes:
        is_coarse: Whether the objective could not be scaled as far as its least price asks.
    """

    def __init__(self, program: Program, charges: Floats, watch: _Watch) -> None:
        closed = np.isinf(charges)
        self._program = program
        self._watch = watch
        self._charges = np.where(closed, 0.0, charges)
        gain = np.where(closed, 0.0, program.gain - self._charges)

        # A price may cancel a value, and the difference is then no more exact than either.
        largest = _largest(np.where(closed, 0.0, abs(program.gain) + self._charges))
        least = float(self._charges[self._charges > 0].min(initial=_typical(program.gain)))
        self.is_coarse = _SCALED_PRICE * largest > _SCALED_MOST * least
        self._scale = _power_of_two(min(_SCALED_PRICE / least, _SCALED_MOST / largest))
        upper = np.where(closed, 0.0, program.upper)
        self._root = program._replace(gain=gain * self._scale, upper=upper)

    def run(self, below: float, first: bool) -> _Answer | None:
        """Return the best answer whose total is below a limit, or the `first` that is found."""
        if (self._root.lower > self._root.upper).any():
            return None
        best = None
        branches = [self._root]
        while branches:
            program = branches.pop()
            solution = self._solve(program, -below * self._scale, first)
            if solution.values is None:
                continue
            answer = self._rounded(solution.values)
            if answer and answer.total < below:
                if first:
                    return answer
                best = answer
                below = answer.total
            if self._watch.satisfied:  # HiGHS was stopped for a solution that did not hold.
                return self.run(below, first=False)
            values = solution.values
            excess = solution.objective + below * self._scale - _RESOLUTION
            size = float(abs(program.gain) @ abs(values))
            if excess <= ROUNDING * size:
                continue
            column = _falsely_whole(program, values)
            if column is None and excess > NOISE * size:
                # The gain came from a continuous variable, and may hide a tie between items.
                column = _first((self._charges > 0) & (program.lower < program.upper))
            if column is not None:
                branches += _split(program, column, values[column])
            elif answer is None and not program.integer.all():
                raise self._watch.failure()  # The two solves disagree, which proves nothing.
        return best

    def _solve(self, program: Program, cutoff: float, first: bool) -> Solution:
        """Solve to the end, or to the `first` solution above the cutoff."""
        watch = self._watch
        watch.satisfied = False
        watch.enough = cutoff + _RESOLUTION if first else math.inf
        if watch.stopped():
            raise watch.failure()
        model = _model_of(program)
        solution = model.maximise(watch.seconds_left(), watch, cutoff=cutoff)
        if model.status == "unbounded":
            if np.isfinite([program.lower, program.upper]).all():
                raise watch.failure()
            raise InputError(_UNBOUNDED)
        if model.status == "open" and not (watch.satisfied and solution.values is not None):
            raise watch.failure()
        return solution

    def _rounded(self, values: Floats) -> _Answer | None:
        """Return the best answer with the nearest integers, or None if they are not feasible."""
        program = self._program
        point = np.where(program.integer, np.rint(values), values)
        if not program.integer.all():
            completed = self._completed(point)
            if completed is None:
                return None
            point = completed
        elif _broken_rows(program, point).any():
            return None
        costs = -program.gain * point
        return _Answer(point, math.fsum([*costs, *self._charges[point != 0]]))

    def _completed(self, point: Floats) -> Floats | None:
        """Return the point with the best continuous values for its integers, if there are any."""
        program = self._program
        integer = program.integer
        rest = _relaxed(
            program._replace(
                gain=np.where(integer, 0.0, program.gain),
                lower=np.where(integer, point, program.lower),
                upper=np.where(integer, point, program.upper),
            )
        )
        model = _model_of(rest)
        values = model.maximise(self._watch.seconds_left()).values
        if model.status == "infeasible":
            return None
        if model.status != "optimal" or values is None:
            raise self._watch.failure()
        return np.where(integer, point, values)


def _model_of(program: Program) -> Model:
    is_large = abs(program.matrix.data).max(initial=0.0) >= _LARGE_ENTRY
    return Model.from_program(program, tolerance=_TOLERANCE_OF_LARGE if is_large else _TOLERANCE)


def _falsely_whole(program: Program, values: Floats) -> int | None:
    """Return the free integer that is furthest from whole, or else one in a row that is broken."""
    free = program.integer & (program.lower < program.upper)
    nearest = np.where(program.integer, np.rint(values), values)
    distances = np.where(free, abs(values - nearest), 0.0)
    if distances.max() > ROUNDING:
        return int(distances.argmax())
    in_broken_row = np.zeros_like(free)
    in_broken_row[program.matrix[_broken_rows(program, nearest)].indices] = True
    return _first(free & in_broken_row)


def _first(marked: Flags) -> int | None:
    return int(marked.argmax()) if marked.any() else None


def _split(program: Program, column: int, value: float) -> list[Program]:
    """Return the two halves of a program, on either side of a value of an integer that is free."""
    last_below = math.floor(np.clip(value, program.lower[column], program.upper[column] - 1))
    down = program._replace(upper=program.upper.copy())
    down.upper[column] = last_below
    up = program._replace(lower=program.lower.copy())
    up.lower[column] = last_below + 1
    return [down, up]


def _broken_rows(program: Program, point: Floats) -> Flags:
    """Mark the rows that a point breaks by more than the tolerance."""
    sums = program.matrix @ point
    slack = _TOLERANCE_OF_LARGE + ROUNDING * (abs(program.matrix) @ abs(point))
    broken: Flags = (sums < program.row_lower - slack) | (sums > program.row_upper + slack)
    return broken


def _check_feasible(program: Program) -> None:
    """Raise `InputError` if a short solve shows that the program is infeasible."""
    aimless = _model_of(program._replace(gain=np.zeros_like(program.gain)))
    aimless.maximise(_CHECK_SECONDS)
    if aimless.status == "infeasible":
        raise InputError(_INFEASIBLE)


def _checked_least_cost(program: Program) -> float:
    """Return a lower bound on the cost, and raise `InputError` if it is soon found unbounded."""
    relaxation = Model.from_program(_relaxed(program))
    bound = relaxation.maximise(_CHECK_SECONDS).bound
    if relaxation.status == "unbounded":
        raise InputError(_UNBOUNDED)
    return -bound / _relaxed_scale(program.gain)


def _relaxed(program: Program) -> Program:
    """Return the linear relaxation, with its objective scaled by `_relaxed_scale`."""
    gain = program.gain * _relaxed_scale(program.gain)
    return program._replace(gain=gain, integer=np.zeros_like(program.integer))


def _relaxed_scale(gain: Floats) -> float:
    return _power_of_two(min(_SCALED_PRICE / _typical(gain), _SCALED_MOST / _largest(gain)))


def _with_rows_scaled(program: Program) -> Program:
    """Scale up each row of small coefficients, since the tolerance on a row is absolute.

    No row is scaled down, as HiGHS then misses the optimum of knapsacks with large weights.
    """
    matrix = program.matrix.copy()
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    largest = np.zeros(matrix.shape[0])
    np.maximum.at(largest, rows, abs(matrix.data))
    _, exponents = np.frexp(largest)
    scales = np.ldexp(1.0, np.maximum(0, 1 - exponents))
    matrix.data *= scales[rows]
    return program._replace(
        matrix=matrix, row_lower=program.row_lower * scales, row_upper=program.row_upper * scales
    )


def _largest(values: Floats) -> float:
    """Return the largest size among some values, or 1 if all are zero."""
    return float(abs(values).max()) or 1.0


def _typical(values: Floats) -> float:
    """Return the median size of the values that are not zero, or 1 if there are none."""
    sizes = abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0


def _power_of_two(value: float) -> float:
    """Round down to a power of two, by which numbers can be multiplied without error."""
    return math.ldexp(0.5, math.frexp(value)[1])
