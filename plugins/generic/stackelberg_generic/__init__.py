"""Leaders for followers of any kind, and `auto`, which picks among all installed leaders.

- `_auto` is the default leader.
- `_single_price` gives all items one price, and needs only the followers' responses.
- `_menus` lists each follower's options. The four methods below work on those lists.
- `_annealing` searches for good prices.
- `_milp`, `_branch_and_cut` and `_few_items` prove bounds.
- `_responses` searches without menus, for followers who have too many options to list.
- `_gradient` searches where followers buy quantities, and so have no options at all.
- `_opening` has the uniform prices that `_annealing` and `_responses` try first.
- `_packed` speeds up the calls between compiled functions.
"""

from stackelberg import Leader
from stackelberg.plugins import hookimpl
from stackelberg_generic._annealing.leaders import Search
from stackelberg_generic._auto import Auto
from stackelberg_generic._branch_and_cut.leaders import BranchAndCut
from stackelberg_generic._few_items.leaders import FewItems
from stackelberg_generic._gradient.leaders import Gradient
from stackelberg_generic._milp.leaders import Milp
from stackelberg_generic._responses.leaders import ResponseSearch
from stackelberg_generic._single_price import SinglePrice

__all__: list[str] = []


@hookimpl
def stackelberg_leaders() -> list[Leader]:
    """Return this plugin's leaders, with their default options."""
    # `plugins.general_leader` takes the first of a role, so `Search` stands before `Gradient`.
    return [
        Auto(),
        Search(),
        ResponseSearch(),
        Gradient(),
        Milp(),
        BranchAndCut(),
        FewItems(),
        SinglePrice(),
    ]
