"""Leaders that prove the optimum for this plugin's followers.

- `value_function` takes any number of them, under the rules for prices. It needs a MILP solver.
- `knapsack` takes one knapsack buyer, and `enumeration` one buyer of a cover or a stable set. Both
  use that a single follower is best offered only what it is meant to buy. `single_follower` has
  what they share, and `leaders` their leaders.
"""
