"""The window, its loop and its background work."""
