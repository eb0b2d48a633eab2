"""Kernel work on threads.

The threads are daemons and the caller only waits for them, so Ctrl-C ends a program at
once even while a kernel, which never looks for signals, has seconds still to run.
"""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from ._errors import OptionError
from ._numbers import whole_number

T = TypeVar("T")

POLL_SECONDS = 0.02
"""How often finished work is looked for while input is awaited."""


def thread_count(threads: int) -> int:
    """Return `threads`, or for 0 the number of cores that this process may use."""
    threads = whole_number(threads, "threads")
    if threads < 0:
        raise OptionError(f"threads must be 0 (all cores) or more, not {threads}")
    if hasattr(os, "sched_getaffinity"):
        return threads or len(os.sched_getaffinity(0))
    return threads or os.cpu_count() or 1


class once(Generic[T]):
    """functools.cached_property, less the lock that in Python 3.11 makes all instances take turns."""

    def __init__(self, compute: Callable[[Any], T]) -> None:
        self._compute = compute

    def __get__(self, instance: object, _: type | None = None) -> T:
        value = vars(instance)[self._compute.__name__] = self._compute(instance)
        return value


class Task(Generic[T]):
    """One piece of work, started at once."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._error: BaseException | None = None
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        try:
            self._thread.start()
        except RuntimeError:  # no threads are left, or it is Python 3.12 on its way out
            self._run(work)

    def _run(self, work: Callable[[], T]) -> None:
        try:
            self._value = work()
        except BaseException as error:  # raised again by result()
            self._error = error

    def wait(self, seconds: float | None = None) -> bool:
        """Return whether the work is done."""
        if self._thread.ident:
            self._thread.join(seconds)
        return not self._thread.is_alive()

    def result(self) -> T:
        self.wait()
        if self._error:
            raise self._error
        return self._value


class Turn:
    """A step that threads take in order: `with turn` waits for the one before. The first has ended."""

    def __init__(self, before: "Turn | None" = None) -> None:
        self._before, self._ended = before, threading.Event()
        if not before:
            self._ended.set()

    def wait(self) -> None:
        self._ended.wait()

    def end(self) -> None:
        self._before = None
        self._ended.set()

    def __enter__(self) -> None:
        if self._before:
            self._before.wait()

    def __exit__(self, *_: object) -> None:
        self.end()


def interruptibly(work: Callable[[], T]) -> T:
    """Do kernel work and wait for it. Only the main thread gets signals, so only it needs another."""
    return Task(work).result() if threading.current_thread() is threading.main_thread() else work()


class Pipeline(Generic[T]):
    """Runs up to `threads` pieces of work at a time, and gives their results in order."""

    def __init__(self, threads: int) -> None:
        self._threads = thread_count(threads)
        self._running: deque[Task[T]] = deque()

    def push(self, work: Callable[[], T]) -> Iterator[T]:
        """Start `work`, yielding whichever results must be waited for to make room."""
        done = [self._running.popleft().result()] if len(self._running) == self._threads else []
        self._running.append(Task(work))
        yield from done
        if self._threads == 1:  # the caller's own work must not overlap it either
            yield from self.drain()

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def finished(self) -> Iterator[T]:
        """Yield the results that need no waiting."""
        while self._running and self._running[0].wait(0):
            yield self._running.popleft().result()

    def drain(self) -> Iterator[T]:
        while self._running:
            yield self._running.popleft().result()


def in_order(works: Iterable[Callable[[], T]], threads: int) -> Iterator[T]:
    pipeline: Pipeline[T] = Pipeline(threads)
    for work in works:
        yield from pipeline.push(work)
    yield from pipeline.drain()


def as_they_arrive(works: Iterable[Callable[[], T]], threads: int) -> Iterator[T]:
    """As in_order, for works that are slow to come: no result waits for the next work."""
    coming = iter(works)
    pipeline: Pipeline[T] = Pipeline(threads)
    while True:
        following = Task(lambda: next(coming, None))
        while pipeline.busy and not following.wait(POLL_SECONDS):
            yield from pipeline.finished()
        if (work := following.result()) is None:
            break
        yield from pipeline.push(work)
    yield from pipeline.drain()
