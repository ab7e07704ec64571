"""See, compare and choose image resampling filters."""

__version__ = "0.3.0"
__all__ = ["filters", "identify", "rank", "resize", "score", "shot", "weights"]

# Each call loads on first use, so that the command line can catch Ctrl+C while NumPy is imported.
TYPE_CHECKING = False  # to import it from `typing` takes a few milliseconds
if TYPE_CHECKING:
    from .api.filters import filters
    from .api.identify import identify
    from .api.rank import rank
    from .api.resize import resize
    from .api.score import score
    from .api.shot import shot
    from .api.weights import weights
else:
    from importlib import import_module

    # Importing the folder `filters` first binds that name here, which would hide the call
    # `filters()`. So it is imported now, and the name is unbound.
    import_module(".filters", __name__)
    del globals()["filters"]

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".api.{name}", __name__), name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
