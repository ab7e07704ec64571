"""Filters as text for other programs: a file for each target."""
