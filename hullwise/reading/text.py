"""Turn the bytes of a user's text file into text, whichever program saved it."""

import codecs
import re
import unicodedata
from pathlib import Path

from hullwise.errors import InputError

MAX_LINE_BYTES = 1_000_000
"""The longest line accepted. A real row of a few thousand channels is under a twentieth of this."""

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def detect_encoding(head: bytes) -> str:
    """The Python codec for a file that starts with these bytes. The codec removes any byte-order mark.

    Bytes that are neither UTF-8 nor UTF-16 are taken as the Western Windows code page.
    """
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[0:4096:2], head[1:4096:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.6 * len(high) and low.count(0) < 0.1 * len(low):
            return encoding
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def decode(data: bytes) -> str:
    """The text of a whole file, with `\\n` line ends. A byte that means nothing becomes U+FFFD."""
    encoding = detect_encoding(data)
    if encoding in ("cp1252", "utf-8", "utf-8-sig"):
        # A UTF-8 file that was edited in an old program holds both kinds of letter.
        text = re.sub("[\udc80-\udcff]", _from_code_page, data.decode("utf-8", errors="surrogateescape"))
    else:
        text = data.decode(encoding, errors="replace")
    return unicodedata.normalize("NFC", text).lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(escaped: re.Match[str]) -> str:
    return bytes([ord(escaped[0]) - 0xDC00]).decode("cp1252", errors="replace")


def unreadable(path: Path, error: OSError) -> InputError:
    """The error to raise when the system will not open a file."""
    if isinstance(error, FileNotFoundError):
        return InputError(path, "there is no such file", "Check the name and the folder.")
    if isinstance(error, IsADirectoryError):
        return InputError(path, "this is a folder", "Give the path of a file.")
    return InputError(path, f"the file cannot be opened ({error.strerror})", "Check that you may read it.")


def read_text(path: Path, max_bytes: int = 20_000_000) -> str:
    """The text of a small file, such as one of settings."""
    try:
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise unreadable(path, error) from None
    if len(data) > max_bytes:
        raise InputError(
            path, f"the file is over the limit of {max_bytes / 1e6:g} MB", "Check that it is the right one."
        )
    text = decode(data)
    if "\0" in text:
        raise InputError(path, "this is not a text file", "Save it as plain text (UTF-8) from a text editor.")
    for number, line in enumerate(data.split(b"\n") if detect_encoding(data) == "cp1252" else (), 1):
        if _is_in_foreign_code_page(line.partition(b"#")[0]):
            raise InputError(path, "the text is in an unknown code page", "Save it as UTF-8.", f"line {number}")
    return text


def _is_in_foreign_code_page(line: bytes) -> bool:
    """Western words never have four accented letters in a row, or the bytes that their code page leaves undefined."""
    return detect_encoding(line + b"\n") == "cp1252" and bool(
        re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", line)
    )
