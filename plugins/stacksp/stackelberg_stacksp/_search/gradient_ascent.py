"""Search for tolls by stochastic gradient ascent on a smoothed revenue, while the smoothing fades.

This is graduated optimisation, also called a continuation method, and its use here is our own. The
smoothed revenue is that of `logit_loading`. Each round lowers the logit temperature geometrically,
so that it finds the broad shape of the tolls first and their details last. It ends by offering its
tolls, if their true revenue is the best so far.

One iteration is one step. It takes the gradient g from a random batch of origins, and moves by

    tolls += step size * temperature * mean(g) / sqrt(mean(g^2)),

within the limits on prices. The means are moving averages, as in Kingma and Ba, "Adam: A Method for
Stochastic Optimization", 2015. In place of their bias correction, each begins as a plain mean. A
toll that nobody pays has no gradient, and is lowered instead. A step costs one shortest-path tree
for each origin of its batch.

The first rounds start hot, from equal tolls. Most later ones reheat the best tolls so far, mildly
enough to keep their shape. Under a tick, the tolls are fixed to ticks one after another near the
end of a round, so that the rest can adapt.

Under relations the search moves the levels of `toll_groups`, and projects them after each step.
The projection weighs each level by its sqrt(mean(g^2)). Without that, a toll that gains much from
rising could be held down by one that gains little from falling.

The tuned numbers were set by trial. Temperatures and starting tolls are given as multiples of the
*toll scale*: the most that a trip can pay for one tolled link, on average.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from stackelberg import Run
from stackelberg.arrays import Floats
from stackelberg.plugins import Pace, search_in_rounds
from stackelberg_stacksp._search.logit_loading import load_network, new_loading
from stackelberg_stacksp._search.toll_groups import TollGroups
from stackelberg_stacksp._search.traffic import Traffic, traffic_of

# The rounds.
_FIRST_ROUND_STEPS = 100  # Few, so that good tolls come early.
_ROUND_STEPS = 2_000
_FEWEST_EPOCHS = 20  # A later round visits every origin at least this often.
_FRESH_ROUNDS = 2  # So many rounds start afresh before any starts from the best tolls.
_FRESH_CHANCE = 0.1  # The chance that a later round starts afresh.
_FRESH_TOLL = 0.5  # Every toll at a fresh start.
_CLOSED_TOLL = 3  # The starting toll of a link that the best tolls do not offer.

# The temperatures.
_HOT = 1.0  # At a fresh start.
_MILD = 0.03  # Reheating draws a temperature from `_MILD` to `_WARM`, log-uniformly.
_WARM = 0.2
_COLD = 6e-5  # At the end of a round.
_LEAST_COOLING = 10  # Under a tick a round may end warmer, but it cools by at least this factor.

# The tie bias, which `logit_loading` defines.
_LOW_BIAS = 1.2  # At a fresh start. Reheating draws a bias from `_LOW_BIAS` to `_HIGH_BIAS`.
_HIGH_BIAS = 2.5
_BIAS_FADE = 8  # The bias fades to zero over the last eighth of a round.

# The steps.
_STEP_SIZE = 0.5  # How far a steady gradient moves a toll, in temperatures.
_BATCH_ORIGINS = 32
_BATCH_ARCS = 1_000_000  # On a large network, a batch has only enough origins to scan so many arcs.
_GRADIENT_RATE = 0.3  # The weight of the latest step in the moving average of the gradient,
_SQUARE_RATE = 0.05  # in that of its square,
_SALES_RATE = 0.1  # and in that of the sales.
_DAMPING = 1e-6  # Adam's epsilon, as a share of the largest root mean square of any gradient.
_TINY = 1e-300  # Averts 0 / 0 when every gradient is zero.
_UNSOLD_SHARE = 1e-5  # A link with at most this share of the mean sales counts as unsold.
_PROJECTION_TOLERANCE = 0.01  # How far a step may leave a relation broken, in temperatures.

# Ticks.
_TEMPERATURES_PER_TICK = 30  # A round need not cool below a tick divided by this.
_FIXING_RANGE = 8  # Tolls are fixed while the temperature falls by its last factor of this.
_ROUND_UP_WITHIN = 0.4  # A toll at most this share of a tick below the next one is rounded up.

_SCALE_SAMPLE = 500  # The most origins from which the toll scale is estimated.


class _Instance(NamedTuple):
    """The game as all searches of one solve share it.

    Attributes:
        traffic: The networks, and the trips that can pay anything.
        groups: The variables of the search, and their limits.
        toll_scale: The most that a trip can pay for one tolled link, on average.
    """

    traffic: Traffic
    groups: TollGroups
    toll_scale: float


class _Round(NamedTuple):
    """The plan of a round: what it starts from, and its number of steps."""

    levels: Floats
    temperature: float
    tie_bias: float
    iterations: int


def search_tolls(run: Run, iterations: int | None) -> None:
    """Offer ever better tolls for so many steps, or with None until the run stops."""
    instance = run.shared("stacksp.instance", partial(_instance_of, run))
    search_in_rounds(run, partial(_GradientAscent, run, instance), iterations)


def _instance_of(run: Run) -> _Instance:
    """Lay out the run's game as arrays, and estimate its toll scale."""
    game = run.game
    paying = [position for position, most_paid in enumerate(run.margins) if most_paid > 0]
    traffic = traffic_of(game, paying)

    # Count how often travellers cross a tolled link at zero tolls, from a sample of the origins.
    origin_count = len(traffic.origin_node)
    stride = 1 + origin_count // _SCALE_SAMPLE
    sample = np.arange(origin_count)[::stride]
    loading = new_loading(traffic, len(game.items))
    load_network(traffic, sample, np.zeros(len(game.items) + 1), 0.0, 0.0, loading)
    # Count at least one crossing for each traveller, so that the divisor is never zero.
    crossings = max(loading.sold[:-1].sum() * stride, traffic.demand.sum())

    most_revenue = np.dot(run.margins, game.demands)
    return _Instance(traffic, TollGroups(game), float(most_revenue / crossings))


