"""The steps of a survey that run on workers: reading the logs, finding encounters, and measuring them."""
