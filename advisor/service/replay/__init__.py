"""Runs the advisor on a log's clock, or on that of another program."""
