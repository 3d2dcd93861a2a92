"""The leader `gradient`: a multistart local search for followers who buy quantities.

It needs only their responses, and takes followers who pick options beside them. From the outside
in:

- `leaders` has the leader, and `search` climbs from one start after another. Start there.
- `ladder` finds the scale of the prices, `starts` proposes where to climb from, and `patience`
  says when to end.
- `quasi_newton` converges on a smooth peak. `constrained` does so under relations, and lands on the
  thresholds of followers who pick options. `kinks` tells whether a peak is smooth.
- `smoothing` climbs over kinks and small peaks, and `lines` searches whole lines without gradients.
- `landscape` gives the revenue at any point, and hands the best prices to the run.
- `demand` asks the followers.

All of them move *levels*: one variable for each group of prices that equalities tie together.
The core's `plugins.PriceRegion` states the rules on them, and searches among whole ticks.
"""
