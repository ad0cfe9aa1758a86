"""Course and speed advice for the ships in a Traffic Separation Scheme."""
