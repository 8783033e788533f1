"""Write, then rename: a reader or a killed run finds the old file or the new one, never half of one."""

import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

# A younger file may belong to a run that is still writing.
_ABANDONED_S = 60


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden path to write to, which takes the place of `path` if the block ends well. Makes the folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".hullwise-{uuid.uuid4().hex}.partial")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def sweep_partial_files(folder: Path) -> None:
    """Remove what killed runs left of `replacing`, in this release or the first."""
    for partial in [*folder.glob(".hullwise-*.partial"), *folder.glob(".*.html.*.partial")]:
        with suppress(OSError):
            if time.time() - partial.stat().st_mtime > _ABANDONED_S:
                partial.unlink()
