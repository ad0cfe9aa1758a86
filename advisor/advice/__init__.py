"""When to replan, what to tell whom, and when to stop."""
