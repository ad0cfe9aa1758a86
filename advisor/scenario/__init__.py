"""Reads scenario files and gives their plans, in the units that users read and write."""
