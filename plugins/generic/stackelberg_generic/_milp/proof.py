"""Build the MILP of a game, and solve it or hand it over for export."""

import logging

import numpy as np

from stackelberg import Run
from stackelberg.milp import Scale, payment_limits, prove
from stackelberg_generic._menus.collecting import collect_menus
from stackelberg_generic._milp.formulation import MenuModel
from stackelberg_generic._milp.parts import choose_parts


def prove_by_milp(run: Run, menu_cap: int, longest_list: int, nodes: int | None) -> None:
    """Solve the MILP, and again on a finer scale for as long as that can lower the bound.

    With a budget of `nodes`, it is solved only once.
    """
    menus = collect_menus(run, menu_cap, timed=nodes is None)
    if not menus:
        return
    demands = np.array(run.game.demands)
    modelled = 0
    for most_paid in payment_limits(run, np.array(run.margins), demands):
        scale = Scale(most_paid, demands)
        parts = choose_parts(run, menus, longest_list, scale)
        if parts is None:
            break
        modelled = len(parts.positions)
        prove(run, MenuModel(run, parts, scale, most_paid), nodes)
        if nodes is not None:
            break
    if modelled < len(menus) and not run.stopped():
        logging.getLogger("stackelberg").info(
            "The bound stays loose: the MILP leaves out %d of %d followers, who have too many "
            "options, or can pay far less than the richest.",
            len(menus) - modelled,
            len(menus),
        )


def whole_model(run: Run, menu_cap: int, longest_list: int) -> MenuModel | None:
    """Return the model on the coarsest scale, or None if a follower has too many options."""
    menus = collect_menus(run, menu_cap) or {}
    most_paid = np.array(run.margins)
    scale = Scale(most_paid, np.array(run.game.demands))
    parts = choose_parts(run, menus, longest_list, scale)
    if parts is None or any(scale.counted[left_out] for left_out in menus.keys() - parts.positions):
        return None
    return MenuModel(run, parts, scale, most_paid)
