"""The stages that a cluster of ships goes through: `priority` groups, `repair`, and `improvement` or `last_resort`."""
