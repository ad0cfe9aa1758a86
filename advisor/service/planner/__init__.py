"""Runs the planner in a process of its own, so that a slow plan cannot hold up the warnings."""
