"""The leader `search`: simulated annealing whose moves are exact line searches.

From the outside in:

- `leaders` has the leader.
- `turns` shares the time with the search by responses, while an opaque follower has no menu.
- `rounds` plans each round of annealing and takes in its outcome. Start there.
- `known_menus` holds the table that rounds work on, and learns the menus too long to list.
- `population` keeps the best outcomes, and mixes them by `partition_crossover` and `grafting`.
- `walk` is one round. Each of its moves is a `line_search` along one of the `directions`, over
  the options in the `pool`.
- `relations` ties items into groups and limits lines, and `related_moves` moves those groups.
"""
