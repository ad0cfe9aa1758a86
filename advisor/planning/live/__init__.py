"""The live planner: it evolves sets of trajectories as radio orders, against every future of the ships nearby."""
