"""Prove the best prices for one knapsack buyer.

`proof` has the method as a whole. It splits the sets of priced goods by the room that they leave,
`branching` searches the sets of one room, and `pricing` finds the best prices of one set.
`whole_weights` restates the weights as the whole numbers that their tables need.
"""
