"""Give freed memory back to the system, so that one stage's peak does not add to the next one's."""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pyarrow as pa


def release_freed() -> None:
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc hoards what threads have freed, and only it has this call.
            ctypes.CDLL(None).malloc_trim(0)


def then_release(work: Callable[[Any], Any], item: Any) -> Any:
    """Each new thread may get a heap of its own, so without this the peak climbs from one item to the next."""
    try:
        return work(item)
    finally:
        release_freed()
