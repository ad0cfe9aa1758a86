"""What each ship is told to do about her conflicts, and for how long that advice stands."""
