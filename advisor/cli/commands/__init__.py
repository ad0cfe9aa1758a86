"""One module for each command of the `tss-advisor` program."""
