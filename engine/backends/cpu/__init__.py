"""The back end that needs only NumPy to filter."""
