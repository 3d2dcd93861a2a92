"""Bounds on what any tolls can achieve, which are true however well the traffic has settled.

- `potential` brackets the least potential, on which all the others rest.
- `travel_time` has the system optimum, and `revenue` bounds the tolls that are paid.
- `boxes` bounds either objective over a small box of tolls, for a branch and bound.
"""
