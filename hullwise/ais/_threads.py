"""Overlap the stages of reading one file. Arrow, NumPy and ISA-L all release the interpreter's lock."""

from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain, islice
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = 2
_AHEAD = 2 * THREADS
_GROUP = 4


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


def read_ahead(items: Iterator[Item]) -> Generator[Item]:
    """The same items, made a few ahead in another thread, which has ended when this does."""
    with ThreadPoolExecutor(1) as pool:
        coming = deque(pool.submit(list, islice(items, _GROUP)) for _ in range(_AHEAD))
        while group := coming.popleft().result():
            coming.append(pool.submit(list, islice(items, _GROUP)))
            yield from group
