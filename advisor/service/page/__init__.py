"""The watch officer's chart, served over HTTP."""
