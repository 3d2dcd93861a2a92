"""The followers that ship with the core: `bundle_choice`, `shortest_path` and `spanning_tree`.

`arcs`, `reachability`, `dijkstra` and `kruskal` have the graph algorithms behind them. No leader
shares that code, so the evaluator is an independent check of every leader.
"""
