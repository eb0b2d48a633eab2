"""Committing the files of mode "at" that nobody closed: when they are dropped, or the process ends."""

import atexit
import os
import sys
import threading
import weakref
from contextlib import ExitStack, suppress
from functools import cache
from types import FrameType
from typing import Protocol

from .writer import Writer


class Unclosed(Protocol):
    holds_lock: bool

    def abandon(self) -> None:
        """Commit, and take no more. It may be called again, and by several threads."""


OPEN: set[Unclosed] = set()
"""It keeps them from the cyclic collector, which might close a caller's own file before they commit."""
APPENDERS: weakref.WeakSet[Writer] = weakref.WeakSet()
"""Those of mode "a". One that was never closed is lost at exit, but until then it holds its lock."""
os.register_at_fork(after_in_child=OPEN.clear)


def _commit_all() -> None:
    with ExitStack() as stack:  # last in, first out: the others may be waiting for those locks
        for each in sorted(OPEN.copy(), key=lambda each: each.holds_lock):
            stack.callback(each.abandon)
        for writer in list(APPENDERS) if any(not each.holds_lock for each in OPEN.copy()) else ():
            stack.callback(writer.__del__)


class _AfterExitHandlers:
    """atexit lets go of its handlers when it has run them all, while imports still work.

    So this acts after whatever they log, in whichever order they were registered, and even if it
    was registered by one of them.
    """

    def __call__(self) -> None:
        pass

    def __del__(self) -> None:
        _commit_all()


_REGISTERED: weakref.WeakSet[_AfterExitHandlers] = weakref.WeakSet()


def _commit_after_threads() -> None:
    while others := [
        thread
        for thread in threading.enumerate()
        if thread.is_alive() and not thread.daemon and thread is not threading.current_thread()
    ]:
        others[0].join()
    _commit_all()


@cache
def _watch_worker(process: int) -> None:
    """A forked worker of multiprocessing may run no exit handlers. It does wait for its threads."""
    from multiprocessing.util import Finalize

    def start() -> None:
        with suppress(RuntimeError):  # Python is on its way out, by way of atexit
            threading.Thread(target=_commit_after_threads, daemon=False).start()

    Finalize(None, start, exitpriority=0)


def commit_at_exit(file: Unclosed) -> None:
    OPEN.add(file)
    if not _REGISTERED:
        _REGISTERED.add(handler := _AfterExitHandlers())
        atexit.register(handler)
    if (multiprocessing := sys.modules.get("multiprocessing")) and multiprocessing.parent_process():
        _watch_worker(os.getpid())


def commit_dropped(file: Unclosed, interrupted: FrameType | None) -> None:
    """The collector can strike within this package, whose locks or threads the commit would wait for."""
    package = __name__.partition(".")[0] + "."
    while interrupted and not str(interrupted.f_globals.get("__name__")).startswith(package):
        interrupted = interrupted.f_back
    if not interrupted:
        file.abandon()
        return
    with suppress(RuntimeError):  # with no thread to be had, it is left for the exit
        threading.Thread(target=file.abandon, daemon=True).start()
