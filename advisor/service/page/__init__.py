"""The watch desk: the page, and the addresses that serve it."""
