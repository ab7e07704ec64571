"""The two kinds of error that users meet. Each message is one line: the cause, then the remedy."""


class Failure(Exception):
    """A file or the graphics system failed. The command line exits with status 1."""


class UsageError(ValueError):
    """The request itself is wrong. The command line exits with status 2."""


def printable(text: str) -> str:
    """Spell out control characters, so that a file name cannot drive a terminal or a title bar."""
    if text.isprintable():
        return text
    return "".join(
        char if char.isprintable() or char in "\u00a0\u202f\u3000" else ascii(char)[1:-1]
        for char in text
    )


def error_text(error: Exception) -> str:
    """For the user. A MemoryError may have no message of its own."""
    return str(error) or "there is not enough memory for that"
