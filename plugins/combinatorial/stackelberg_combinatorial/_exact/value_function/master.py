"""The master problem of the value-function reformulation, over the answers seen so far.

Source: Bui, Carvalho and Neto, "Solving Combinatorial Pricing Problems using Embedded Dynamic
Programming Models", 2024, which starts from this model for one follower. We add the cost rows,
further followers and the rules.

Item i has a price p_i with a ceiling u_i. Each follower has a binary y_i and a payment t_i for each
of its items, a cost c counted from its cheapest, and a total b. It never pays more than L_i for
item i, and is as well off at that price as at any higher one. So it sees the price r_i, which is
the lesser of p_i and L_i. The objective is the sum of all payments, each times its demand.

    t_i <= L_i y_i        t_i <= p_i <= t_i + u_i (1 - y_i)
    r_i <= p_i            r_i <= t_i + L_i (1 - y_i)
    b = c + sum of t_i,   and b is at most what the follower can pay
    b <= c(a) + r(a)              for each answer a                       (value rows)
    c + q(y) >= c(a) + q(a)       for each answer a, to the prices q      (cost rows)
    c >= the cost of x,           where x keeps the follower's own constraints, and y is part of x

Whatever the answers are, all allowed prices with their best responses are a solution. So every
bound of the model is true. It is as hard as the follower's own program, or harder.
"""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from stackelberg import Evaluation, Run, UnprovenResponseError
from stackelberg.arrays import Floats, Ints
from stackelberg.milp import Model, Scale, Solution, Term
from stackelberg_combinatorial._exact.value_function.answers import Answers
from stackelberg_combinatorial._exact.value_function.own_program import copy_into
from stackelberg_combinatorial._exact.value_function.price_range import PriceRange
from stackelberg_combinatorial._exact.value_function.pricing import Pricing


class Master:
    """The model of these followers, in which no unit of one pays more than its `most_paid`.

    It is a `milp.Formulation`, which explains `model` and `doubt`.
    """

    def __init__(
        self,
        run: Run,
        followers: Sequence[Answers],
        prices: PriceRange,
        pricing: Pricing,
        most_paid: Floats,
    ) -> None:
        self._range = prices
        self._scale = prices.scale
        self._pricing = pricing
        self.doubt = self._scale.doubt
        self.model = Model()
        self._price = prices.add_prices(self.model, np.ones(len(run.game.items), bool))
        self._followers = followers
        self._used = [self._add_follower(follower) for follower in followers if not run.stopped()]
        """For each follower, the columns of y. Thousands take seconds, so a stop ends the list."""
        modelled = [follower.position for follower in followers[: len(self._used)]]
        self._left_out = float(np.delete(most_paid * run.game.demands, modelled).sum())
        """The most that the followers outside the model can pay."""

    # Building the model.

    def _add_follower(self, follower: Answers) -> Ints:
        """Add a follower's columns and rows, and return the columns of y."""
        model = self.model
        money = self._scale.money
        slack = self._range.slack(follower)
        cost, total = model.add_columns([follower.payment_limit / money + slack] * 2, lower=-slack)
        used = self._add_choice(follower, cost)
        paid, seen = self._add_payments(follower, used)
        model.add_rows(1, [(0, paid, 1), (0, cost, 1), (0, total, -1)], lower=0, upper=0)

        needed = sorted(follower.needed)
        rows = np.arange(len(needed))
        row_of_entry, items = np.nonzero(np.array(follower.uses)[needed])
        value_rows: list[Term] = [(rows, total, 1), (row_of_entry, seen[items], -1)]
        costs = np.array(follower.costs)[needed] / money
        model.add_rows(len(rows), value_rows, upper=costs + slack)

        if follower.totals:
            rows = np.arange(len(follower.totals))
            asked = np.array(follower.asked) / money
            # The solver would drop a tiny coefficient. Raising it only relaxes the row.
            asked = np.where(asked > 0, np.maximum(asked, Scale.least_payment), 0.0)
            cost_rows: list[Term] = [(rows, cost, 1), (rows[:, None], used, asked)]
            model.add_rows(len(rows), cost_rows, lower=np.array(follower.totals) / money - slack)
        return used

    def _add_choice(self, follower: Answers, cost: int) -> Ints:
        """Add y, within the follower's own program if that can be copied. Return y's columns."""
        model = self.model
        formulation = follower.formulation
        copy = formulation and copy_into(model, formulation, follower.first.cost, self._scale.money)
        if not (formulation and copy):
            return model.add_columns(np.ones(len(follower.items)), integer=True)
        room = self._range.slack(follower) - copy.offset
        model.add_rows(1, [(0, copy.columns, copy.costs), (0, cost, -1)], upper=room)
        return copy.columns[[formulation.columns[name] for name in follower.names]]

    def _add_payments(self, follower: Answers, used: Ints) -> tuple[Ints, Ints]:
        """Add t and r with their rows, and return the columns of both."""
        model = self.model
        limits = self._range.limits(follower)
        price = self._price[follower.items]
        ceiling = np.maximum(self._range.ceiling[follower.items], Scale.least_payment)
        paid = model.add_columns(limits, gain=self._scale.gains[follower.position])
        self._add_at_most(paid, [(used, limits)])
        self._add_at_most(paid, [(price, 1.0)])
        self._add_at_most(price, [(paid, 1.0), (used, -ceiling)], ceiling)

        # The rows above rule out a lowest price over the limit only to within a tolerance.
        too_dear = self._range.lowest[follower.items] > limits
        model.add_rows(1, [(0, used[too_dear], 1)], upper=0)

        seen = price.copy()
        lower = limits < ceiling  # Elsewhere r is p.
        own = limits[lower]
        seen[lower] = model.add_columns(own)
        self._add_at_most(seen[lower], [(price[lower], 1.0)])
        self._add_at_most(seen[lower], [(paid[lower], 1.0), (used[lower], -own)], own)
        return paid, seen

    def _add_at_most(
        self,
        columns: Ints,
        parts: Sequence[tuple[Ints, Floats | float]],
        constant: Floats | float = 0.0,
    ) -> None:
        """Keep each column at most a constant plus some other columns times their factors."""
        rows = np.arange(len(columns))
        terms: list[Term] = [(rows, others, -factors) for others, factors in parts]
        self.model.add_rows(len(rows), [(rows, columns, 1), *terms], upper=constant)

    # Between the model and the run.

    def bound(self, objective: float) -> float:
        """Turn a bound on the model's objective into one on the game's revenue."""
        return objective * self._scale.revenue + self._left_out

    def around(self, evaluation: Evaluation) -> Model:
        """Return the model in which each follower takes the items that it bought."""
        bought = [
            follower.used_by(evaluation.followers[follower.position].items)
            for follower in self._followers
        ]
        return self.model.fixed(np.concatenate(self._used), np.concatenate(bought))

    def offer(self, solution: Solution) -> None:
        """Price a solution's choices. The rows that this finds go into the next master."""
        assert solution.values is not None
        choices = [solution.values[used] > 0.5 for used in self._used]
        with suppress(UnprovenResponseError):  # These choices then stay in the bound.
            self._pricing.price_choices(choices, solution.values[self._price])
