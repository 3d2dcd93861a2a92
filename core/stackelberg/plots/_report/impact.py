"""Work out how each unit of demand fares when one price list replaces another."""

from enum import Enum
from typing import NamedTuple

from stackelberg._evaluation.evaluator import purchases_at
from stackelberg._model.game import Game
from stackelberg._model.outcome import Outcome, Purchase
from stackelberg.tolerances import EXCESS, NOISE


class Fate(Enum):
    """What becomes of a unit of demand. The values are the report's words."""

    GAINS = "Stay and gain"
    LOSES = "Stay and lose"
    SAME = "Stay, no better or worse off"
    LEAVES = "Leave us"
    JOINS = "Come to us"
    AWAY = "Buy from us in neither case"


class Impact(NamedTuple):
    """The units of one follower that meet the same fate.

    Attributes:
        follower: Its position in the game.
        fate: What becomes of them.
        demand: How many they are.
        gain: By how much the cost and the prices that each bears fall together. It is zero for a
            follower that has no option at one of the price lists.
    """

    follower: int
    fate: Fate
    demand: float
    gain: float


def impacts(game: Game, before: Outcome, after: Outcome) -> list[Impact]:
    """Split every follower's demand by its fate. Each must be one that takes one option.

    Only under capacities is a follower served in part. As many of its units as possible then count
    as staying, and those that are turned away bear the cost of its outside option.
    """
    turned_away = _outside_costs(game)
    found = []
    purchases = zip(game.demands, before.followers, after.followers, strict=True)
    for position, (demand, old, new) in enumerate(purchases):
        staying = min(old.served, new.served)
        if staying:
            gain = _gain(old, new)
            fate = Fate.SAME
            if gain:
                fate = Fate.GAINS if gain > 0 else Fate.LOSES
            found.append(Impact(position, fate, staying, gain))
        outside = turned_away.get(position)
        if old.served > staying:
            gain = _gain(old, outside or new)
            found.append(Impact(position, Fate.LEAVES, old.served - staying, gain))
        if new.served > staying:
            gain = _gain(outside or old, new)
            found.append(Impact(position, Fate.JOINS, new.served - staying, gain))
        if away := demand - max(old.served, new.served):
            found.append(Impact(position, Fate.AWAY, away, 0.0))
    return found


def gains_of_followers(game: Game, before: Outcome, after: Outcome) -> list[float]:
    """Return how much less each follower's whole demand bears, in a game without capacities.

    This also holds for a follower who buys quantities. Under logit it is the change in the
    expected consumer surplus.
    """
    gains = []
    for demand, old, new in zip(game.demands, before.followers, after.followers, strict=True):
        # The whole demand shares the bill, however many units it buys.
        gains.append(demand * _gain(old._replace(served=demand), new._replace(served=demand)))
    return gains


def _outside_costs(game: Game) -> dict[int, Purchase]:
    """Return what each follower does when capacities turn it away, by its position."""
    if not game.rules.capacities:
        return {}
    everyone = range(len(game.followers))
    return dict(enumerate(purchases_at(game, dict.fromkeys(game.items), everyone)))


def _gain(old: Purchase, new: Purchase) -> float:
    """Return how much less one unit bears. A change as small as a broken tie counts as none."""
    if old.cost is None or new.cost is None:
        return 0.0
    old_bill = old.paid / old.served if old.served else 0.0
    new_bill = new.paid / new.served if new.served else 0.0
    gain = (old.cost - new.cost) + (old_bill - new_bill)
    dust = EXCESS * max(old_bill, new_bill) + NOISE * max(abs(old.cost), abs(new.cost))
    return gain if abs(gain) > dust else 0.0
