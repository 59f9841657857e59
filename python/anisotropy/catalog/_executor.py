"""Running batches of work here, on processes of our own, or on the caller's executor."""

import concurrent.futures
import contextlib
import itertools
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from typing import TypeVar

from .._errors import InputError

Given = TypeVar("Given")
Made = TypeVar("Made")

# Batches in flight. Enough for a large cluster, and a bound on memory.
_IN_FLIGHT = 512
_MOST_ON_WINDOWS = 61  # Python refuses a larger pool there


def _follow_parent() -> None:
    """Leaves Ctrl-C to the parent, and ends this worker if the parent is killed."""

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


class Runner:
    def __init__(self, executor: Executor | None, in_flight: int) -> None:
        self._executor, self._in_flight = executor, in_flight

    @property
    def is_serial(self) -> bool:
        return self._executor is None

    def map(self, work: Callable[[Given], Made], batches: Iterable[Given]) -> Iterator[Made]:
        """Results in the order that they finish."""
        if self._executor is None:
            yield from map(work, batches)
            return
        waiting = iter(batches)
        running: set[concurrent.futures.Future[Made]] = set()
        try:
            while True:
                more = itertools.islice(waiting, self._in_flight - len(running))
                running.update(self._executor.submit(work, batch) for batch in more)
                if not running:
                    return
                done, running = concurrent.futures.wait(running, return_when="FIRST_COMPLETED")
                yield from (future.result() for future in done)
        except concurrent.futures.BrokenExecutor:
            raise OSError(
                "a worker died, perhaps for want of memory. Finished rows are kept in the output "
                "folder: give the same command again"
            ) from None
        finally:
            for future in running:
                future.cancel()


@contextlib.contextmanager
def runner(executor: Executor | None, workers: int) -> Iterator[Runner]:
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {executor!r:.60}")
    if executor is not None or workers == 1:
        yield Runner(executor, _IN_FLIGHT)
        return
    if sys.platform == "win32":
        workers = min(workers, _MOST_ON_WINDOWS)
    pool = concurrent.futures.ProcessPoolExecutor(workers, initializer=_follow_parent)
    try:
        yield Runner(pool, 3 * workers)
    finally:
        pool.shutdown(cancel_futures=True)
