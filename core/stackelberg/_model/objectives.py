"""The objectives that a leader can have, which way each is better, and the gap to a bound."""

from stackelberg.tolerances import PRECISION

TRAVEL_TIME = "travel-time"
"""The one objective that is minimised. Its bounds are lower ones."""

OBJECTIVES = ("revenue", "profit", TRAVEL_TIME)


def direction(objective: str) -> int:
    """Return 1 if more of the objective is better, and -1 if less is."""
    return -1 if objective == TRAVEL_TIME else 1


def better_of(one: float, other: float, objective: str) -> float:
    """Return the better of two values of the objective."""
    return min(one, other) if objective == TRAVEL_TIME else max(one, other)


def relative_gap(value: float, bound: float, objective: str = "revenue") -> float:
    """Return how far a value falls short of its bound, as a share of the one that is larger."""
    if objective == TRAVEL_TIME:
        return (value - bound) / value if value > 0 else 0.0
    return (bound - value) / bound if bound > 0 else 0.0


def meets(value: float, bound: float, gap_limit: float, objective: str = "revenue") -> bool:
    """Say whether a value is close enough to its bound to be called optimal."""
    return relative_gap(value, bound, objective) <= max(gap_limit, PRECISION)
