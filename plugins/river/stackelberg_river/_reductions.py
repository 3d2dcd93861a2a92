"""The paper's hardness reductions, as river games whose optimum follows from their source."""

from collections.abc import Hashable, Iterable, Sequence

from stackelberg import Game, InputError
from stackelberg_river._building import from_valuations


def from_max_2_sat(clauses: Iterable[Sequence[int]]) -> Game:
    """Theorem 1. A literal is a variable's number from 1, negated for its negation.

    With n variables, m clauses and at most three occurrences of each variable, the optimum is
    11n + m + 2s, where s is the most clauses that can hold at once. The paper states 11n + 3s,
    which is right only if all of them can.
    """
    listed = list(clauses)
    valuations: dict[str, dict[str, float]] = {}
    for number, clause in enumerate(listed, start=1):
        if not 1 <= len(clause) <= 2 or 0 in clause:
            raise InputError(f"clause {number} must have one or two literals, none of them 0")
    for variable in sorted({abs(literal) for clause in listed for literal in clause}):
        true, false = _literal(variable), _literal(-variable)
        valuations[f"wants {true}"] = {true: 5}
        valuations[f"either {true}"] = {true: 3, false: 3}
        valuations[f"wants {false}"] = {false: 5}
    for number, clause in enumerate(listed, start=1):
        valuations[f"clause {number}"] = dict.fromkeys(map(_literal, clause), 3)
    return from_valuations(valuations)


def _literal(literal: int) -> str:
    return f"x{literal}" if literal > 0 else f"not x{-literal}"


def from_independent_set(
    vertices: Iterable[Hashable], edges: Iterable[tuple[Hashable, Hashable]]
) -> Game:
    """Theorem 7, with the all-service rule.

    With V vertices, E edges and a largest independent set of size k, the optimum is
    V·E·(k + 1) + E.
    """
    nodes, pairs = list(vertices), list(edges)
    known = set(nodes)
    valuations = {f"vertex {node}": {node: len(nodes) + 1.0} for node in nodes}
    demands = dict.fromkeys(valuations, float(len(pairs)))
    for number, pair in enumerate(pairs, start=1):
        if len(set(pair) & known) != 2:
            raise InputError(f"edge {number} must join two different vertices, unlike {pair!r}")
        valuations[f"edge {number}"] = dict.fromkeys(pair, 1.0)
    return from_valuations(valuations, demands).with_rules(serve_all=True)
