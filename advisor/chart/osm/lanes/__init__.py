"""Builds lanes from their directed lines and the boundaries on either side. Start at `building`."""
