"""What the dock's tools and the blind test work out. `panels/` and `scenes/` draw it."""
