"""Scenario files in and plans out, in the units that users read and write."""
