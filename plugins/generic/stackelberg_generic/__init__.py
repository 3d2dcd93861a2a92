"""Leaders that serve any follower: `search`, `milp`, and `auto`, which runs them together."""

from stackelberg import Leader
from stackelberg.plugins import hookimpl
from stackelberg_generic._auto import Auto
from stackelberg_generic._leaders import Milp, Search

__all__: list[str] = []


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [Auto(), Search(), Milp()]
