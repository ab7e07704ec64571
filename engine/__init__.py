"""See, compare and choose image resampling filters."""

__version__ = "0.1.0"
__all__ = ["resize"]

# The API loads on first use, so that the command line can catch Ctrl+C while NumPy is imported.
TYPE_CHECKING = False  # to import it from `typing` takes a few milliseconds
if TYPE_CHECKING:
    from .api import resize
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
