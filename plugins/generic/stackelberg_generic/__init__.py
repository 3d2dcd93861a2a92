"""Leaders that serve any follower, and `auto`, which picks from all that are installed."""

from stackelberg import Leader
from stackelberg.plugins import hookimpl
from stackelberg_generic._auto import Auto
from stackelberg_generic._leaders import BranchAndCut, FewItems, Milp, Search
from stackelberg_generic._single_price import SinglePrice

__all__: list[str] = []


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    return [Auto(), Search(), Milp(), BranchAndCut(), FewItems(), SinglePrice()]
