"""Give freed memory back to the system, so that one stage's peak does not add to the next one's."""

import ctypes
import sys
from contextlib import suppress

import pyarrow as pa


def release_freed() -> None:
    pa.default_memory_pool().release_unused()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc hoards what threads have freed, and only it has this call.
            ctypes.CDLL(None).malloc_trim(0)
