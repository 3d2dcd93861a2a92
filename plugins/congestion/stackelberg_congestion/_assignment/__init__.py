"""Traffic assignment: find the user equilibrium of a network in arrays. Start at `solver`."""
