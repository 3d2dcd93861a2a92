"""The rules that bind the leader."""

from collections.abc import Mapping

import attrs

from stackelberg._errors import InputError, shown
from stackelberg._numbers import amount


def _check_truth(_: object, field: "attrs.Attribute[bool]", value: object) -> None:
    if value not in (True, False):
        raise InputError(f"{field.name} must be true or false, not {shown(value)}")


def _capacities(given: Mapping[str, float]) -> dict[str, float]:
    capacities = {item: amount(most, f"the capacity of {item!r}") for item, most in given.items()}
    for item, most in capacities.items():
        if not most.is_integer():
            raise InputError(f"the capacity of {item!r} must be a whole number, not {most:g}")
    return capacities


@attrs.frozen(kw_only=True)
class Rules:
    """What the leader must respect. By default it may charge anything, and lose anyone."""

    serve_all: bool = attrs.field(default=False, validator=_check_truth)
    """Every follower with any demand must buy from the leader, if only at a price of zero."""

    capacities: dict[str, float] = attrs.field(factory=dict, converter=_capacities, hash=False)
    """The most units that each of these items can sell. The leader then picks the winners: for each
    follower, one option that it prefers to buying nothing, and how many units of its demand."""

    envy_free: bool = attrs.field(default=False, validator=_check_truth)
    """Despite capacities, whoever can afford to buy is served in full, with its cheapest option."""

    def __attrs_post_init__(self) -> None:
        if self.serve_all and self.capacities:
            raise InputError("the rule serve_all cannot be combined with capacities")

    @property
    def names(self) -> tuple[str, ...]:
        """The rules that are in force. Without capacities, every outcome is envy-free anyway."""
        given = (field.name for field in attrs.fields(Rules) if getattr(self, field.name))
        return tuple(name for name in given if name != "envy_free" or self.capacities)
