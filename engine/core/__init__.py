"""Sizes, rectangles, colour, numbers and errors: what every other folder uses."""
