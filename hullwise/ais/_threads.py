"""Overlap the stages of reading one file. Arrow, NumPy and ISA-L all release the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 2
_AHEAD = 2 * THREADS


def map_ahead(function: Callable[[Item], Result], items: Iterator[Item]) -> Iterator[Result]:
    """Like `map`, but a few items ahead in other threads. A single item starts none."""
    first = list(islice(items, 2))
    if len(first) < 2:
        yield from map(function, first)
        return
    with ThreadPoolExecutor(THREADS) as pool:
        running: deque[Future[Result]] = deque()
        for item in chain(first, items):
            running.append(pool.submit(function, item))
            if len(running) > _AHEAD:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def read_ahead(chunks: Iterator[bytes]) -> Generator[bytes]:
    """The same chunks, read a few ahead in another thread, which has ended when this does."""
    yield from islice(chunks, 1)  # A caller who stops here can still read the rest, and meet any damage in it.
    # Once glibc has seen a block this large freed, it reuses smaller ones instead of mapping each anew.
    np.empty(16 << 20, np.uint8)
    with ThreadPoolExecutor(1) as pool:
        coming = deque(pool.submit(next, chunks, None) for _ in range(2 * _AHEAD))
        while (chunk := coming.popleft().result()) is not None:
            coming.append(pool.submit(next, chunks, None))
            yield chunk
