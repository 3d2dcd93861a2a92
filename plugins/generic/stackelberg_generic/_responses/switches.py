"""Find the steps along a line at which each follower switches from one option to another.

While only one item's price changes, a follower has just two options that matter: its best with the
item, and its best without. It has taken one of them, and one question reveals the other.

If several prices move, it can have more. They are found by parametric search: the follower is asked
where two known options cost the same, and either has a cheaper one there or switches between those
two.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from stackelberg import Option
from stackelberg_generic._responses.lines import Line
from stackelberg_generic._responses.position import Steps, answers_at
from stackelberg_generic._responses.questions import Questions, total


class Switch(NamedTuple):
    """A step at which a follower changes its option."""

    threshold: float
    number: int
    below: Option
    """Its option up to the threshold."""
    above: Option | None
    """Its option beyond. With none, the threshold is infinite."""
    slope: float
    """How much faster its payment rises with the step below the threshold than above."""


def switches_along(
    questions: Questions, line: Line, choices: Sequence[Option]
) -> Steps[list[Switch]]:
    """Return all switches by falling threshold, given the choices at some point of the line."""
    if len(line.rates) == 1:
        switches = _of_one_item(questions, line, choices)
    else:
        switches = yield from _of_several_items(questions, line)
    return sorted(switches, key=lambda switch: -switch.threshold)


def _of_one_item(questions: Questions, line: Line, choices: Sequence[Option]) -> list[Switch]:
    ((item, rate),) = line.rates.items()
    takers = [n for n in questions.buyers[item] if item in choices[n].items]
    others = [n for n in questions.buyers[item] if item not in choices[n].items]
    withouts = questions.respond_all(takers, line.start | {item: math.inf})
    withs = questions.respond_all(others, line.start, [choices[n] for n in others])

    pairs = [(n, choices[n], without) for n, without in zip(takers, withouts, strict=True)]
    for number, option in zip(others, withs, strict=True):
        if option and item in option.items:
            pairs.append((number, option, choices[number]))
    switches = []
    for number, with_item, without in pairs:
        threshold = (total(without, line.start) - total(with_item, line.start)) / rate
        switches.append(Switch(threshold, number, with_item, without, rate))
    return switches


def _of_several_items(questions: Questions, line: Line) -> Steps[list[Switch]]:
    """Return each follower's switches from the end of the line down to its start."""
    numbers = sorted({n for item in line.rates for n in questions.buyers.get(item, ())})
    lasts = answers_at(questions, numbers, line.start | line.moved(line.length))
    yield
    firsts = answers_at(questions, numbers, line.start)

    # By follower: its latest switch, and the options that it takes further down, the nearest last.
    latest = {}
    waiting = {}
    for number, first, last in zip(numbers, firsts, lasts, strict=True):
        latest[number] = Switch(math.inf, number, last, None, line.slope(last))
        if line.slope(first) > line.slope(last):
            waiting[number] = [first]
    switches = list(latest.values())
    while waiting:
        yield
        for number, options in list(waiting.items()):
            below = options[-1]
            above = latest[number].below
            slope = line.slope(below) - line.slope(above)
            crossing = (total(above, line.start) - total(below, line.start)) / slope
            threshold = max(0.0, min(crossing, line.length, latest[number].threshold))
            prices = line.start | line.moved(threshold)
            rival = questions.respond(number, prices, above)
            is_cheaper = total(rival, prices) < total(above, prices) - questions.tolerance(
                above.cost
            )
            if rival and is_cheaper and line.slope(above) < line.slope(rival) < line.slope(below):
                options.append(rival)
                continue
            latest[number] = Switch(threshold, number, options.pop(), above, slope)
            switches.append(latest[number])
            if not options:
                del waiting[number]
    return switches
