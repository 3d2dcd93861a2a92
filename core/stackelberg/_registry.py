"""Find the installed plugins, and look up what they provide."""

import logging
from collections.abc import Callable, Mapping
from functools import cache
from typing import TYPE_CHECKING, Any

import attrs
import pluggy

from stackelberg._errors import unknown
from stackelberg._follower import Follower
from stackelberg._hooks import GROUP, Format, Generator, Hooks, Problem
from stackelberg._leader import Leader

if TYPE_CHECKING:
    from stackelberg.menus import Lister


@attrs.frozen
class Plugin:
    """An installed plugin. If `error` is set, it was skipped and provides nothing."""

    name: str
    distribution: str
    version: str
    leaders: Mapping[str, Leader] = attrs.Factory(dict)
    formats: Mapping[str, Format] = attrs.Factory(dict)
    generators: Mapping[str, Generator] = attrs.Factory(dict)
    problems: Mapping[str, Problem] = attrs.Factory(dict)
    followers: Mapping[str, type[Follower]] = attrs.Factory(dict)
    listers: Mapping[type[Follower], "Lister"] = attrs.Factory(dict)
    error: str | None = None


@cache
def installed() -> tuple[Plugin, ...]:
    """The core, then the plugins of its own distribution, then all others by name."""
    from importlib import metadata

    from stackelberg import _builtins

    own = "stackelberg-pricing"
    points = [
        (Plugin(point.name, point.dist.name, point.dist.version), point.load)
        for point in metadata.entry_points(group=GROUP)
        if point.dist
    ]
    points.sort(key=lambda pair: (pair[0].distribution != own, pair[0].name))
    version = next((plugin.version for plugin, _ in points if plugin.distribution == own), "")
    plugins: list[Plugin] = []
    for plugin, load in [(Plugin("core", own, version), lambda: _builtins), *points]:
        try:
            plugins.append(_loaded(plugin, load, plugins))
        except Exception as error:  # One broken plugin must not stop every command.
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            logging.getLogger("stackelberg").warning("skipped plugin %r: %s", plugin.name, reason)
            plugins.append(attrs.evolve(plugin, error=reason))
    return tuple(plugins)


def _loaded(plugin: Plugin, load: Callable[[], object], earlier: list[Plugin]) -> Plugin:
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(Hooks)
    manager.register(load(), plugin.name)
    manager.check_pending()
    provided: dict[str, Any] = {"listers": {}}
    for table in manager.hook.stackelberg_listers():
        provided["listers"].update(table)
    for group in "leaders", "formats", "generators", "problems", "followers":
        owners = {name: other.name for other in earlier for name in getattr(other, group)}
        provided[group] = {}
        for things in getattr(manager.hook, f"stackelberg_{group}")():
            for thing in things:
                name = thing.kind if group == "followers" else thing.name
                if name in owners:
                    raise ValueError(f"{name!r} is already one of the {group} of {owners[name]!r}")
                owners[name] = plugin.name
                provided[group][name] = thing
    return attrs.evolve(plugin, **provided)


def _all(group: str) -> dict[Any, Any]:
    return {key: thing for plugin in installed() for key, thing in getattr(plugin, group).items()}


def _named(kind: str, name: str) -> Any:
    known = _all(f"{kind}s")
    if name not in known:
        raise unknown(kind, name, known)
    return known[name]


def leaders() -> dict[str, Leader]:
    """Every leader, by name."""
    return _all("leaders")


def leader(name: str) -> Leader:
    """The leader of this name, with its default options."""
    found: Leader = _named("leader", name)
    return found


def generators() -> dict[str, Generator]:
    """Every generator, by name."""
    return _all("generators")


def generator(name: str) -> Generator:
    """The generator of this name, with its default options."""
    found: Generator = _named("generator", name)
    return found


def problem(name: str) -> Problem:
    found: Problem = _named("problem", name)
    return found


def formats() -> dict[str, Format]:
    return _all("formats")


def followers() -> dict[str, type[Follower]]:
    return _all("followers")


def listers() -> dict[type[Follower], "Lister"]:
    """The fast menu lister of each class of follower that has one."""
    return _all("listers")
