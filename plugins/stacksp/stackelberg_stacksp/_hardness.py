"""Chalermsook, Laekhanukit and Nanongkai's reduction from satisfiability to one trip.

The trip passes one gadget for each constraint of the verifier. A gadget has a toll-free arc of cost
1, and a tolled arc for each answer. Answers of two far gadgets that contradict each other are
joined by a shortcut at half their distance. With M gadgets, a satisfiable formula earns M.

The paper asks for three literals in each clause and five clauses for each variable. Here any
formula will do. Its formulas were not available, so the shortcuts' cost follows a reconstruction.
"""

import logging
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Literal

from stackelberg import Game, InputError, Link, Network, ShortestPath
from stackelberg.plugins import amount
from stackelberg_stacksp import _verifier
from stackelberg_stacksp._verifier import Answer, Clause, Constraint, variables_of

Order = Literal["derandomised", "random", "given"]

MOST_LINKS = 3_000_000
_MOST_TO_DERANDOMISE = 2_000
_LONGEST_CLAUSE = 12
_TRIES = 20


class SatReduction:
    """The toll network of a formula: a list of clauses, in which -2 is the negation of variable 2.

    Args:
        repetitions: Of the verifier.
        delta: A constraint is far if no related one follows within this share of all places.
        gamma: A random order is drawn again while more than this share of the constraints is not
            far.
        spacing: Gadgets with no shortcuts, put after each constraint. With 2 or more and a `delta`
            of 0, a formula that cannot be satisfied earns less than `gadgets`.

    >>> from stackelberg import evaluate
    >>> reduction = SatReduction([[1, -2], [2]])
    >>> reduction.gadgets, evaluate(reduction.game, reduction.prices({1: True, 2: True})).revenue
    (3, 3.0)
    """

    def __init__(
        self,
        formula: Iterable[Iterable[int]],
        *,
        repetitions: int = 1,
        order: Order = "derandomised",
        delta: float = 0.0,
        gamma: float = 0.5,
        spacing: int = 0,
        seed: int = 0,
    ) -> None:
        self._formula = [tuple(clause) for clause in formula]
        _check(self._formula, repetitions, spacing)
        constraints = _verifier.constraints_of(self._formula, repetitions)
        window = math.ceil(amount(delta, "delta") * len(constraints))
        ordered = _ordered(constraints, order, window, amount(gamma, "gamma"), seed)
        far = _verifier.far_flags(ordered, window)
        self.far_share = sum(far) / len(far)
        """The share of the constraints that are far, and so have shortcuts."""
        if self.far_share < 1 - gamma:
            message = "only %.0f%% of the constraints are far; lower delta, or raise gamma"
            logging.getLogger("stackelberg").warning(message, 100 * self.far_share)
        self._places = [x for constraint in ordered for x in (constraint, *[None] * spacing)]
        self._far = [x for flag in far for x in (flag, *[False] * spacing)]
        self.gadgets = len(self._places)
        """The most that any prices earn, as they do if the formula can be satisfied."""
        ways = [list(_verifier.ways_to_satisfy(clause)) for clause in self._formula]
        self._answers = [
            list(product(*(ways[at] for at in (x.clauses if x else ())))) for x in self._places
        ]
        network = Network([*self._gadget_links(), *self._shortcuts()])
        self.game = Game([ShortestPath(network, "s1", f"t{self.gadgets}")])

    def prices(self, assignment: Mapping[int, bool] | Iterable[int]) -> dict[str, float | None]:
        """The prices that earn `gadgets`, from a satisfying assignment or its true literals."""
        given = (
            assignment if isinstance(assignment, Mapping) else {abs(x): x > 0 for x in assignment}
        )
        values = [
            tuple(bool(given.get(x)) for x in variables_of(clause)) for clause in self._formula
        ]
        for number, (clause, own) in enumerate(zip(self._formula, values, strict=True), start=1):
            if own not in _verifier.ways_to_satisfy(clause):
                raise InputError(f"the assignment does not satisfy clause {number}, {list(clause)}")
        prices = dict[str, float | None].fromkeys(self.game.items)
        for place, constraint in enumerate(self._places):
            answer = tuple(values[at] for at in (constraint.clauses if constraint else ()))
            prices[_name(place, answer)] = 1.0
        return prices

    def _gadget_links(self) -> Iterator[Link]:
        for place, answers in enumerate(self._answers):
            source, sink = f"s{place + 1}", f"t{place + 1}"
            yield Link(source, sink, 1)
            if place:
                yield Link(f"t{place}", source)
            for name in (_name(place, answer) for answer in answers):
                yield Link(source, f"u{name}")
                yield Link(f"u{name}", f"v{name}", priced=True, id=name)
                yield Link(f"v{name}", sink)

    def _shortcuts(self) -> Iterator[Link]:
        far = [x if flag else None for x, flag in zip(self._places, self._far, strict=True)]
        for first, others in enumerate(_verifier.relatives_of(far)):
            for second in sorted(other for other in others if other > first):
                one, other = far[first], far[second]
                assert one
                assert other
                for early, late in product(self._answers[first], self._answers[second]):
                    if (one.clauses == other.clauses and early != late) or (
                        one.variables == other.variables
                        and self._projected(one, early) != self._projected(other, late)
                    ):
                        ends = f"v{_name(first, early)}", f"u{_name(second, late)}"
                        yield Link(*ends, (second - first) / 2)

    def _projected(self, constraint: Constraint, answer: Answer) -> list[bool]:
        picks = zip(*constraint, answer, strict=True)
        return [values[variables_of(self._formula[at]).index(x)] for at, x, values in picks]


