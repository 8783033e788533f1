"""A digest of the code that a module can reach, so that results go stale when it changes."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[1]
# Imports inside functions count too. Parsing every file would add half a second to each command.
_IMPORT = re.compile(
    r"^\s*(?:from|import) ((?:hullwise|resources|assets)\b[\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)


@cache
def code_digest(module: str) -> str:
    """Of this module, those of ours that it imports by any path, and the templates, data and SQL that they use."""
    reached: set[Path] = set()
    waiting = _files_of([module])
    while waiting:
        reached.add(file := waiting.pop())
        waiting |= _used_by(file) - reached
    return hashlib.sha256(b"".join(sorted(hashlib.sha256(_content(file)).digest() for file in reached))).hexdigest()[
        :12
    ]


@cache
def _content(file: Path) -> bytes:
    return file.read_bytes().replace(b"\r\n", b"\n")


def _files_of(modules: list[str]) -> set[Path]:
    paths = [_ROOT.joinpath(*module.split(".")) for module in modules]
    return {file for path in paths for file in (path.with_suffix(".py"), path / "__init__.py") if file.is_file()}


@cache
def _used_by(file: Path) -> set[Path]:
    if file.suffix != ".py":
        return set()
    text, used = _content(file).decode(), set(_data_in(file.parent))
    for module, names in _IMPORT.findall(text):
        members = [_files_of([f"{module}.{name}"]) for name in re.findall(r"\w+", re.sub(r" as \w+|#.*", "", names))]
        # `from package import module` uses that module, not all that the package offers.
        used.update(*members, () if members and all(members) else _files_of([module]))
    if re.search(r"[\w}]\.sql\"", text):
        used.update(*(folder.glob("*.sql") for folder in (_ROOT / "sql", _ROOT / "hullwise" / "sql")))
    return used


@cache
def _data_in(package: Path) -> list[Path]:
    """Files of a package that are not Python, with those in its plain folders."""
    folders = [path for path in package.iterdir() if path.is_dir() and not (path / "__init__.py").exists()]
    folders = [path for path in folders if path.name != "__pycache__"]  # Machine code is kept there.
    files = [*package.iterdir(), *(file for folder in folders if folder.name != "sql" for file in folder.rglob("*"))]
    return [file for file in files if file.is_file() and file.name[0] != "." and not file.suffix.startswith(".py")]
