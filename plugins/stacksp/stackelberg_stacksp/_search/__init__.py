"""Search for good tolls on a road network that has too many routes to list.

The leader's class is in `leaders`, and its method is in `gradient_ascent`: start there. That takes
its gradients from `logit_loading`, which sends the trips of `traffic` along and near the
shortest-path trees of `dijkstra`. `toll_groups` holds it to the relations between tolls.
"""
