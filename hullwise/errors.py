"""Errors that a user can act on. The command line prints them without a traceback."""

import errno
from pathlib import Path

_DISK_FULL_WORDS = (
    "No space left on device",
    "Disk quota exceeded",
    "File too large",
    "not enough space on the disk",
    "database or disk is full",
    "disk I/O error",
)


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


def is_disk_full(error: BaseException | None) -> bool:
    """Whether this error or its cause is a lack of space. Arrow, DuckDB and SQLite say so only in words."""
    if error is None:
        return False
    if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return True
    return any(words in str(error) for words in _DISK_FULL_WORDS) or is_disk_full(error.__cause__ or error.__context__)


def explain(error: BaseException) -> str | None:
    """What to tell the user, if the fault lies outside the program."""
    if is_disk_full(error):
        return "The disk is full or failing. Free some space where the home lies and run again; nothing was lost."
    if isinstance(error, OSError) and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
        return f"No permission for {error.filename}. Make the home writable, such as with `chmod -R u+rw HOME`."
    return str(error) if isinstance(error, HullwiseError) else None
