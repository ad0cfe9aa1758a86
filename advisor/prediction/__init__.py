"""Where each ship may go: a few weighted futures, each with an error that grows with time."""
