"""The rules and the option that leaders over menus have in common."""

from typing import Any

from stackelberg import plugins

MENU_RULES = ("serve_all", "min_price", "max_price", "tick", "ending", "relations")
"""The rules that a table of menus can express."""

DEFAULT_MENU_CAP = 50_000


def menu_cap_option() -> Any:
    """Return the attrs field for a leader's option `menu_cap`."""
    return plugins.ranged(DEFAULT_MENU_CAP, 1, 1_000_000, "most options to list for one follower")
