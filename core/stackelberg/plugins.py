"""For writing a plugin, and for finding what the installed plugins provide."""

from stackelberg._errors import located
from stackelberg._files.source import Source
from stackelberg._hooks import Format, Generator, hookimpl
from stackelberg._leader import objection
from stackelberg._options import OptionHelp, configure, options_of
from stackelberg._registry import Plugin, generator, generators, installed, leader, leaders, listers

__all__ = [
    "Format",
    "Generator",
    "OptionHelp",
    "Plugin",
    "Source",
    "configure",
    "generator",
    "generators",
    "hookimpl",
    "installed",
    "leader",
    "leaders",
    "listers",
    "located",
    "objection",
    "options_of",
]
