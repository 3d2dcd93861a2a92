"""Formulas and assignments in the DIMACS formats, and the generator that takes them."""

import json
import logging
from collections.abc import Iterator
from pathlib import Path
from typing import ClassVar

import attrs

from stackelberg import Game, InputError
from stackelberg.plugins import Source, located, ranged, replace_file
from stackelberg_stacksp._hardness import Order, SatReduction


def _numbers(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, row in enumerate(text.splitlines(), start=1):
        if row.lstrip().startswith("%"):  # SATLIB's files end so.
            return
        if (words := row.split()) and not words[0].startswith(("c", "s")):
            yield line, words


def _whole(word: str, line: int) -> int:
    if not (word.isascii() and word.removeprefix("-").isdecimal() and len(word) < 19):
        raise InputError(f"line {line}: expected a whole number, not {word[:40]!r}")
    return int(word)


def read_cnf(path: str | Path) -> list[list[int]]:
    """The clauses of a DIMACS CNF file."""
    with located(path):
        (start, header), *rows = list(_numbers(Source(path).text())) or [(1, [])]
        if len(header) != 4 or header[:2] != ["p", "cnf"]:
            raise InputError(f"line {start}: expected the header 'p cnf VARIABLES CLAUSES'")
        variables, count = (_whole(word, start) for word in header[2:])
        clauses: list[list[int]] = [[]]
        for line, literal in ((line, _whole(word, line)) for line, words in rows for word in words):
            if abs(literal) > variables:
                raise InputError(
                    f"line {line}: variable {abs(literal)} is above the header's {variables}"
                )
            if literal:
                clauses[-1].append(literal)
            else:
                clauses.append([])
        if clauses.pop():
            raise InputError(f"line {rows[-1][0]}: the file is cut off: its last clause has no 0")
        if len(clauses) != count:
            raise InputError(f"line {start}: it announces {count} clauses, but has {len(clauses)}")
        return clauses


@attrs.frozen(kw_only=True)
class SatNetwork:
    name: ClassVar[str] = "sat"
    summary: ClassVar[str] = "Hard toll network of one trip, from a formula in a DIMACS CNF file"
    citation: ClassVar[str] = (
        'Chalermsook, Laekhanukit and Nanongkai, "Stackelberg Pricing is Hard to Approximate '
        'within 2 - epsilon"'
    )

    cnf: str | None = attrs.field(default=None, metadata={"help": "the formula's file"})
    repetitions: int = ranged(1, 1, 30, "repetitions of the verifier")
    order: Order = attrs.field(default="derandomised", metadata={"help": "of the constraints"})
    delta: float = ranged(
        0.0, 0, 1, "a constraint is far if no related one follows within this share"
    )
    gamma: float = ranged(0.5, 0, 1, "the share of the constraints that need not be far")
    spacing: int = ranged(
        0, 0, 1_000, "plain gadgets after each constraint; 2 reveals satisfiability"
    )
    assignment: str | None = attrs.field(
        default=None, metadata={"help": "a file with the true literals, as SAT solvers print them"}
    )
    prices: str | None = attrs.field(
        default=None, metadata={"help": "save that assignment's prices to this JSON file"}
    )

    def generate(self, seed: int) -> Game:
        if self.cnf is None:
            raise InputError("sat: name the formula with --option cnf=FILE")
        if (self.assignment is None) != (self.prices is None):
            raise InputError("sat: give both of the options assignment and prices, or neither")
        if self.prices and Path(self.prices).resolve() in (
            Path(x).resolve() for x in (self.cnf, self.assignment or "")
        ):
            raise InputError(f"{self.prices}: this is an input; name another file for the prices")
        formula = read_cnf(self.cnf)
        with located(self.cnf):
            reduction = SatReduction(
                formula,
                repetitions=self.repetitions,
                order=self.order,
                delta=self.delta,
                gamma=self.gamma,
                spacing=self.spacing,
                seed=seed,
            )
        if self.assignment and self.prices:
            with located(self.assignment):
                rows = _numbers(Source(self.assignment).text())
                words = ((line, x) for line, row in rows for x in row if x not in ("v", "SAT"))
                prices = reduction.prices([_whole(word, line) for line, word in words])
            replace_file(self.prices, json.dumps(prices, indent=1) + "\n")
        logging.getLogger("stackelberg").info(
            "If the formula can be satisfied, the optimum is %d.", reduction.gadgets
        )
        return reduction.game
