"""The settings: what can be set, and how it is gathered from a file, the environment and flags."""
