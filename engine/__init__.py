"""See, compare and choose image resampling filters."""

from .api import resize

__version__ = "0.1.0"
__all__ = ["resize"]
