"""The scene stack, and one file for each scene."""
