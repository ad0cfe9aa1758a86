"""What lines hold: NMEA sentences, AIS payloads, JSON and the ways that a time is written."""
