"""Judges what AIS says: which track a report belongs to, and whether that track is to be believed."""
