"""Compile the few loops that arrays cannot express, once there is enough work to repay it.

Loading Numba takes most of a second, and its first compilation on a machine a few more, so small files never meet it.
"""

import threading
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any, TypeVar

Loop = TypeVar("Loop", bound=Callable[..., Any])

AVAILABLE = find_spec("numba") is not None
"""Numba has no wheels for some platforms. They get the same results more slowly."""
_LOCK = threading.Lock()


def compiled(loop: Loop) -> Loop:
    """The loop as machine code that releases the interpreter's lock, and does not check its indices."""
    with _LOCK:
        return _compiled(loop) if AVAILABLE else loop


def is_loaded() -> bool:
    return _compiled.cache_info().currsize > 0


@cache
def _compiled(loop: Any) -> Any:
    import numba

    try:
        return numba.njit(loop, nogil=True, cache=True, error_model="numpy")
    except RuntimeError:  # Neither the package's folder nor the user's cache can be written.
        return numba.njit(loop, nogil=True, error_model="numpy")
