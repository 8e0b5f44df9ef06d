"""The package's two errors. Each message gives the cause and what to do."""

from typing import Any


class ModelError(ValueError):
    """Something that was typed cannot be used."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this instead of a traceback through code that the student did not write.
        return [f"{type(self).__name__}: {self}"]


class SolverError(ModelError):
    """A computation failed, blew up or ran out of budget. `partial` is what it had by then."""

    def __init__(self, message: str, partial: Any = None) -> None:
        super().__init__(message)
        self.partial = partial
