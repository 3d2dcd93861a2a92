"""Name an objective, and compare its values whether more is better or less."""

from collections.abc import Iterable


def is_minimised(objective: str) -> bool:
    """Return whether less is better. A result's bound is then a lower bound."""
    return objective == "travel-time"


def in_words(objective: str) -> str:
    """Return the objective as a sentence would name it."""
    return objective.replace("-", " ")


def best_of(values: Iterable[float], objective: str) -> float:
    """Return the best of the values, or 0 if there is none."""
    best = min if is_minimised(objective) else max
    return best(values, default=0.0)


def share_of_best(value: float, best: float, objective: str) -> float:
    """Return a ratio of the two that is 1 if they are equal, and below 1 if `value` is worse."""
    if is_minimised(objective):
        return best / value if value else 1.0
    return value / best if best else 1.0
