"""A survey's report: one HTML file that needs no internet."""
