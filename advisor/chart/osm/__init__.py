"""A chart from OpenStreetMap seamarks, which give a lane only as a directed line between its limits."""
