"""The vocabulary: the local plane, ships, their domains, and trajectories as they are sailed."""
