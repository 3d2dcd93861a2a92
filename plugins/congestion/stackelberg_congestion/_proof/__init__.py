"""The leader `congestion-proof`, for games with very few tolls: see `branch_and_bound`."""
