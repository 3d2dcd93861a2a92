"""Customers who choose by multinomial logit, alone or as a finite mixture of segments.

The model is that of McFadden, "Conditional Logit Analysis of Qualitative Choice Behavior", 1974.
The share of a bundle is proportional to exp((value - price) / scale), and buying nothing has a
value and a price of 0. These shares minimise a convex cost plus the bill. The cost is the scale
times their negative entropy, less the expected value. The least sum is minus the expected surplus,
which is the scale times the logarithm of the sum of those exponentials.

`choice` and `panel` have the public followers, and `conversion` turns other followers into them.
They check their input, with `checks` and `matrices`, and leave all arithmetic to a `table`. That
holds respondents in arrays, one `block` at a time, and `bound` says what a block can pay at most.
Those three and `matrices` need numpy, so they are imported on first use. `records` has the
followers' form in game files, and `description` their form in words.
"""
