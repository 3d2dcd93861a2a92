"""Find the best prices for given winners (Lemma 2), in terms of a game's own ids.

The linear program is in `best_prices_lp`. It is imported late, to save start-up time.
"""

from collections.abc import Iterable

from stackelberg import Game, Winners
from stackelberg_highway._model.layout import layout_of


def best_prices(game: Game, winners: Iterable[str] | Winners) -> dict[str, float | None] | None:
    """Return the prices that earn the most from these winners, all of whom can afford them.

    If the game is envy-free, nobody else can afford the prices. Whether the winners fit within the
    capacities is not checked.

    Args:
        game: A highway game of any shape.
        winners: Some customers' ids, each served in full on its one route. Or a mapping from ids
            to units and routes, as for `evaluate`.

    Returns:
        The price of each segment, or None if no prices serve these winners within the rules. A
        segment that no winner uses has its highest allowed price, or None if it can be closed,
        unless it is in a relation. The winners settle the costs, so these prices also give the
        most profit.

    Raises:
        InputError: This is no highway game, an id is unknown, or a winner's route is not its own
            or is left open between two.

    Examples:
        >>> import networkx as nx
        >>> from stackelberg_highway import Request, from_networkx
        >>> requests = [Request(0, 2, budget=9, id="through"), Request(1, 2, budget=3, id="east")]
        >>> game = from_networkx(nx.path_graph(3), requests)
        >>> best_prices(game, ["through", "east"])
        {'0-1': 6.0, '1-2': 3.0}
        >>> best_prices(game, ["east"])
        {'0-1': None, '1-2': 3.0}
    """
    from stackelberg_highway._model.arrays import arrays_of
    from stackelberg_highway._model.winners import game_prices, units_of
    from stackelberg_highway._paper.best_prices_lp import price_winners

    layout = layout_of(game)
    prices = price_winners(arrays_of(game), units_of(layout, winners))
    if prices is None:
        return None
    return game_prices(game, layout, prices)
