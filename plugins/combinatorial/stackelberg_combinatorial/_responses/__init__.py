"""Exact algorithms for the followers' own problems.

- `knapsack` is a dynamic program.
- `set_cover` and `stable_set` are branch-and-bound on `bitsets`. `tree_search` drives both, to find
  the cheapest solution or to list all that are cheap enough.
- `highs` solves any integer program.
"""
