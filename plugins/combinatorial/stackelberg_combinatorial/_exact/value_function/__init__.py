"""The exact leader for any mix of followers: the value-function reformulation.

- `leaders` has the leader, and `proof` its loop of row generation.
- `answers` keeps what each follower's answers have shown.
- `master` is the MILP that gives the bounds. `own_program` copies a follower's constraints into it,
  and `price_range` limits its prices.
- `pricing` turns the followers' choices into prices that bring them about.
"""
