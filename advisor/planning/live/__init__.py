"""The planner at sea: sets of trajectories that are evolved as radio orders, against every future of the ships round."""
