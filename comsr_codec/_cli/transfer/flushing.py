"""comsr-pack --flush: reading a stream against the clock, until it ends or a signal comes."""

import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO

from ..._errors import DamagedError
from ..._files.binary import CHUNK, holds_more, is_readable, modification_time
from ..._files.outputs import Output
from ..._writing.flushing import Flusher
from ..._writing.packing import Settings
from ..inputs import Input
from ..running import blaming, signals_put_off
from .line_ends import LineEndCheck
from .transfers import Flags, appendix_to, archive_output

_TICK = 0.05
"""Seconds. How long a finished block or a signal may go unnoticed."""


def _pump(
    file: IO[bytes], take: Callable[[bytes], None], flusher: Flusher, seconds: float, stop: list[int]
) -> None:
    def read_once() -> bool:
        """Return False at the end."""
        try:
            chunk: bytes | None = file.read(CHUNK)
        except (OSError, DamagedError):
            flusher.finish()
            raise
        if chunk:
            take(chunk)
        return chunk != b""

    def read_what_is_held() -> None:
        while holds_more(file):
            read_once()
            flusher.collect()

    due = None
    while not stop:
        patience = _TICK if due is None else min(_TICK, due - time.monotonic())
        if is_readable(file, patience) and not read_once():
            return
        if due is None and flusher.waiting:
            due = time.monotonic() + seconds
        if due is not None and time.monotonic() >= due:
            flusher.flush()
            due = None
        flusher.collect()
    read_what_is_held()
    if is_readable(file, 0):  # what is in a pipe would go with it
        read_once()
        read_what_is_held()


def pack_flushing(
    sources: list[Input],
    target: str,
    chosen: Settings,
    flags: Flags,
    line_ends: LineEndCheck,
    append: bool,
    seconds: float,
) -> None:
    if len(sources) == 1:
        sources[0].check_zipped()
    with ExitStack() as stack:
        first: Output | None = None
        last_blocks = None
        if append:  # a look at once, for faults and for how the last piece was read
            with appendix_to(sources, target, flags) as appendix:
                last_blocks = appendix.last_blocks
                last_blocks.reading()  # while the archive is open; the answer is kept
                line_ends.follow(target, last_blocks.last_bytes)
        else:
            first = stack.enter_context(archive_output(sources, target, flags))

        @contextmanager
        def output() -> Iterator[Output]:
            """A new file is appended to from its second commit on; a pipe is simply written to."""
            nonlocal first
            with blaming(target):
                if first and not first.durable:
                    yield first
                    return
                opened, first = first or appendix_to(sources, target, flags), None
                with opened:
                    yield opened

        before = last_blocks.reading if last_blocks else lambda: None
        for source in sources:
            flusher = Flusher(output, chosen, flags.voice.about(source), before)

            def take(chunk: bytes, flusher: Flusher = flusher, source: Input = source) -> None:
                line_ends.see(source, chunk)
                flusher.write(chunk)

            with source.content() as file, signals_put_off() as stop:
                flusher.date_by(partial(modification_time, file))
                _pump(file, take, flusher, seconds, stop)
                flusher.finish()
                flags.voice.report(source.name, *flusher.sizes)
            before = flusher.reading
