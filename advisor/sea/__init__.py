"""The geometry and motion that all else is built on: the local plane, ships, their domains and their tracks."""
