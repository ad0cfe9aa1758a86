"""Feeds and logs to a live traffic picture."""
