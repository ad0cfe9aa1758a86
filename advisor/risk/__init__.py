"""Where each ship is going, and which pairs are at risk."""
