"""Where AIS files are read and batches of ships are computed: on the Dask cluster of `fleet.toml`, or local cores."""

import logging
import os
import threading
import time
import traceback
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from hullwise.errors import HullwiseError
from hullwise.settings import ClusterSettings

CONNECT_WAIT_S = 15.0
WORKER_WAIT_S = 30.0
"""How long a scheduler may be without any worker."""
_CORES_A_FILE = 2
_BYTES_A_FILE = 2 << 30
_FILES_IN_FLIGHT = 64
_BYTES_A_BATCH = 1 << 30
_IDLE_PROCESS_S = 300
# Without spare room at the top of its heap, glibc returns and refetches the memory of each temporary array.
_WORKER_ENVIRONMENT = {
    "MALLOC_TOP_PAD_": str(64 << 20),
    "MALLOC_MMAP_THRESHOLD_": str(32 << 20),
    "OMP_NUM_THREADS": "1",
}
_LOCAL_CURE = "or remove `scheduler` under [cluster] in fleet.toml to use this machine"


class Workers:
    """A `map` over the workers. The scheduler is first contacted when there is something to do."""

    def __init__(
        self, settings: ClusterSettings, shared_folder: Path, stack: ExitStack, in_processes: bool = False
    ) -> None:
        self.settings, self.shared_folder, self._stack = settings, shared_folder, stack
        self._in_processes = in_processes
        self._lock = threading.Lock()
        self._executor: Executor | None = None
        self._client: Any = None
        self._failure: HullwiseError | None = None

    @property
    def size(self) -> int:
        """How many tasks are worth having under way."""
        if self.settings.scheduler:
            return _FILES_IN_FLIGHT
        needs = (1, _BYTES_A_BATCH) if self._in_processes else (_CORES_A_FILE, _BYTES_A_FILE)
        return self.settings.local_workers or _local_capacity(*needs)

    def map(self, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
        """The results in order. The first task that fails stops those after it, and its error is raised."""
        return list(self.each(function, items))

    def each(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """Like `map`, but gives each result as soon as those before it are in."""
        items = list(items)
        if self._in_processes and not self.settings.scheduler and min(self.size, len(items)) <= 1:
            yield from map(function, items)
            return
        futures = [self._started().submit(_attempt, function, item) for item in items]
        try:
            for future in futures:
                result, failure = self._outcome(future)
                if failure:
                    raise failure
                yield result
        except BaseException:
            for future in futures:
                future.cancel()
            if self._in_processes and self._client is None:
                self._processes().shutdown(kill_workers=True)
            raise

    def side_by_side(self, function: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
        """Like `map`, in threads of this process, for functions that themselves hand work to the workers."""
        with ThreadPoolExecutor(self.size) as pool:
            try:
                yield from pool.map(function, items)
            except BaseException:
                self._failure = self._failure or HullwiseError("The run was stopped.")
                raise

    def _outcome(self, future: Future[tuple[Any, Exception | None]]) -> tuple[Any, Exception | None]:
        seen_workers = time.monotonic()
        try:
            while wait([future], timeout=1).not_done and not self._failure:
                if self._client is None or self._client.nthreads():
                    seen_workers = time.monotonic()
                elif time.monotonic() - seen_workers > WORKER_WAIT_S:
                    self._fail("has lost all its workers", "Start them again")
            return (None, self._failure) if self._failure else future.result()
        except Exception as error:
            if self._client is None:
                raise HullwiseError(
                    f"A worker process could not finish ({type(error).__name__}). If memory ran out, "
                    "set a lower `local_workers` under [cluster] in fleet.toml."
                ) from error
            problem = f"could not finish the work ({type(error).__name__})"
            raise self._fail(
                problem, "Check that the scheduler runs and that each worker has this Hullwise and 2 GB"
            ) from error

    def _started(self) -> Executor:
        with self._lock:
            if self._failure:
                raise self._failure
            if self._in_processes and not self.settings.scheduler:
                return self._processes()
            if self._executor is None:
                self._executor = self._connect() if self.settings.scheduler else ThreadPoolExecutor(self.size)
                self._stack.callback(self._executor.shutdown, wait=self._client is None)
            return self._executor

    def _processes(self) -> Any:
        """They outlive the block for a while, so that the next stage need not import everything again."""
        from joblib.externals.loky import get_reusable_executor

        return get_reusable_executor(self.size, timeout=_IDLE_PROCESS_S, env=_WORKER_ENVIRONMENT)

    def _connect(self) -> Executor:
        try:
            from distributed import Client
        except ImportError:
            raise self._fail("needs the `cluster` extra", "Install Hullwise with `[cluster]`") from None
        # Dask logs a traceback for each failure that is reported here in a sentence.
        log = logging.getLogger("distributed.client")
        self._stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        try:
            client = Client(self.settings.scheduler, timeout=CONNECT_WAIT_S, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise self._fail("does not answer", "Check the address and start the scheduler") from error
        self._client = self._stack.enter_context(closing(client))
        try:
            client.wait_for_workers(1, timeout=WORKER_WAIT_S)
        except TimeoutError:
            raise self._fail("has no workers", "Start some with `dask worker`") from None
        for worker, sees in client.run(os.path.isdir, str(self.shared_folder)).items():
            if not sees:
                cure = "Mount the home at the same path on every worker"
                raise self._fail(f"has a worker, {worker}, that cannot see {self.shared_folder}", cure)
        return client.get_executor(pure=False)

    def _fail(self, problem: str, cure: str) -> HullwiseError:
        self._failure = HullwiseError(
            f"The Dask cluster at {self.settings.scheduler} {problem}. {cure}, {_LOCAL_CURE}."
        )
        return self._failure


@contextmanager
def workers(settings: ClusterSettings, shared_folder: Path, in_processes: bool = False) -> Iterator[Workers]:
    """Workers that can all read and write `shared_folder`.

    Local ones are threads, which suit reading; work that holds the interpreter's lock needs `in_processes`.
    """
    with ExitStack() as stack:
        yield Workers(settings, shared_folder, stack, in_processes)


def _attempt(function: Callable[[Any], Any], item: Any) -> tuple[Any, Exception | None]:
    """Keeps a task's own error, such as a refused file, apart from a failure of the cluster."""
    try:
        return function(item), None
    except Exception as error:
        # A traceback does not survive the way back from another process.
        error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return None, error


def _local_capacity(cores_each: int, bytes_each: int) -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    fitting = 2
    with suppress(AttributeError, ValueError, OSError):
        fitting = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") // 2 // bytes_each
    return max(1, min(cores // cores_each, fitting))