def _name(place: int, answer: Answer) -> str:
    bits = ("".join("01"[value] for value in values) for values in answer)
    return ".".join([str(place + 1), *bits])


def _check(formula: Sequence[Clause], repetitions: int, spacing: int) -> None:
    """The estimate of the size is an upper bound, and builds nothing."""
    if not formula or not 1 <= repetitions <= 30 or spacing < 0:
        raise InputError("it needs a clause, 1 to 30 repetitions, and a spacing from 0 up")
    gadgets = answers = by_clause = 0
    by_variable = Counter[int]()
    for number, clause in enumerate(formula, start=1):
        variables = variables_of(clause)
        if not 0 < len(variables) <= _LONGEST_CLAUSE or 0 in clause:
            raise InputError(
                f"clause {number} needs 1 to {_LONGEST_CLAUSE} variables, numbered from 1"
            )
        ways = 2 ** len(variables) - (len({*clause}) == len(variables))
        gadgets, answers = gadgets + len(variables), answers + len(variables) * ways
        by_clause += (len(variables) * ways) ** 2
        by_variable.update(dict.fromkeys(variables, ways))
    pairs = by_clause**repetitions + sum(x * x for x in by_variable.values()) ** repetitions
    links = (2 + 5 * spacing) * gadgets**repetitions + 3 * answers**repetitions + pairs // 2
    if links > MOST_LINKS:
        raise InputError(
            f"the network could have about 10^{math.log10(links):.1f} links, and the limit is "
            f"{MOST_LINKS:,}; use fewer repetitions or a smaller formula"
        )


def _ordered(
    constraints: list[Constraint], order: Order, window: int, gamma: float, seed: int
) -> list[Constraint]:
    if order == "given" or (order == "derandomised" and not window):
        return constraints
    if order == "derandomised":
        if len(constraints) > _MOST_TO_DERANDOMISE:
            raise InputError(
                f"{len(constraints):,} constraints are too many to derandomise; use a random order"
            )
        return _verifier.derandomised_order(constraints, window)
    if order != "random":
        raise InputError(f"the order is derandomised, random or given, not {order!r}")
    rng, best, most = random.Random(seed), constraints, -1
    for _ in range(_TRIES):
        drawn = rng.sample(constraints, len(constraints))
        if (far := sum(_verifier.far_flags(drawn, window))) > most:
            best, most = drawn, far
        if most >= (1 - gamma) * len(constraints):
            break
    return best
