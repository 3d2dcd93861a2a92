"""Set tolls on roads that slow down with their traffic, for revenue or for less delay."""
