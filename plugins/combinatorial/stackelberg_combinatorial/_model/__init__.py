"""The followers of this plugin.

- `knapsack`, `set_cover` and `stable_set` have the three with compiled responses. `selection` has
  what they share.
- `integer_program` has the follower who solves any mixed-integer linear program.
  `program_parts` checks its arrays, and `program_file` reads them from an LP or MPS file.
- `formulation` is the form in which each of the four shows its own program to a leader.
- `problem` names the family.
"""
