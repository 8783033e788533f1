"""Papers that people keep beside their data. They are skipped; any other file without a table is refused."""

import re
from pathlib import Path

_DOCUMENTS = (".md", ".rst", ".pdf", ".doc", ".docx", ".rtf", ".png", ".jpg", ".jpeg", ".html", ".eml", ".msg")
_NOTES = re.compile(r"read.?me|licen[cs]e|notes?\b|copying", re.IGNORECASE)


def is_document(path: Path) -> bool:
    return path.suffix.lower() in _DOCUMENTS


def may_be_note(path: Path) -> bool:
    """Whether it is named like a read-me file. Only its content tells that it is not a table after all."""
    return bool(_NOTES.search(path.stem)) and path.suffix.lower() in ("", ".txt")
