"""For writing a plugin, and for finding what the installed plugins provide."""

from stackelberg._errors import located
from stackelberg._files.links import is_links, read_links
from stackelberg._files.source import Source
from stackelberg._files.tables import Table
from stackelberg._hooks import Format, Generator, Problem, hookimpl
from stackelberg._leader import guarantee, objection
from stackelberg._numbers import amount
from stackelberg._options import OptionHelp, configure, iterations, options_of, ranged
from stackelberg._registry import Plugin, generator, generators, installed, leader, leaders, listers

__all__ = [
    "Format",
    "Generator",
    "OptionHelp",
    "Plugin",
    "Problem",
    "Source",
    "Table",
    "amount",
    "configure",
    "generator",
    "generators",
    "guarantee",
    "hookimpl",
    "installed",
    "is_links",
    "iterations",
    "leader",
    "leaders",
    "listers",
    "located",
    "objection",
    "options_of",
    "ranged",
    "read_links",
]
