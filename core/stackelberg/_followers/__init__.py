"""The core's followers: `bundle_choice`, `shortest_path`, `spanning_tree` and those of `logit`.

`arcs`, `reachability`, `dijkstra` and `kruskal` have the graph algorithms behind them. No leader
shares that code, so the evaluator is an independent check of every leader.
"""
