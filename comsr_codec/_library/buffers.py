"""What lies between a file for writing and its archive: a buffer, and for `flush` a clock."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Protocol

from .._files.binary import CHUNK
from .._files.outputs import Output
from .._tasks import interruptibly
from .._writing.flushing import Flusher
from .._writing.packing import Before, Settings
from . import exits

_SHORTEST_WAIT = 0.01


class Sink(Protocol):
    def write(self, data: bytes, /) -> object: ...

    def __exit__(self, error_type: type[BaseException] | None, /) -> None: ...


class WriteBuffer:
    """Gathers writes, since the sink takes longer over a call than over a line. Threads may share it.

    If it is `lasting`, it commits even though nobody closes it.
    """

    holds_lock = True
    _room = 1 << 16

    def __init__(self, sink: Sink, *, lasting: bool) -> None:
        self._sink, self.lasting = sink, lasting
        self._process = os.getpid()
        self._gathered = bytearray()
        self._lock = threading.RLock()
        self._busy = self._closing = self._closed = self._abandoned = False
        self._fault: BaseException | None = None
        """What cost a lasting file a block. It may have struck on another thread, so it is raised again."""
        if lasting:
            exits.commit_at_exit(self)

    def write(self, data: bytes) -> None:
        if self._process != os.getpid():
            raise ValueError("the archive is being written by the process that this one was forked from")
        if self._fault:
            raise self._fault.with_traceback(None)
        if self._closing:
            if self._abandoned and threading.current_thread().daemon:  # it is about to be killed anyway
                return
            raise ValueError("the archive is closed")
        self._gathered += data
        if len(self._gathered) >= self._room:
            self._shielded(self._pass_on)

    def _shielded(self, work: Callable[[], None]) -> None:
        """Ctrl-C, or sys.exit() in a signal handler, must not cost a lasting file the block in hand."""
        interruptibly(work) if self.lasting else work()

    def _pass_on(self, then: Callable[[], None] = lambda: None) -> None:
        with self._lock:
            if self._busy or self._closed or self._fault:  # busy, if a finalizer writes in the midst of this
                return
            self._busy = True
            try:
                for _ in range(0, len(self._gathered), CHUNK):
                    data = bytes(self._gathered[:CHUNK])
                    del self._gathered[: len(data)]
                    self._sink.write(data)
                then()
            except BaseException as error:
                self._fault = error if self.lasting else None
                raise
            finally:
                self._busy = False

    def close(self, error_type: type[BaseException] | None = None) -> None:
        """Commit, unless there was an error."""
        self._closing = True
        if self._process != os.getpid():
            self._sink.__exit__(ChildProcessError)
        elif not self._closed:
            self._shielded(lambda: self._close(error_type))

    def _close(self, error_type: type[BaseException] | None) -> None:
        with self._lock:
            if self._closed:
                return
            try:
                if not error_type:
                    self._pass_on()
                    if self._fault:
                        raise self._fault
            except BaseException as error:
                error_type = type(error)
                raise
            finally:
                try:
                    self._sink.__exit__(error_type)
                finally:
                    self._closed = True
                    exits.OPEN.discard(self)

    def abandon(self) -> None:
        self._abandoned = True
        self.close()


class _Uncommitted(Exception):
    """Its cause kept blocks out of the archive, but they are not lost."""


class _FlushingSink:
    """A Flusher that outlives a failed commit, where its output undoes that. The next one makes up for it."""

    def __init__(
        self, output: Callable[[], Output], chosen: Settings, before: Before, *, undoes: bool
    ) -> None:
        self._open, self._undoes = output, undoes
        self._flusher = Flusher(self._output, chosen, lambda _: None, before)
        self.failed: BaseException | None = None
        """Why the latest commit failed, until that has been reported."""

    @contextmanager
    def _output(self) -> Iterator[Output]:
        try:
            with self._open() as output:
                yield output
        except Exception as error:
            if self._undoes:
                raise _Uncommitted from error
            raise
        self.failed = None

    def _attempt(self, commit: Callable[[], None]) -> None:
        try:
            commit()
        except _Uncommitted as error:
            self.failed = error.__cause__

    def write(self, data: bytes, /) -> None:
        self._flusher.write(data)
        self._attempt(self._flusher.collect)

    def flush(self) -> None:
        self._attempt(self._flusher.flush if self._flusher.waiting else self._flusher.collect)

    def report(self) -> None:
        failed, self.failed = self.failed, None
        if failed:
            raise failed

    def __exit__(self, error_type: type[BaseException] | None, /) -> None:
        if not error_type:
            self._attempt(self._flusher.finish)
            self.report()


class TimedBuffer(WriteBuffer):
    """Commits whole lines every so often, on a thread. A fault there is raised by write() or close()."""

    holds_lock = False
    _room = CHUNK

    def __init__(
        self, output: Callable[[], Output], chosen: Settings, before: Before, seconds: float, *, undoes: bool
    ) -> None:
        self._flushing = _FlushingSink(output, chosen, before, undoes=undoes)
        self._stop = threading.Event()
        super().__init__(self._flushing, lasting=True)
        try:
            threading.Thread(target=self._keep_time, args=(seconds,), daemon=True).start()
        except RuntimeError:
            if threading.main_thread().is_alive():  # else Python is on its way out, which commits
                self.close(RuntimeError)
                raise

    def _keep_time(self, seconds: float) -> None:
        started = time.monotonic()
        with suppress(Exception):  # it is kept as the fault
            while not self._stop.wait(max(started + seconds - time.monotonic(), _SHORTEST_WAIT)):
                started = time.monotonic()
                self._pass_on(then=self._flushing.flush)

    def write(self, data: bytes) -> None:
        super().write(data)
        self._flushing.report()

    def _close(self, error_type: type[BaseException] | None) -> None:
        self._stop.set()
        super()._close(error_type)
