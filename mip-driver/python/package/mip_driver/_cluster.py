"""A solve's tasks on Dask. The solver decides what they hold, and Dask runs and retries them."""

import concurrent.futures
import contextlib
import math
import time
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from distributed import Client, Event, Future

from mip_driver import _native

# How long the solver waits for a task before it looks at its limits again.
WAIT_SECONDS = 0.05

# The scheduler is asked at most this often for its workers, and whether a solve is over.
ASKING_SECONDS = 0.5

# A thread waits for each running task, and is started only if none is free.
MOST_RUNNING_TASKS = 4096


class Ending:
    """Tells a running task that its caller has gone on, which cancelling its future does not."""

    def __init__(self, is_wanted: Event) -> None:
        self._is_wanted = is_wanted
        self._asked_at: float | None = None

    def is_set(self) -> bool:
        """Whether the task should end. A short task never has to ask the scheduler."""
        now = time.monotonic()
        if self._asked_at is None:
            self._asked_at = now
        if now - self._asked_at < ASKING_SECONDS:
            return False
        self._asked_at = now
        return not self._is_wanted.is_set()


@contextlib.contextmanager
def wanted(client: Client) -> Iterator[Event]:
    """An event that is set within the block. The scheduler forgets it once it is cleared."""
    event = Event(client=client)
    event.set()
    try:
        yield event
    finally:
        event.clear()


class Search:
    """What a worker keeps from one task to the next. A copy on another worker starts afresh."""

    def __init__(self, setup: bytes, threads: int) -> None:
        self._setup, self._threads = setup, threads

    def __reduce__(self) -> tuple[Any, ...]:
        return Search, (self._setup, self._threads)

    @cached_property
    def _native(self) -> _native.ClusterWorker:
        return _native.ClusterWorker(self._setup, self._threads)

    def run(self, task: bytes, is_wanted: Event) -> bytes:
        """The task's update."""
        return self._native.run(task, Ending(is_wanted).is_set)


class DaskCluster:
    """The methods that the solver calls. It knows the workers by numbers."""

    def __init__(self, client: Client, most_threads: int | None) -> None:
        self._client, self._most_threads = client, most_threads
        self._addresses: list[str] = []
        self._threads: dict[str, int] = {}
        self._asked_at = -math.inf
        self._waiters = concurrent.futures.ThreadPoolExecutor(MOST_RUNNING_TASKS)
        # These belong to one search. Each restart begins another.
        self._scope = contextlib.ExitStack()
        self._setup: Future | None = None
        self._is_wanted: Event | None = None
        self._searches: dict[int, Future] = {}
        self._running: dict[concurrent.futures.Future[bytes], tuple[int, Future]] = {}

    def share(self, setup: bytes) -> None:
        """Begins a search. Scattered data could be lost with a worker, so the setup is a task."""
        self._end_search()
        self._is_wanted = self._scope.enter_context(wanted(self._client))
        self._setup = self._client.submit(bytes, setup, pure=False)

    def workers(self) -> list[int]:
        """The workers that are there now."""
        if time.monotonic() - self._asked_at >= ASKING_SECONDS:
            self._threads, self._asked_at = self._client.nthreads(), time.monotonic()
            self._addresses += sorted(self._threads.keys() - self._addresses)
        return [number for number, at in enumerate(self._addresses) if at in self._threads]

    def submit(self, worker: int, task: bytes) -> None:
        """Starts a task on this worker, or on another if this one has died."""
        address = self._addresses[worker]
        place = {"workers": [address], "allow_other_workers": True, "pure": False}
        if worker not in self._searches:
            threads = min(self._threads[address], self._most_threads or self._threads[address])
            self._searches[worker] = self._client.submit(Search, self._setup, threads, **place)
        future = self._client.submit(
            Search.run, self._searches[worker], task, self._is_wanted, **place
        )
        self._running[self._waiters.submit(future.result)] = worker, future

    def finished(self) -> list[tuple[int, bytes]]:
        """Waits a moment, and gives each update that has come with its worker."""
        if not self._running:
            time.sleep(WAIT_SECONDS)
        done, _ = concurrent.futures.wait(
            self._running, WAIT_SECONDS, concurrent.futures.FIRST_COMPLETED
        )
        return [(self._running.pop(waiter)[0], waiter.result()) for waiter in done]

    def close(self) -> None:
        """Ends the tasks, and frees what the workers hold."""
        self._end_search()
        self._waiters.shutdown(wait=False)

    def _end_search(self) -> None:
        if self._setup is not None:
            tasks = [future for _, future in self._running.values()]
            self._client.cancel([self._setup, *self._searches.values(), *tasks])
        self._setup, self._searches, self._running = None, {}, {}
        self._scope.close()
