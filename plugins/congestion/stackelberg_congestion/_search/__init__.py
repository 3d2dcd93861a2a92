"""The leader `congestion-search`, which finds tolls for revenue, profit or travel time.

- `search` plans rounds of `moves`, and `record` keeps and offers their best tolls.
- `landscape` gives the loss at any tolls, and a smoothed loss with its gradient.
- `descents` follows that gradient, and `scans` tries steps that it cannot see.
- `scales` says what sizes of toll are worth trying.
- `first_best` has the tolls that bring about the system optimum, if any do.
- `tidying` makes tolls plain before they are offered.
"""
