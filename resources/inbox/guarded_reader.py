"""Reads files in a second process, since damaged bytes can hang or crash the C libraries behind NetCDF and GRIB."""

import os
import pickle
import subprocess
import sys
import traceback
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from hullwise.errors import InputError
from resources.inbox.intake import Read

_PATIENCE_S = 60
# A GRIB file is scanned whole before anything is written.
_SLOWEST_SCAN_BYTES_S = 1_000_000
_START = "import sys; sys.path[:] = sys.argv[1:]; from resources.inbox.guarded_reader import _serve; _serve()"


class GuardedReader:
    """A `read` for `Intake`. The process starts with the first file and serves them all, unless one stops it."""

    def __init__(self, read: Read) -> None:
        self._read = read
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self._stop()

    def __call__(self, path: Path, folder: Path) -> dict[str, Any]:
        if self._process is None:
            command = [sys.executable, "-c", _START, *sys.path]
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
            # A process that cannot start is no fault of the file's, so this failure is not caught.
            self._receive()
        assert self._process.stdin
        self._process.stdin.write(pickle.dumps((self._read, path, folder)))
        self._process.stdin.flush()
        outcome = self._watch(folder, _PATIENCE_S + path.stat().st_size // _SLOWEST_SCAN_BYTES_S)
        if isinstance(outcome, dict):
            return outcome
        if outcome is None:
            self._stop()
            raise InputError(path, "it is damaged: reading it stalled or crashed", "Download it again, or remove it.")
        raise outcome

    def _watch(self, folder: Path, patience_s: int) -> dict[str, Any] | Exception | None:
        """The reply; None if the process died, or wrote nothing into the folder for too long."""
        assert self._process
        with ThreadPoolExecutor(1) as listener:
            reply = listener.submit(self._receive)
            try:
                # Counting seconds, not reading a clock, forgives a laptop that was asleep.
                quiet_s = written = 0
                while quiet_s < patience_s and not wait([reply], timeout=1).done:
                    earlier, written = written, _bytes_in(folder)
                    quiet_s = quiet_s + 1 if written == earlier else 0
            finally:
                if not reply.done():
                    self._process.kill()
        return None if reply.exception() else reply.result()

    def _receive(self) -> Any:
        assert self._process and self._process.stdout
        return pickle.load(self._process.stdout)

    def _stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.communicate()
            self._process = None


def _bytes_in(folder: Path) -> int:
    total = 0
    with suppress(FileNotFoundError):
        for path in folder.rglob("*"):
            total += path.stat().st_size
    return total


def _serve() -> None:
    """Answers until the parent closes the pipe, as it does even when it is killed."""
    replies = os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    # What the C libraries print would garble the replies and the user's screen.
    for stream in (1, 2):
        os.dup2(nowhere, stream)
    outcome: Any = "ready"
    while True:
        replies.write(pickle.dumps(outcome))
        replies.flush()
        try:
            read, path, folder = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        try:
            outcome = read(path, folder)
        except (InputError, OSError) as error:
            outcome = error
        except Exception:
            outcome = RuntimeError(f"Reading {path.name} failed:\n{traceback.format_exc()}")
