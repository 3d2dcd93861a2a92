"""The leader `branch-and-cut`: a proof over menus, with its own LP solver.

Read `lp` first, for the linear program and its arrays. Then, from the inside out:

- `rules` says how the game's rules enter it.
- `cuts` has the rows of that program, and why they are valid.
- `dual_simplex` solves it.
- `relaxation` has the kernels for one node: a decision, the rounds of cuts, and a safe bound.
- `nodes` calls those kernels, and manages their memory.
- `reliability_branching` chooses what to branch on.
- `proof` searches the tree.
- `leaders` has the leader, and `compiler_warm_up` shortens its first solve.
"""
