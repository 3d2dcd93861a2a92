"""The `bench` command: studies of instances by leaders by seeds."""
