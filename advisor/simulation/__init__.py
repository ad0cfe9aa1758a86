"""Ships that send AIS, hear the advice and steer by it."""
