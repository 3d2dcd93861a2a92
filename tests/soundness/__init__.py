"""The property test's parts: random games, an exact solver for them, and the checks."""
