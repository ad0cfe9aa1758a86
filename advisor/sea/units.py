"""Gives the sailor's units in metres and seconds."""

NM = 1852.0
CABLE = NM / 10
KNOT = NM / 3600
