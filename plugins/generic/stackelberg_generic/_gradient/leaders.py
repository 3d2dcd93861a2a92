"""The leader `gradient`. Its algorithm is imported only when it runs, to keep start-up quick."""

from typing import ClassVar

import attrs

from stackelberg import Game, Run, plugins


@attrs.frozen(kw_only=True)
class Gradient:
    """Climb the revenue's gradient from several starts, for followers who buy quantities.

    It needs only the followers' responses, two of which give a whole gradient. Followers who pick
    options may be among them. It uses one core, proves no bound, and ends by itself. A seed then
    repeats exactly.

    Attributes:
        starts: It ends after this many starts in a row have gained less than 0.1%. By default that
            is 22 to 80: more if it has found many peaks close to the best.
        iterations: A budget of climbs, each from one start.

    Examples:
        >>> from stackelberg import Game, LogitChoice, solve
        >>> game = Game([LogitChoice({"tea": 2}, scale=1, demand=10)])
        >>> result = solve(game, "gradient", options={"starts": 3})
        >>> round(result.prices["tea"], 3), round(result.revenue, 3)
        (2.0, 10.0)
    """

    name: ClassVar[str] = "gradient"
    summary: ClassVar[str] = "Gradient ascent from several starts, for followers who buy quantities"
    role: ClassVar[str] = "search"
    specialisation: ClassVar[int] = 0
    honours: ClassVar[tuple[str, ...]] = ("min_price", "max_price", "tick", "ending", "relations")
    takes_quantities: ClassVar[bool] = True

    starts: int | None = plugins.ranged(
        None, 1, 2**31 - 1, "stop after this many starts in a row without gain"
    )
    iterations: int | None = plugins.iterations("climbs, each from one start")

    def suits(self, game: Game) -> bool:
        """Say whether some follower buys quantities. Other games have better searches."""
        return has_quantities(game)

    def price(self, run: Run) -> None:
        """Offer ever better prices to the run, until it stops or more starts gain nothing."""
        from stackelberg_generic._gradient.search import search_from_starts

        search_from_starts(run, self.starts, self.iterations)


def has_quantities(game: Game) -> bool:
    """Say whether some follower of a game buys quantities."""
    return any(map(plugins.buys_quantities, game.followers))
