"""The leader `few-items`: a proof for games in which each follower takes one of a few items.

- `branching` has the method and its kernel. Start there.
- `gaps` holds the prices that are left at a node, within the rules.
- `proof` runs that kernel in rounds, and hands its results to the run.
- `leaders` has the leader, and says which games it takes.
"""
