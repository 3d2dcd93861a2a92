"""Read toll networks from files, and write them.

- `roads`: a network with its trips, as tables, GMNS, TNTP or GraphML. Start there.
- `netpricing`: the JSON of the netpricing benchmark, which can also be written.
- `dimacs`: the formulas and assignments that the generator `sat` takes.
"""
