"""The clock-free core under the daemon, `replay` and `simulate`: reports and commands in, messages out."""
