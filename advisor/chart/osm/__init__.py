"""Builds a chart from OpenStreetMap's seamarks and coastline. Start at `building`."""