class _GradientAscent:
    """One core's search, as a `RoundSearch`. It meets the others only in `run.best`."""

    def __init__(self, run: Run, instance: _Instance, pace: Pace, rng: np.random.Generator) -> None:
        self._run = run
        self._instance = instance
        self._pace = pace
        self._rng = rng
        traffic = instance.traffic
        self._loading = new_loading(traffic, len(run.game.items))
        self._origins = np.arange(len(traffic.origin_node))
        most_arcs = int(np.diff(traffic.first_in[traffic.first_node]).max())
        batch_size = min(_BATCH_ORIGINS, 1 + _BATCH_ARCS // most_arcs)
        self._batch_count = max(1, len(self._origins) // batch_size)
        self._rounds_done = 0

    def plan(self) -> _Round | None:
        """Choose the start of the next round, or return None if no time is left for one."""
        if self._pace.seconds_left() == 0:
            return None
        if self._rounds_done == 0:
            steps = _FIRST_ROUND_STEPS
        else:
            steps = max(_ROUND_STEPS, _FEWEST_EPOCHS * self._batch_count)
        steps = int(min(self._pace.iterations_left, steps))

        scale = self._instance.toll_scale
        groups = self._instance.groups
        if self._rounds_done < _FRESH_ROUNDS or self._rng.random() < _FRESH_CHANCE:
            equal_tolls = np.full_like(groups.lowest, _FRESH_TOLL * scale)
            return _Round(equal_tolls, _HOT, _LOW_BIAS, steps)

        closed = _CLOSED_TOLL * scale
        best = [closed if price is None else price for price in self._run.best.prices.values()]
        temperature = _MILD * (_WARM / _MILD) ** self._rng.random()
        tie_bias = self._rng.uniform(_LOW_BIAS, _HIGH_BIAS)
        return _Round(groups.levels(np.array([*best, 0.0])), temperature, tie_bias, steps)

    def work(self, plan: _Round) -> Floats:
        """Climb from the plan's tolls while the temperature falls, and return the last tolls."""
        traffic, groups, scale = self._instance
        loading = self._loading
        lowest = groups.lowest.copy()  # A level is fixed by closing its limits on it.
        highest = groups.highest.copy()
        levels = np.clip(plan.levels, lowest, highest)
        mean_gradient, mean_square, mean_sold = np.zeros((3, len(levels)))

        # Like the plan's temperature, `tick` and `cold` are multiples of the toll scale.
        tick = (self._run.game.rules.tick or 0.0) / scale
        cold = max(_COLD, min(tick / _TEMPERATURES_PER_TICK, plan.temperature / _LEAST_COOLING))
        fixing_turn = self._rng.random(len(levels))

        for step, progress in enumerate(self._pace.progress(plan.iterations), start=1):
            # Take the gradient from the next batch. Each epoch deals the origins out anew.
            batch = (step - 1) % self._batch_count
            if batch == 0:
                batches = np.array_split(self._rng.permutation(self._origins), self._batch_count)
            temperature = scale * plan.temperature * (cold / plan.temperature) ** progress
            tie_bias = plan.tie_bias * min(1.0, _BIAS_FADE * (1 - progress))
            tolls = groups.tolls(levels)
            load_network(traffic, batches[batch], tolls, temperature, tie_bias, loading)
            gradient = groups.per_level(loading.gradient)
            sold = groups.per_level(loading.sold)

            # Move by Adam's rule.
            plain_mean = 1 / step
            mean_gradient += (gradient - mean_gradient) * max(_GRADIENT_RATE, plain_mean)
            mean_square += (gradient**2 - mean_square) * max(_SQUARE_RATE, plain_mean)
            mean_sold += (sold - mean_sold) * max(_SALES_RATE, plain_mean)
            epsilon = _DAMPING * math.sqrt(mean_square[:-1].max())
            weights = np.sqrt(mean_square) + epsilon + _TINY
            direction = mean_gradient / weights
            # A toll that nobody pays has no gradient, so it falls until somebody does.
            unsold = mean_sold <= _UNSOLD_SHARE * mean_sold[:-1].mean()
            direction -= unsold  # By 1 where true. A masked update is slower on small networks.
            levels = np.clip(levels + _STEP_SIZE * temperature * direction, lowest, highest)
            groups.project(levels, weights, lowest, highest, _PROJECTION_TOLERANCE * temperature)

            # Fix the tolls whose turn has come. Their share reaches 1 as the round gets cold.
            if tick:
                fixed_share = 1 - math.log(temperature / scale / cold) / math.log(_FIXING_RANGE)
                due = fixing_turn < fixed_share
                steps = (levels[due] - groups.lowest[due]) / groups.step[due]
                fixed = groups.lowest[due] + np.floor(steps + _ROUND_UP_WITHIN) * groups.step[due]
                levels[due] = lowest[due] = highest[due] = np.clip(fixed, lowest[due], highest[due])
        return groups.tolls(levels)

    def collect(self, plan: _Round, prices: Floats) -> None:
        """Fit a round's tolls to the rules, and offer them if they beat the best so far.

        A loading at temperature zero screens them first, to spare the evaluator.
        """
        self._rounds_done += 1
        game = self._run.game
        tolls = game.fit(dict(zip(game.items, prices[:-1].tolist(), strict=True)))
        fitted = np.array([*tolls.values(), 0.0], np.float64)
        traffic = self._instance.traffic
        revenue = load_network(traffic, self._origins, fitted, 0.0, 0.0, self._loading)
        if revenue > self._run.best.revenue:
            self._run.offer(tolls)
