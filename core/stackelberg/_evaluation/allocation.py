"""Who is served under capacities: check a list of winners, or find the best one."""

from collections import Counter
from collections.abc import Mapping, Sequence

from stackelberg._base.errors import shown, unknown
from stackelberg._evaluation.offers import Offer, Sale, acceptable_offers
from stackelberg._model.game import Game
from stackelberg._model.outcome import Prices, Winners


class Allocation:
    """The ways to serve a game's followers at given prices.

    Both `check` and `best` return the sales by follower's position, and the first rule that they
    break or None.

    Args:
        game: A game with capacities.
        prices: The price of every item, or None if it is not offered.
        tolerance: The share by which the prices seem lower to followers, as in `purchases_at`.

    Attributes:
        outside: Each follower's outside option, which it takes if it is not served.
    """

    def __init__(self, game: Game, prices: Prices, tolerance: float) -> None:
        self._game = game
        self.outside, self._offers = acceptable_offers(game, prices, tolerance)

    def check(self, winners: Winners) -> tuple[dict[int, Sale], str | None]:
        """Sell to these winners. One that cannot have what is listed for it is left out."""
        game = self._game
        positions = {name: position for position, name in enumerate(game.ids)}
        sales = {}
        violations = []
        for name, (units, items) in winners.items():
            if name not in positions:
                raise unknown("follower", name, game.ids)
            position = positions[name]
            demand = game.demands[position]
            if not (0 <= units <= demand and float(units).is_integer()):
                violations.append(f"follower {name!r} cannot take {units} units of its {demand:g}")
            elif units == 0:
                continue
            elif offer := _cheapest_with(self._offers[position], items):
                sales[position] = Sale(float(units), offer)
            else:
                violations.append(
                    f"follower {name!r} would not take {shown(items)} at these prices"
                )
        if violations:
            return sales, violations[0]
        return sales, self._violation(sales)

    def best(self) -> tuple[dict[int, Sale], str | None]:
        """Sell to the winners that earn the most."""
        game = self._game
        # First try to serve everyone in full with its most gainful offer, which nothing can beat.
        wanted = {}
        everyone = {}
        for position, (offers, demand) in enumerate(zip(self._offers, game.demands, strict=True)):
            if not (offers and demand):
                continue
            best = max(offers, key=lambda offer: offer.gain)
            if best.gain >= 0 or game.rules.envy_free:  # A price below its cost makes a loss.
                wanted[position] = offers
                everyone[position] = Sale(demand, best)
        violation = self._violation(everyone)
        if not violation:
            return everyone, None
        if game.rules.envy_free and all(len(offers) == 1 for offers in wanted.values()):
            return everyone, violation  # All must be served, and there is no other way to do it.
        # Imported late, since numpy and HiGHS are slow to load.
        from stackelberg._evaluation.winner_determination import determine_winners

        sales = determine_winners(game, wanted)
        if sales is None:
            return everyone, violation
        return sales, self._violation(sales)

    def _violation(self, sales: Mapping[int, Sale]) -> str | None:
        """Say how the sales break a capacity or envy-freeness, or return None."""
        game = self._game
        # Units are added up by tuple of items first, since many followers share one long route.
        units = Counter[int]()
        items_by_id = {}
        for sale in sales.values():
            items = sale.offer.option.items
            units[id(items)] += int(sale.units)
            items_by_id[id(items)] = items
        load = dict.fromkeys(game.items, 0)
        for key, items in items_by_id.items():
            for item in items:
                load[item] += units[key]
        for item, capacity in game.rules.capacities.items():
            if load[item] > capacity:
                return f"item {item!r} has a capacity of {capacity:g}, but would serve {load[item]}"
        if game.rules.envy_free:
            for position, demand in enumerate(game.demands):
                served = sales[position].units if position in sales else 0
                if self._offers[position] and served < demand:
                    name = game.ids[position]
                    return f"follower {name!r} can afford to buy, but is not served in full"
        return None


def _cheapest_with(offers: list[Offer], items: Sequence[str]) -> Offer | None:
    """Return the offer of least cost that has exactly these items, in any order."""
    fitting = [
        offer
        for offer in offers
        if offer.option.items is items or set(offer.option.items) == set(items)
    ]
    return min(fitting, default=None)
