"""Draw prices with the picture that a plugin has for the game's family."""

from typing import Any

from stackelberg._base.errors import InputError, blamed
from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome
from stackelberg._registry import lookup
from stackelberg._registry.hooks import Picture
from stackelberg.plots._demand_shift import DemandShift
from stackelberg.plots._rivals import listing_rivals, with_rivals
from stackelberg.plots._style import styled_axis


def picture_for(game: Game) -> Picture | None:
    """Return the first picture that suits the game, if any does. The plugins' come first."""
    shown = listing_rivals(game)
    for candidate in (*lookup.pictures().values(), DemandShift()):
        with blamed(f"picture {candidate.name!r}"):
            if candidate.suits(shown):
                return candidate
    return None


def picture(game: Game, outcome: Outcome, ax: Any = None) -> Any:
    """Draw the prices in place, as a plugin shows this family of games.

    If followers buy quantities and no plugin has a picture for them, this draws what each item
    sells as all prices rise or fall together.

    The picture gets rivals' items like any others: among the game's items, the prices and the
    purchases. Only `game.rules.rival_price` tells them apart.

    Args:
        game: The game.
        outcome: A result or an evaluation of it.
        ax: The matplotlib axis to draw on. Without it, a new figure is made.

    Returns:
        The axis.

    Raises:
        InputError: No installed picture suits the game, or the extra `plot` is not installed.
        StackelbergError: The plugin's picture crashed.
    """
    chosen = picture_for(game)
    if chosen is None:
        raise InputError("no installed plugin has a picture for this game")
    ax = styled_axis(ax)
    whole_outcome = with_rivals(game, outcome)
    with blamed(f"picture {chosen.name!r}"):
        chosen.draw(listing_rivals(game), whole_outcome, ax)
    return ax
