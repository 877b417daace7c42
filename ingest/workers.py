"""Per-shot work on this machine's cores or on a Dask cluster. Both are executors, so one code path serves both."""

import collections
import contextlib
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, TypeVar

from ingest.memory import collect_garbage_rarely, reuse_freed_memory
from monitor.errors import InputError, VspmonError

Returned = TypeVar("Returned")

_LARGEST_BATCH = 8  # items in a task: enough to hide the cost of sending it, few enough to hold its results
_TASKS_PER_WORKER = 3  # sent ahead, so that none waits
_MOST_DEFAULT_WORKERS = 8  # each takes memory, and beyond this the database sets the pace
_CONNECT_WITHIN = 10  # s


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int

    def stream(
        self, function: Callable[..., Returned], items: Sequence[Any], shared: tuple[Any, ...]
    ) -> Iterator[Returned]:
        """`function(item, *shared)` for each item, in order."""
        ahead = self.count * _TASKS_PER_WORKER
        size = min(max(len(items) // (2 * ahead), 1), _LARGEST_BATCH)
        tasks = (
            self.executor.submit(_Batch(function, items[first : first + size], shared))
            for first in range(0, len(items), size)
        )
        pending: collections.deque[Future[list[Returned]]] = collections.deque()
        try:
            pending.extend(itertools.islice(tasks, ahead))
            while pending:
                results = pending.popleft().result()
                pending.extend(itertools.islice(tasks, 1))
                yield from results
        except BrokenExecutor:
            raise VspmonError("A worker died, perhaps for lack of memory. Run again, with fewer --workers.") from None
        finally:
            # A failed job's folder is about to be removed, and no task may still write to it then.
            for task in pending:
                if not task.cancel():
                    task.exception()


@dataclass(frozen=True)
class _Batch:
    """One opaque object, since Dask would search plain lists and tuples for tasks of its own."""

    function: Callable[..., Any]
    items: Sequence[Any]
    shared: tuple[Any, ...]

    def __call__(self) -> list[Any]:
        return [self.function(item, *self.shared) for item in self.items]


@contextlib.contextmanager
def start_workers(count: int | None, scheduler: str | None) -> Iterator[Workers]:
    """Local workers start with the first task, so a run with nothing to do does not wait for them."""
    reuse_freed_memory()
    if scheduler is not None:
        with _cluster(scheduler) as workers:
            yield workers
        return
    count = count or min(_usable_cores(), _MOST_DEFAULT_WORKERS)
    context = multiprocessing.get_context("spawn")
    executor = ThreadPoolExecutor(1) if count == 1 else ProcessPoolExecutor(count, context, _prepare_worker)
    try:
        yield Workers(executor, count)
    finally:
        executor.shutdown(cancel_futures=True)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _prepare_worker() -> None:
    """Leave Ctrl-C to the parent, and end when it ends, even if it is killed."""

    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    reuse_freed_memory()
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


@contextlib.contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask. Install vspmon's `cluster` extra.") from None
    try:
        client = Client(address, timeout=_CONNECT_WITHIN, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Check the address, and that it runs."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_WITHIN)
        except TimeoutError:
            raise InputError(
                f"The Dask scheduler at {address} has no workers. Start some with `dask worker`."
            ) from None
        yield Workers(client.get_executor(pure=False), sum(client.nthreads().values()))
