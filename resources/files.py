"""Small file operations that the store, the intake and the warehouse share."""

import hashlib
import json
from pathlib import Path
from typing import Any

from isal import isal_zlib

from hullwise.atomic import replacing


def digest(value: Any) -> str:
    """A short fingerprint of plain data."""
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:20]


def checksum(path: Path) -> str:
    """Size and CRC-32 of a file: enough to notice a change, and as fast as the disk."""
    crc = size = 0
    with path.open("rb") as stream:
        while block := stream.read(1 << 22):
            crc, size = isal_zlib.crc32(block, crc), size + len(block)
    return f"{size}-{crc:08x}"


def stamp(path: Path) -> str:
    """Size and time of last change, or "absent"."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return "absent"
    return f"{status.st_size}@{status.st_mtime_ns}"


def write_text(path: Path, text: str) -> None:
    """Replace a file whole or not at all."""
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def read_json(path: Path) -> Any:
    """The content of one of our own notes; None if it is absent or was cut short."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
