"""Look up what the installed plugins provide, by name or by role."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeVar

from stackelberg._base.errors import InputError, shown, unknown
from stackelberg._model.follower import Follower
from stackelberg._model.leader import Leader, LeaderLike
from stackelberg._registry.discovery import installed
from stackelberg._registry.function_leaders import as_leader
from stackelberg._registry.hooks import Backend, Format, Generator, Picture, Problem
from stackelberg._registry.options import configure

if TYPE_CHECKING:
    from stackelberg.menus import Lister

T = TypeVar("T")

DEFAULT_LEADER = "auto"
"""The name under which some plugin provides the leader for those who ask for none."""

BUILT_IN_BACKEND = "highs"


def _from_all_plugins(group: str) -> dict[Any, Any]:
    return {key: thing for plugin in installed() for key, thing in getattr(plugin, group).items()}


def _named(kind: str, name: str, known: Mapping[str, T]) -> T:
    if name not in known:
        raise unknown(kind, name, known)
    return known[name]


def leaders() -> dict[str, Leader]:
    """Return every installed leader, with its default options, by name."""
    return _from_all_plugins("leaders")


def leader(name: str) -> Leader:
    """Find a leader by its name.

    Args:
        name: One of the keys of `leaders()`.

    Returns:
        The leader with its default options. `configure` sets others.

    Raises:
        InputError: No such leader is installed.
    """
    return _named("leader", name, leaders())


def general_leader(role: str, **options: object) -> Leader:
    """Find the leader that fills a role for followers of any kind.

    A family's leader can delegate to it without knowing its name or its plugin.

    Args:
        role: "search" for one that finds prices, or "proof" for one that finds bounds.
        **options: Options to set on it, such as `iterations`.

    Returns:
        The first installed leader with that `role` and a `specialisation` of 0.

    Raises:
        InputError: No such leader is installed, or it lacks one of the options.

    Examples:
        >>> general_leader("search", iterations=100).iterations
        100
    """
    for candidate in leaders().values():
        is_general = getattr(candidate, "specialisation", None) == 0
        if is_general and getattr(candidate, "role", None) == role:
            return configure(candidate, options)
    raise InputError(f"no installed leader fills the role {shown(role)} for any follower")


def resolve(given: LeaderLike) -> Leader:
    """Return the leader that a name, a leader object or a function stands for."""
    return leader(given) if isinstance(given, str) else as_leader(given)


def generators() -> dict[str, Generator]:
    """Return every installed generator, with its default options, by name."""
    return _from_all_plugins("generators")


def generator(name: str) -> Generator:
    """Find a generator by its name.

    Args:
        name: One of the keys of `generators()`.

    Returns:
        The generator with its default options. `configure` sets others.

    Raises:
        InputError: No such generator is installed.
    """
    return _named("generator", name, generators())


def problems() -> dict[str, Problem]:
    """Return every family of games by name."""
    return _from_all_plugins("problems")


def problem(name: str) -> Problem:
    """Return the family of games with this name, or raise `InputError`."""
    return _named("problem", name, problems())


def backend(name: str) -> Backend | None:
    """Return a MILP solver that can run here, or raise `InputError`. None stands for HiGHS."""
    if name == BUILT_IN_BACKEND:
        return None
    backends: dict[str, Backend] = _from_all_plugins("backends")
    if name not in backends:
        raise unknown("backend", name, [BUILT_IN_BACKEND, *backends])
    backends[name].check()
    return backends[name]


def formats() -> dict[str, Format]:
    """Return every file format by name, in the order in which they are tried."""
    return _from_all_plugins("formats")


def file_format(name: str) -> Format:
    """Return the file format with this name, or raise `InputError`."""
    return _named("format", name, formats())


def pictures() -> dict[str, Picture]:
    """Return every picture by name, in the order in which they are tried."""
    return _from_all_plugins("pictures")


def followers() -> dict[str, type[Follower]]:
    """Return each class of follower that game files can store, by its `kind`."""
    return _from_all_plugins("followers")


def follower_class(kind: str) -> type[Any]:
    """Return an installed class of follower, so that a format can make those of another plugin.

    Args:
        kind: Its name in game files. The fields that those store are its arguments.

    Raises:
        InputError: No plugin registers it.
    """
    return _named("kind of follower", kind, followers())


def listers() -> dict[type[Follower], "Lister"]:
    """Return the fast lister of menus for each class of follower that has one."""
    return _from_all_plugins("listers")
