"""The menu engine's two leaders. Their algorithms are imported only when they run."""

from typing import Any, ClassVar

import attrs
from attrs.validators import ge, le, optional

from stackelberg import Game, Run

_WARM_UP_SWEEPS = 1_500


def iterations_option(help: str) -> Any:
    return attrs.field(default=None, validator=optional(ge(1)), metadata={"help": help})


def _menu_cap_option() -> Any:
    help = "most options to list for one follower"
    return attrs.field(default=50_000, validator=[ge(1), le(1_000_000)], metadata={"help": help})


@attrs.frozen(kw_only=True)
class Search:
    name: ClassVar[str] = "search"
    summary: ClassVar[str] = "Anytime annealing with exact line searches over followers' menus"
    role: ClassVar[str] = "search"

    iterations: int | None = iterations_option(
        "stop after this many sweeps of one move per item; a seed then repeats exactly"
    )
    menu_cap: int = _menu_cap_option()

    def price(self, run: Run) -> None:
        run.shared("generic.opening", lambda: _open(run))
        if not run.stopped():
            from stackelberg_generic._population import evolve

            evolve(run, self.menu_cap, self.iterations)


@attrs.frozen(kw_only=True)
class Milp:
    name: ClassVar[str] = "milp"
    summary: ClassVar[str] = "Exact MILP over followers' menus on HiGHS, started from a search"
    role: ClassVar[str] = "proof"

    iterations: int | None = iterations_option(
        "stop after this many branch-and-bound nodes; a seed then repeats exactly"
    )
    menu_cap: int = _menu_cap_option()
    longest_list: int = attrs.field(
        default=100,
        validator=ge(0),
        metadata={"help": "model a longer menu as a flow on a graph, where the follower has one"},
    )

    def guarantee(self, game: Game) -> float:
        return 1.0

    def price(self, run: Run) -> None:
        run.delegate(Search(iterations=_WARM_UP_SWEEPS, menu_cap=self.menu_cap))
        if not run.stopped():
            from stackelberg_generic._proof import prove

            prove(run, self.menu_cap, self.longest_list, self.iterations)


def _open(run: Run) -> None:
    """Try a few uniform prices, so that a run too short to load the kernels still earns."""
    game = run.game
    paying = [pair for pair in zip(run.margins, game.demands, strict=True) if pair[0] > 0]
    price = sum(margin * demand for margin, demand in paying) / sum(pair[1] for pair in paying)
    earned = 0.0
    for _ in range(8):
        revenue = run.offer(dict.fromkeys(game.items, price)).revenue
        if run.stopped() or revenue < earned:
            return
        earned, price = revenue, price / 3
