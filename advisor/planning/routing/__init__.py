"""Finds a route through the scheme and round the dangers for one ship, with no regard to other ships."""
