"""The follower: classes of trips that settle in the user equilibrium of a road network."""
