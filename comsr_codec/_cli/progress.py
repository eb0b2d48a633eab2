"""A progress bar on a terminal. It has its own thread, since a block can take seconds."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .running import on_terminal, to_standard_error, visible

DELAY, INTERVAL, WIDTH = 0.5, 0.25, 24


def _line(name: str, done: int, total: int | None, seconds: float) -> str:
    text = f"{done / 1e6:.1f} MB, {seconds:.0f} s"
    if total:
        share = min(done / total, 1)
        text = f"[{'#' * round(share * WIDTH):-<{WIDTH}}] {share:4.0%} {text}"
    return f"\r{visible(name)[-24:]} {text}\x1b[K"


@contextmanager
def progress(name: str, done: Callable[[], int], total: int | None, *, quiet: bool) -> Iterator[None]:
    if quiet or not on_terminal():
        yield
        return
    finished = threading.Event()
    started = time.monotonic()

    def draw() -> None:
        if finished.wait(DELAY):
            return
        while not finished.is_set():
            to_standard_error(_line(name, done(), total, time.monotonic() - started))
            finished.wait(INTERVAL)
        to_standard_error("\r\x1b[K")

    thread = threading.Thread(target=draw, daemon=True)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
