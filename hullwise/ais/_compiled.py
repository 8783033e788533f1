"""Compile the few loops that arrays cannot express, once there is enough work to repay it.

The first compilation on a machine takes some seconds, so small files never cause one.
"""

import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar

Loop = TypeVar("Loop", bound=Callable[..., Any])

AVAILABLE = find_spec("numba") is not None
"""Numba has no wheels for some platforms. They get the same results more slowly."""
FOLDER = Path(__file__).with_name("__pycache__")
_LOCK = threading.Lock()


def compiled(loop: Loop) -> Loop:
    """The loop as machine code that releases the interpreter's lock, and does not check its indices."""
    with _LOCK:
        return _compiled(loop) if AVAILABLE else loop


def is_loaded() -> bool:
    return _compiled.cache_info().currsize > 0


@cache
def _compiled(loop: Any) -> Any:
    if sys.platform == "linux" and os.access(FOLDER if FOLDER.exists() else FOLDER.parent, os.W_OK):
        from hullwise.ais._machine_code import MachineCode  # No other system has been tried.

        return MachineCode(loop, FOLDER, instead=_through_numba)
    return _through_numba(loop)


@cache
def _through_numba(loop: Any) -> Any:
    import numba

    try:
        return numba.njit(loop, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return numba.njit(loop, nogil=True, error_model="numpy")
