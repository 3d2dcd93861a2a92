"""Run leaders on a game, and keep the best prices and the best bound that they find.

Start with `solve`, and then `leader_thread`. That sets up the `context` that all leaders of the
solve share, whose heart is the `incumbent`, and gives each leader a `run`. `objections` asks a
leader whether it takes a game. At the end, `dust` rounds the best prices where that changes nothing
else. For a sample or an uncertainty, `forecast_thread` goes on from there.

The rest serves leaders: `composition` makes one of several, `search_driver` runs a search on worker
threads, `proof_rounds` paces a depth-first proof, and `milp` proves or exports a game with a MILP.
"""
