"""What advice asks of the planner: the problem, the routes and current in it, the jobs, and their evaluation."""
