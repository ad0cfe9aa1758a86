"""The genome that `plan` evolves, a trajectory of waypoints as in the paper, with its operators and its fitness."""
