"""The `tss-advisor` program: its commands, and the flags and output that they share."""
