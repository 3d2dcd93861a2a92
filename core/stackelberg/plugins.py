"""For writing a plugin, and for finding what the installed plugins provide."""

from typing import TYPE_CHECKING

from stackelberg._base.abandonment import abandoned
from stackelberg._base.atomic_files import replace_file
from stackelberg._base.errors import blamed, located, needing
from stackelberg._base.numbers import amount, counted, figure
from stackelberg._evaluation.objective import seen_prices
from stackelberg._evaluation.pools import pooled
from stackelberg._io.spreadsheets import csv_text
from stackelberg._model.data_errors import DataErrors
from stackelberg._model.price_rules import PriceRules, price_rules
from stackelberg._model.quantities import buys_quantities, is_traffic
from stackelberg._model.surcharges import Surcharges
from stackelberg._registry.discovery import Plugin, installed
from stackelberg._registry.hooks import (
    INTERFACE,
    Backend,
    Format,
    Generator,
    Picture,
    Problem,
    hookimpl,
)
from stackelberg._registry.lookup import (
    follower_class,
    general_leader,
    generator,
    generators,
    leader,
    leaders,
    listers,
)
from stackelberg._registry.options import OptionHelp, configure, iterations, options_of, ranged
from stackelberg._solving.objections import guarantee, objection
from stackelberg._solving.proof_rounds import prove_in_rounds
from stackelberg._solving.search_driver import Pace, RoundSearch, search_in_rounds
from stackelberg._sources.account import Account
from stackelberg._sources.dead_ends import check_dead_ends
from stackelberg._sources.links import is_links, read_links
from stackelberg._sources.source import Source
from stackelberg._sources.tables.shortfall import Shortfall
from stackelberg._sources.tables.table import Table

if TYPE_CHECKING:
    from stackelberg._model.price_region import PriceRegion
else:

    def __getattr__(name: str) -> object:
        """Import `PriceRegion` on first use, since it loads numpy and scipy."""
        if name != "PriceRegion":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from stackelberg._model.price_region import PriceRegion

        return PriceRegion


__all__ = [
    "INTERFACE",
    "Account",
    "Backend",
    "DataErrors",
    "Format",
    "Generator",
    "OptionHelp",
    "Pace",
    "Picture",
    "Plugin",
    "PriceRegion",
    "PriceRules",
    "Problem",
    "RoundSearch",
    "Shortfall",
    "Source",
    "Surcharges",
    "Table",
    "abandoned",
    "amount",
    "blamed",
    "buys_quantities",
    "check_dead_ends",
    "configure",
    "counted",
    "csv_text",
    "figure",
    "follower_class",
    "general_leader",
    "generator",
    "generators",
    "guarantee",
    "hookimpl",
    "installed",
    "is_links",
    "is_traffic",
    "iterations",
    "leader",
    "leaders",
    "listers",
    "located",
    "needing",
    "objection",
    "options_of",
    "pooled",
    "price_rules",
    "prove_in_rounds",
    "ranged",
    "read_links",
    "replace_file",
    "search_in_rounds",
    "seen_prices",
]
