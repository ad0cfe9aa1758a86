"""The traffic of `tss-advisor demo`."""
