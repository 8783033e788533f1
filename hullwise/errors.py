"""Errors that a user can act on. The command line prints them without a traceback."""

from pathlib import Path


class HullwiseError(Exception):
    """Something is wrong outside the program; the message names the cause and the cure."""


class InputError(HullwiseError):
    """A user's file cannot be read as it is."""

    def __init__(self, file: Path | str, problem: str, cure: str, place: str | None = None) -> None:
        super().__init__(str(file), problem, cure, place)
        self.file, self.problem, self.cure, self.place = str(file), problem, cure, place

    def __str__(self) -> str:
        return self.describe(self.file)

    def describe(self, name: str) -> str:
        """The message, with the file called `name`."""
        where = f"{name}, {self.place}" if self.place else name
        return f"{where}: {self.problem.rstrip('.')}. {self.cure}"


class DownloadError(HullwiseError):
    """A data service could not deliver."""
