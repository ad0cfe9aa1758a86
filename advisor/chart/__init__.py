"""A scheme's parts, the ways through it, and a reader for each format."""
