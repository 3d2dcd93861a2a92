"""The paper's algorithms that come down to the best single price for some buyers.

Each sorts the clients once. All depart from the paper in taking real numbers.
"""

from collections import defaultdict
from collections.abc import Iterable

from stackelberg import Run
from stackelberg_river._structure import common_favourite, uniform_factor, valuations


def best_price(buyers: Iterable[tuple[float, float]], serve_all: bool) -> tuple[float, float]:
    """Return the best revenue and its price, from each buyer's value and demand."""
    best, demand = (0.0, 0.0), 0.0
    for value, more in sorted(buyers, reverse=True):
        demand += more
        if serve_all or value * demand > best[0]:
            best = value * demand, value
    return best


def uniform_tariff(run: Run) -> None:
    """Theorems 2 and 3. At one tariff, each client considers only the item that it values most."""
    game = run.game
    clients = zip(valuations(game), game.demands, strict=True)
    buyers = [(max(values.values()), demand) for values, demand in clients if values]
    revenue, price = best_price(buyers, game.rules.serve_all)
    run.offer(dict.fromkeys(game.items, price), revenue)
    if not game.rules.serve_all:
        run.bound(revenue * uniform_factor(game))


def separable(run: Run) -> None:
    """Theorem 6: sell only the item with the least cost.

    The paper finds its tariff by binary search, but revenue has several peaks, so all are tried.
    """
    game, favourite = run.game, common_favourite(run.game)
    assert favourite is not None
    clients = zip(valuations(game), game.demands, strict=True)
    buyers = [(values[favourite], demand) for values, demand in clients if values]
    revenue, price = best_price(buyers, game.rules.serve_all)
    run.offer({favourite: price}, revenue)
    run.bound(revenue)


def one_arc(run: Run) -> None:
    """Where no client has a choice of items, each item is a market of its own."""
    game, buyers = run.game, defaultdict(list)
    for values, demand in zip(valuations(game), game.demands, strict=True):
        for item, value in values.items():
            buyers[item].append((value, demand))
    best = {item: best_price(own, game.rules.serve_all) for item, own in buyers.items()}
    revenue = sum(earned for earned, _ in best.values())
    run.offer({item: price for item, (_, price) in best.items()}, revenue)
    run.bound(revenue)
