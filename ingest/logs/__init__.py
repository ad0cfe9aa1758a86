"""Files of AIS, as people have them, to reports in order of time."""
