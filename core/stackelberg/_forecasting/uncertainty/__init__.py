"""Choose prices for the expected objective, where every fixed cost and value has a random error.

- `choosing` has the plan: the best flat discount, a climb from there, and a test of the two.
- `scenarios` draws games, and says what prices sell and earn in them.
- `discounts` lists flat discounts of the exact prices.
- `race` finds the best of a few price lists.
- `ascent` climbs along the estimates of `gradient`, and `moves` keeps its steps within the rules.
- `withdrawn` finds prices at which to offer withdrawn items again.
- `allowance` shares out the time.
"""

EXACT_SHARE = 0.2
"""The share of the time limit for the exact solve. Its prices are only where the climb starts."""
