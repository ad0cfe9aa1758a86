"""The state database: what outlives a restart, the log of the watch, and the traffic for its playback."""
