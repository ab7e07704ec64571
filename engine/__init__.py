"""See, compare and choose image resampling filters."""

__version__ = "0.1.0"
