"""Whether a file in the inbox has finished arriving."""

import os
import zipfile
from pathlib import Path

QUIET_SECONDS = 10
# A transfer that stalls leaves a file that looks cut. After this long it is taken as it is.
STALL_SECONDS = 120


def changed_at(path: Path) -> float:
    """When the file last changed here; copies often keep an older time of modification."""
    try:
        status = path.stat()
    except OSError:
        return 0.0
    return max(status.st_ctime, status.st_mtime) if os.name == "nt" else status.st_ctime


def is_being_written(path: Path, now: float) -> bool:
    age = abs(now - changed_at(path))
    return age < QUIET_SECONDS or (age < STALL_SECONDS and looks_cut(path))


def looks_cut(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            start = stream.read(4)
            if start.startswith(b"PK"):
                return not zipfile.is_zipfile(stream)
            if path.suffix.lower() != ".csv" or not start:
                return not start
            stream.seek(max(0, stream.seek(0, os.SEEK_END) - 4096))
            *whole, last = stream.read().split(b"\n")
            return bool(whole and last.strip(b"\0")) and _field_count(last) < _field_count(whole[-1])
    except OSError:
        return True


def _field_count(line: bytes) -> int:
    return max(map(line.count, (b",", b";", b"\t")))
