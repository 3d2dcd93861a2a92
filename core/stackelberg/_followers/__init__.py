"""The followers that ship with the core."""
