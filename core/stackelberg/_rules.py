"""The rules that bind the leader."""

import attrs

from stackelberg._errors import InputError, shown


def _check_truth(_: object, field: "attrs.Attribute[bool]", value: object) -> None:
    if value not in (True, False):
        raise InputError(f"{field.name} must be true or false, not {shown(value)}")


@attrs.frozen(kw_only=True)
class Rules:
    """What the leader must respect. By default it may charge anything, and lose anyone."""

    serve_all: bool = attrs.field(default=False, validator=_check_truth)
    """Every follower with any demand must buy from the leader, if only at a price of zero."""

    @property
    def names(self) -> tuple[str, ...]:
        """The rules that are in force."""
        return tuple(field.name for field in attrs.fields(Rules) if getattr(self, field.name))
