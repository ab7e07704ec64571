"""Loading and saving pictures, and the built-in samples."""
