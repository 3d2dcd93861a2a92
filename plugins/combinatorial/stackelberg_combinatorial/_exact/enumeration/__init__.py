"""Prove the best prices for one buyer of a cover or a stable set.

`proof` lists the options that may earn the most, and `pricing` finds the best prices for each.
"""
