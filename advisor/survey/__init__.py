"""Surveys days or months of logs for encounters, in parallel, and writes a table and a report."""
