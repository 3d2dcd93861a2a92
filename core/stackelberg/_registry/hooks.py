"""The hooks through which everything joins the framework, and the protocols of what they give."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

import pluggy

from stackelberg._model.follower import Follower
from stackelberg._model.game import Game
from stackelberg._model.leader import Leader
from stackelberg._model.outcome import Outcome
from stackelberg._model.quantities import QuantityFollower
from stackelberg._sources.source import Source

if TYPE_CHECKING:  # These load numpy.
    from stackelberg._lp.interface import Monitor, Program, Solution
    from stackelberg.menus import Lister

GROUP = "stackelberg"
"""The group of entry points that names the plugins."""

INTERFACE = 1
"""The version of the plugin interface. A plugin that needs more sets `STACKELBERG_INTERFACE`."""

hookimpl = pluggy.HookimplMarker(GROUP)
"""The decorator that marks a plugin's function as the implementation of the hook of its name."""

_hookspec = pluggy.HookspecMarker(GROUP)


class Format(Protocol):
    """A way to store games.

    If it is an attrs class, its fields are its options. These are used where a format has them:

    - `dumps(game)`: the game as text, for a format that can also write.
    - `only_for`: the name of a `Problem`. The format is then used only when that is asked for.
    - `picks(sources)`: those of the sources that it could read as a game on a looser test than
      `recognises`, or none. It is used if the rest look like notes, and no other format recognises
      the files. So a loose test never takes files away from another plugin's format.
    - `shortfall(sources)`: a `Shortfall` that says what files which it does not recognise lack, or
      None. If no format recognises them, the user is told that of the closest.
    """

    @property
    def name(self) -> str:
        """The name by which users ask for it."""

    def recognises(self, sources: Sequence[Source], /) -> bool:
        """Say whether some files are in this format, judged by their content.

        Args:
            sources: The files or sheets that together hold one game.
        """

    def read(self, sources: Sequence[Source], /) -> Game:
        """Read a game.

        Args:
            sources: Files or sheets that it has recognised.

        Returns:
            The game.

        Raises:
            InputError: The content is not valid. The message names the place and the cause.
        """


class Generator(Protocol):
    """A maker of games. If it is an attrs class or a dataclass, its fields are its options."""

    @property
    def name(self) -> str:
        """The name by which users ask for it."""

    def generate(self, seed: int, /) -> Game:
        """Make a game.

        Args:
            seed: Seeds every random choice.

        Returns:
            A game that depends only on the options and the seed.
        """


class Problem(Protocol):
    """A family of games, which the argument `problem` of `read` can ask for by name.

    It may also have a method `describe(game)`. That returns what users call a game of this family,
    such as "toll network", or None for any other game. It should be quick, even for a large game.
    """

    @property
    def name(self) -> str:
        """The name by which users ask for it."""

    def convert(self, game: Game, /) -> Game:
        """Restate a game as one of this family.

        Args:
            game: A game as some format has read it.

        Returns:
            The same game in the family's terms.

        Raises:
            InputError: It is not of this family. The message gives the reason.
        """


class Picture(Protocol):
    """A drawing of one family's prices, for `plots.picture` and reports.

    It gets rivals' items like any others: in `game.items`, in the prices and in the purchases.
    `game.rules.rival_price` tells them apart.

    It may also have a method `explain(game, outcome, page)`, which adds text, tables and drawings
    to a report through a `plots.Page`. They follow the decision, and the report then does not call
    `draw` itself. If it raises `UnprovenResponseError`, none of them is shown.
    """

    @property
    def name(self) -> str:
        """The name by which errors refer to it."""

    @property
    def caption(self) -> str:
        """A sentence that tells the reader of a report what it shows."""

    def suits(self, game: Game, /) -> bool:
        """Say whether it can draw `game`."""

    def draw(self, game: Game, outcome: Outcome, ax: Any, /) -> None:
        """Draw prices and purchases.

        Args:
            game: A game that it suits.
            outcome: A result or an evaluation of that game.
            ax: The matplotlib axis to draw on.
        """


class Backend(Protocol):
    """A MILP solver to prove with, in place of HiGHS."""

    @property
    def name(self) -> str:
        """The name by which users ask for it."""

    def check(self) -> None:
        """Make sure that it can run here.

        Raises:
            InputError: It cannot. The message gives the remedy.
        """

    def maximise(
        self, program: "Program", seconds: float, monitor: "Monitor", nodes: int | None, /
    ) -> "Solution":
        """Solve a MILP with no gap, on one core and without the GIL.

        Args:
            program: The MILP.
            seconds: The time limit, which may be infinite.
            monitor: It gets each better bound and solution, and is asked whether to stop.
            nodes: The most branch-and-bound nodes, or None for no limit.

        Returns:
            The best solution and the best bound.
        """


class Hooks(Protocol):
    """A plugin implements any of these. Each should return at once, importing nothing heavy."""

    @_hookspec
    def stackelberg_leaders(self) -> Iterable[Leader | Callable[..., object]]:
        """Return leaders with their default options, or plain functions."""

    @_hookspec
    def stackelberg_formats(self) -> Iterable[Format]:
        """Return file formats."""

    @_hookspec
    def stackelberg_generators(self) -> Iterable[Generator]:
        """Return generators, with their default options."""

    @_hookspec
    def stackelberg_problems(self) -> Iterable[Problem]:
        """Return families of games."""

    @_hookspec
    def stackelberg_backends(self) -> Iterable[Backend]:
        """Return MILP solvers."""

    @_hookspec
    def stackelberg_pictures(self) -> Iterable[Picture]:
        """Return pictures. A game gets the first that suits it."""

    @_hookspec
    def stackelberg_followers(self) -> Iterable[type[Follower] | type[QuantityFollower]]:
        """Return attrs classes or dataclasses, which game files store under their `kind`."""

    @_hookspec
    def stackelberg_listers(self) -> Mapping[type[Follower], "Lister"]:
        """Return, for a class of follower, a fast way to list its menu."""
