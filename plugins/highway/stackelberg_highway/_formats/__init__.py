"""Read highway games from tables.

Start with `tables`, which is the format.

- `recognition`: which table holds the customers, and what a table lacks.
- `road_links`: whether a table of segments may be the links of a toll network instead.
- `columns`: the names that columns go by, and the doubts about them.
- `customers`: the names, budgets, demands and lists of items in the table of customers.
- `line`: the game on a table of segments, with shared seats or with seats for each direction.
"""
