"""Read a weather file of any kind, recognised by its content."""

import gzip
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from io import BufferedIOBase
from pathlib import Path
from typing import IO

from hullwise.errors import InputError
from hullwise.weather._classic import check_length
from hullwise.weather._grib import read_grib
from hullwise.weather._netcdf import read_netcdf
from hullwise.weather.grid import Grid
from hullwise.weather.variables import DOWNLOAD_AGAIN, Converter, NoWeatherError

_MAX_MEMBERS = 10_000
_MAX_NESTING = 2
_MAX_EXPANSION = 200
_ALWAYS_ALLOWED_BYTES = 256 * 2**20
_MAX_UNPACKED_BYTES = 50 * 2**30
# Notes and by-products that lie among downloads. Under any other name, unknown content is a broken download.
_COMPANIONS = {".txt", ".md", ".pdf", ".json", ".xml", ".png", ".jpg", ".idx", ".py", ".ipynb", ".log", ".ini", ".db"}


def read_grids(path: Path, scratch: Path | None = None, remarks: list[str] | None = None) -> Iterator[Grid]:
    """The ERA5 and Copernicus Marine fields of a NetCDF or GRIB file, plain, zipped or gzipped, block by block.

    Archive members are unpacked one at a time under `scratch`, by default the system's temporary folder. Anything worth
    telling the user is appended to `remarks`. A file that is damaged or of no use raises `InputError`, possibly after
    some blocks.
    """
    path = Path(path)
    try:
        reader = _Reader(path, scratch)
        yield from reader.grids(path, path.name, depth=0)
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        if error.filename != str(path):
            raise
        raise InputError(path, f"it cannot be opened ({error.strerror})", "Check its name and permissions.") from None
    if remarks is not None:
        remarks += reader.convert.remarks()


class _Reader:
    """Opens a file and the archives within it, on one allowance of members and bytes."""

    def __init__(self, path: Path, scratch: Path | None) -> None:
        self._scratch = scratch
        self._limit = min(_MAX_UNPACKED_BYTES, max(_ALWAYS_ALLOWED_BYTES, _MAX_EXPANSION * path.stat().st_size))
        self._bytes = self._members = 0
        self.convert = Converter(path)

    def grids(self, path: Path, name: str, depth: int) -> Iterator[Grid]:
        with path.open("rb") as stream:
            start = stream.read(8)
        if start[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
            check_length(path)
            yield from read_netcdf(path, name, self.convert)
        elif start == b"\x89HDF\r\n\x1a\n":
            yield from read_netcdf(path, name, self.convert)
        elif start.startswith(b"GRIB") and start[7:] in (b"\x01", b"\x02"):
            yield from read_grib(path, self.convert)
        elif start.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\x1f\x8b")):
            if depth == _MAX_NESTING:
                raise InputError(path, f"archives are nested more than {_MAX_NESTING} deep", "Unpack it first.")
            try:
                yield from self._zip(path, depth) if start.startswith(b"PK") else self._gzip(path, name, depth)
            except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, NotImplementedError, ValueError):
                raise InputError(path, "the archive is cut or damaged", DOWNLOAD_AGAIN) from None
        elif Path(name).suffix.lower() in _COMPANIONS or (depth and not Path(name).suffix):
            raise NoWeatherError(path, "it is not a NetCDF or GRIB file", "It is not used.")
        else:
            raise InputError(path, "it is not a NetCDF, GRIB or ZIP file" if start else "it is empty", DOWNLOAD_AGAIN)

    def _gzip(self, path: Path, name: str, depth: int) -> Iterator[Grid]:
        with gzip.open(path) as stream:
            yield from self._member(path, stream, name.removesuffix(".gz"), depth)

    def _zip(self, path: Path, depth: int) -> Iterator[Grid]:
        with zipfile.ZipFile(path) as archive:
            members = [m for m in archive.infolist() if not m.is_dir() and not Path(m.filename).name.startswith(".")]
            self._members += len(members)
            if self._members > _MAX_MEMBERS:
                raise InputError(path, f"it has more than {_MAX_MEMBERS:,} members", "Unpack it first.")
            self._check_room(path, sum(member.file_size for member in members))
            unused = []
            for member in members:
                # The standard library unpacks other methods without a bound on memory.
                if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(path, "it is encrypted, or packed by an unusual method", "Unpack it first.")
                if member.header_offset < 0:
                    raise zipfile.BadZipFile
                try:
                    with archive.open(member) as stream:
                        yield from self._member(path, stream, member.filename, depth)
                except NoWeatherError as error:
                    unused.append(error)
        if len(unused) == len(members):
            raise unused[0] if unused else NoWeatherError(path, "the archive is empty", "It is not used.")

    def _member(self, archive: Path, stream: IO[bytes] | BufferedIOBase, name: str, depth: int) -> Iterator[Grid]:
        with tempfile.TemporaryDirectory(dir=self._scratch) as folder:
            # A member's own name never becomes a path.
            unpacked = Path(folder) / "member"
            with unpacked.open("wb") as target:
                while data := stream.read(2**20):
                    self._check_room(archive, len(data))
                    self._bytes += target.write(data)
            try:
                yield from self.grids(unpacked, name, depth + 1)
            except InputError as error:
                place = ", ".join(filter(None, (f"member {name}", error.place)))
                raise type(error)(archive, error.problem, error.cure, place) from None

    def _check_room(self, archive: Path, more_bytes: int) -> None:
        if self._bytes + more_bytes > self._limit:
            problem = f"it unpacks to more than {self._limit / 2**20:,.0f} MiB, the limit for an archive of its size"
            raise InputError(archive, problem, "If it is sound, unpack it first.")
