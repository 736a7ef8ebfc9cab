"""Everything the library raises or warns of."""


class SymalsError(Exception):
    """Base of every error that symals raises."""


class ArgumentError(SymalsError, ValueError):
    """An argument is invalid, or conflicts with another."""


class FormatError(SymalsError, ValueError):
    """A file is malformed or ambiguous. `line` counts from 1, and is None for the whole file."""

    def __init__(self, source: str, line: int | None, cause: str) -> None:
        super().__init__(source, line, cause)
        self.source = source
        self.line = line
        self.cause = cause

    def __str__(self) -> str:
        place = self.source if self.line is None else f"{self.source}:{self.line}"
        return f"{place}: {self.cause}"


class FileError(SymalsError, OSError):
    """A file cannot be read or written."""


class ResourceError(SymalsError):
    """The work does not fit a limit on memory, time or cubes."""


class SymalsWarning(UserWarning):
    """The work goes on, but the caller should know."""
