"""Load the installed plugins through their entry points, and check what they provide.

A plugin with any fault is skipped as a whole, with a warning that names it.
"""

import logging
import threading
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import pluggy

from stackelberg._base.errors import InputError, one_line, shown, unknown
from stackelberg._model.follower import Follower
from stackelberg._model.leader import Leader
from stackelberg._model.quantities import buys_quantities
from stackelberg._registry.function_leaders import as_leader
from stackelberg._registry.hooks import (
    GROUP,
    INTERFACE,
    Backend,
    Format,
    Generator,
    Hooks,
    Picture,
    Problem,
)
from stackelberg._version import DISTRIBUTION

if TYPE_CHECKING:
    from stackelberg.menus import Lister

_CORE_PLUGIN = "stackelberg._builtins"
"""The module that registers the core's own followers and format. It is loaded like any plugin."""

_REQUIRED_MEMBERS = {
    "leaders": ("name", "price"),
    "formats": ("name", "recognises", "read"),
    "generators": ("name", "generate"),
    "problems": ("name", "convert"),
    "backends": ("name", "check", "maximise"),
    "pictures": ("name", "caption", "suits", "draw"),
    "followers": ("kind", "respond"),
}
"""What each thing from a hook must have. It is registered under the first of these members.

Each key is a group: a field of `Plugin`, which the hook `stackelberg_GROUP` fills. The one further
group, "listers", comes as a mapping and needs no names.
"""


@attrs.frozen
class Plugin:
    """An installed plugin, with what it provides.

    Attributes:
        name: The name of its entry point, or "core".
        distribution: The distribution that installed it.
        version: The version of that distribution.
        leaders: Its leaders, by name.
        formats: Its file formats, by name.
        generators: Its generators, by name.
        problems: Its families of games, by name.
        backends: Its MILP solvers, by name.
        pictures: Its pictures, by name.
        followers: Its classes of follower, by their `kind`.
        listers: Its listers of menus, by the class of follower.
        error: Why it was skipped and provides nothing, or None.
    """

    name: str
    distribution: str
    version: str
    leaders: Mapping[str, Leader] = attrs.Factory(dict)
    formats: Mapping[str, Format] = attrs.Factory(dict)
    generators: Mapping[str, Generator] = attrs.Factory(dict)
    problems: Mapping[str, Problem] = attrs.Factory(dict)
    backends: Mapping[str, Backend] = attrs.Factory(dict)
    pictures: Mapping[str, Picture] = attrs.Factory(dict)
    followers: Mapping[str, type[Follower]] = attrs.Factory(dict)
    listers: Mapping[type[Follower], "Lister"] = attrs.Factory(dict)
    error: str | None = None


_lock = threading.RLock()
_loaded: list[Plugin] = []


def installed() -> tuple[Plugin, ...]:
    """List the installed plugins. They are loaded at the first call.

    Returns:
        The core, then the plugins of its own distribution, then all others, each by name. A plugin
        that asks while it is being loaded sees those before it.
    """
    with _lock:
        if not _loaded:
            try:
                for plugin, entry_point in _entry_points():
                    _loaded.append(_load(plugin, entry_point))
            except BaseException:  # After Ctrl-C, the next call starts again.
                _loaded.clear()
                raise
        return tuple(_loaded)


def _entry_points() -> list[tuple[Plugin, Any]]:
    """Return each plugin, still empty, with its entry point, in the order of loading."""
    from importlib import metadata  # It is slow to load.

    bundled: list[tuple[Plugin, Any]] = []
    others: list[tuple[Plugin, Any]] = []
    for point in sorted(metadata.entry_points(group=GROUP), key=lambda point: point.name):
        if point.dist:
            plugin = Plugin(point.name, point.dist.name, point.dist.version)
            if plugin.distribution == DISTRIBUTION:
                bundled.append((plugin, point))
            else:
                others.append((plugin, point))
    version = bundled[0][0].version if bundled else ""
    core = Plugin("core", DISTRIBUTION, version), metadata.EntryPoint("core", _CORE_PLUGIN, GROUP)
    return [core, *bundled, *others]


def _load(plugin: Plugin, entry_point: Any) -> Plugin:
    """Return the plugin with all that it provides, or else with its error."""
    try:
        hooks = _checked_hooks(entry_point.load(), plugin.name)
        provided: dict[str, Any] = {
            group: _provided(plugin, hooks, group) for group in (*_REQUIRED_MEMBERS, "listers")
        }
        return attrs.evolve(plugin, **provided)
    except MemoryError:
        raise
    except (Exception, SystemExit) as error:  # One broken plugin must not stop every command.
        reason = str(error) if isinstance(error, InputError) else one_line(error)
        logging.getLogger("stackelberg").warning("skipped plugin %r: %s", plugin.name, reason)
        return attrs.evolve(plugin, error=reason)


def _checked_hooks(module: object, name: str) -> pluggy.HookRelay:
    """Return a module's hooks, and refuse one that is misspelt or would never be called."""
    needed = getattr(module, "STACKELBERG_INTERFACE", 1)
    if needed > INTERFACE:
        raise InputError(
            f"it needs version {needed} of the plugin interface, and this release has version "
            f"{INTERFACE}; upgrade {DISTRIBUTION}"
        )
    manager = pluggy.PluginManager(GROUP)
    manager.add_hookspecs(Hooks)
    known = sorted(vars(manager.hook))
    manager.register(module, name)  # pluggy adds any unknown hook to `manager.hook`.
    for hook, caller in vars(manager.hook).items():
        if hook not in known and not all(each.optionalhook for each in caller.get_hookimpls()):
            raise unknown("hook", hook, known)
    for member in dir(module):
        looks_like_hook = member.startswith(f"{GROUP}_") and callable(getattr(module, member))
        if looks_like_hook and not manager.parse_hookimpl_opts(module, member):
            raise InputError(f"{member} lacks the decorator @hookimpl")
    return manager.hook


def _provided(plugin: Plugin, hooks: pluggy.HookRelay, group: str) -> dict[Any, Any]:
    """Call one hook, and return what it gives by key. No key may be taken already."""
    owners = {key: other.name for other in _loaded for key in getattr(other, group)}
    provided = {}
    for answer in getattr(hooks, f"stackelberg_{group}")():
        pairs = answer.items() if group == "listers" else _checked_and_named(group, answer)
        for key, thing in pairs:
            if key in owners:
                name = getattr(key, "__name__", key)
                raise InputError(f"{name!r} is already one of the {group} of {owners[key]!r}")
            owners[key] = plugin.name
            provided[key] = thing
    return provided


def _checked_and_named(group: str, things: Any) -> Iterator[tuple[str, Any]]:
    """Yield each thing from a hook with its name, once it is seen to have the required members."""
    if not isinstance(things, Iterable):
        raise InputError(f"stackelberg_{group} must return a list, not {shown(things)}")
    expected = "classes" if group == "followers" else "instances"
    for thing in things:
        if group == "leaders":
            thing = as_leader(thing)
        found = "classes" if isinstance(thing, type) else "instances"
        if found != expected:
            raise InputError(f"stackelberg_{group} must return {expected}, unlike {shown(thing)}")
        for member in _REQUIRED_MEMBERS[group]:
            may_lack = member == "respond" and buys_quantities(thing)
            if not (hasattr(thing, member) or may_lack):
                raise InputError(f"{shown(thing)}, one of its {group}, has no `{member}`")
        yield str(getattr(thing, _REQUIRED_MEMBERS[group][0])), thing
