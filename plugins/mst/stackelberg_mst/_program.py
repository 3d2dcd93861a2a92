"""The paper's integer program (4) to (7), and its LP relaxation, with rows added as needed.

A variable says that a blue edge is sold at some red cost or more. Row (4) is for every set of
components. As printed, the program lets a blue loop, or an edge beside a red one of cost zero, earn
the lowest cost. Here such edges are gone before it is built.
"""

import math
from typing import NamedTuple

import numpy as np

from stackelberg import Evaluation, Run
from stackelberg.milp import Model, Solution, Until, prove
from stackelberg_mst._forest import Floats, Ints, worths
from stackelberg_mst._graph import Instance, forest_of, gaps_of, offer, shared_row, sold_in
from stackelberg_mst._separation import crowded_sets, ways_round

_TOP_GAIN = 1e5


class _Row(NamedTuple):
    """The sum of these columns is at most `most`."""

    columns: tuple[int, ...]
    most: int


class _Program:
    def __init__(self, run: Run, row: Instance) -> None:
        self._run, self._row, graph = run, row, row.graph
        gaps = gaps_of(graph)
        costs = np.unique(gaps)
        component = np.pad(np.cumsum(gaps >= costs[:, None], axis=1), ((0, 0), (1, 0)))
        tails, heads = (component[:, ends[: graph.blues]] for ends in (graph.tail, graph.head))
        earned = (tails != heads).any(axis=1)
        self._costs, self._tails, self._heads = costs[earned], tails[earned], heads[earned]
        self._unit = float(self._costs[-1]) / _TOP_GAIN
        self._x: Ints = np.arange(self._tails.size).reshape(self._tails.shape)
        self._rows: dict[_Row, None] = {}
        self.rebuild(integer=False)

    def rebuild(self, integer: bool) -> None:
        model, x = Model(), self._x
        gains = np.repeat(np.diff(self._costs, prepend=0) / self._unit, x.shape[1])
        model.add_columns((self._tails != self._heads).ravel(), gain=gains, integer=integer)
        rows = x[:-1]
        model.add_rows(rows.size, [(rows, x[1:], 1), (rows, x[:-1], -1)], upper=0)
        self.model, self._added = model, 0
        self.add_found_rows()

    def add_found_rows(self) -> bool:
        """Return whether there were any."""
        rows, self._added = list(self._rows)[self._added :], len(self._rows)
        if rows:
            terms = [(at, row.columns, 1) for at, row in enumerate(rows)]
            self.model.add_rows(len(rows), terms, upper=[row.most for row in rows])
        return bool(rows)

    def _separate(self, values: Floats) -> None:
        for level, x in enumerate(self._x):
            if self._run.stopped():
                return
            ends = self._tails[level], self._heads[level]
            for edges, most in crowded_sets(*ends, values[level]):
                self._rows[_Row(tuple(x[edges].tolist()), most)] = None
            for edge, path in ways_round(*ends, values[level], values[0]) if level else ():
                self._rows[_Row((int(x[edge]), *sorted(path)), len(path))] = None

    def bound(self, objective: float) -> float:
        return objective * self._unit * sum(self._run.game.demands)

    def around(self, evaluation: Evaluation) -> Model:
        worth = worths(self._row.graph, forest_of(self._row, sold_in(evaluation)))
        return self.model.fixed(self._x.ravel(), (worth >= self._costs[:, None]).ravel())

    def offer(self, solution: Solution) -> None:
        assert solution.values is not None
        values = solution.values.reshape(self._x.shape)
        offer(self._run, [(self._row, values[0] > 0.5)])
        self._separate(np.where(values > 1e-9, values, 0.0))


def solve_program(run: Run, integer: bool) -> None:
    program = _Program(run, shared_row(run))
    while not run.stopped():
        solution = program.model.maximise(run.remaining(), Until(run.stopped))
        if solution.values is None or solution.bound == math.inf:
            return
        run.bound(program.bound(solution.bound))
        program.offer(solution)
        if not program.add_found_rows():
            break
    if integer:
        program.rebuild(integer=True)
        while prove(run, program).values is not None and program.add_found_rows():
            pass
