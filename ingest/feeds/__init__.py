"""Live sources of AIS, and the task that keeps each one going."""
