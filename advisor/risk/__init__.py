"""Which pairs of ships are at risk, how gravely, and who is to give way."""
