"""comsr-pack."""

from collections import deque
from collections.abc import Iterator
from functools import partial
from typing import Any

import click

from ..._coding.levels import LEVELS
from ..._container.frames import HEADERS
from ..._container.segments import SegmentWriter, Walk
from ..._container.stream import Stream
from ..._files.binary import is_readable, modification_time, read_some, read_up_to
from ..._files.compressed import UnzippedFile, unzipped_name
from ..._files.locations import SUFFIX
from ..._files.outputs import Output
from ..._reading.unpacking import unpack
from ..._tasks import POLL_SECONDS
from ..._writing.packing import Before, Packer, Settings, settings
from .. import options
from ..inputs import PIPE, Input
from ..progress import progress
from ..running import CONTEXT, Failure, version_option
from .line_ends import LineEndCheck
from .numbered_levels import NumberedLevels
from .transfers import Flags, appendix_to, archive_output, paths_of, transfer_all

EXAMPLES = """\b
Examples:
  comsr-pack clicks.txt                        writes clicks.txt.csr
  comsr-pack -d clicks.txt.csr                 writes clicks.txt
  comsr-pack --best --rm -r logs
  comsr-pack --case order --event step log.csv
  comsr-pack --append -o all.csr today.txt
  comsr-pack -r --unzip --rm old               app.log.2.gz becomes app.log.2.csr
  server 2>&1 | comsr-pack --append --flush 10 -o all.csr
  tar -I comsr-pack -cf logs.tar.csr logs

For a log file that is still growing, have logrotate run comsr-pack. A pipe from tail -F drops or
repeats lines at each restart.
"""


_BLOCKS_PER_STEP = 8
"""Of an append of several files, so that --rm frees room as it goes."""


def _pack(source: Input, packer: Packer, line_ends: LineEndCheck, flags: Flags, *, last: bool) -> int:
    """Return the size of the source."""
    size, before = 0, packer.packed
    packer.notify = flags.voice.about(source)

    def done() -> int:
        """Bytes of the source as it is stored, which for a compressed one is in proportion."""
        packed = packer.packed - before
        return packed * file.consumed // max(size, 1) if isinstance(file, UnzippedFile) else packed

    with source.content() as file, progress(source.name, done, source.size, quiet=flags.quiet):
        packer.modified = partial(modification_time, file)
        while True:
            while packer.busy and not is_readable(file, POLL_SECONDS):
                packer.collect()
            if not (chunk := read_some(file)):
                break
            if not size and chunk.startswith(HEADERS):
                packer.notify("is already an archive, and is packed again as plain bytes; -d unpacks it")
                packer.notify = lambda _: None
            line_ends.see(source, chunk)
            packer.write(chunk)
            size += len(chunk)
        packer.end_input()
        if flags.verbose and isinstance(file, UnzippedFile) and file.compression:
            unzipped = f"{file.consumed:,} bytes of {file.compression.tool} data hold {size:,}"
            flags.voice.note(f"{source.name}: {unzipped}")
        if flags.verbose and (reading := packer.reading()) and reading.layout.traits.has_templates:
            packer.notify(str(reading.dialect))
        if last:
            packer.finish()
    return size


def _compare(
    sizes: list[tuple[Input, int]], removable: set[Input], output: Output, start: int, flags: Flags
) -> None:
    """Decode the segment just written, from `start` on, and compare it with the sources that are to go."""
    end = output.file.tell()
    output.file.seek(start)
    stream = Stream(output.file)
    chunks, rest = unpack(stream, Walk(stream).one_segment(), flags.threads), memoryview(b"")

    def decoded(size: int) -> Iterator[memoryview]:
        nonlocal rest
        while size and (rest := rest or memoryview(next(chunks, b""))):
            part, rest = rest[:size], rest[size:]
            size -= len(part)
            yield part

    with progress("checking", lambda: stream.offset, end - start, quiet=flags.quiet):
        for number, (source, size) in enumerate(sizes, 1):
            if source not in removable:
                deque(decoded(size), maxlen=0)
                continue
            with source.content() as file:
                same = all(
                    read_up_to(file, len(part)) == bytes(part) for part in decoded(size)
                ) and not read_some(file, 1)
            if not same or (number == len(sizes) and any(decoded(1))):
                raise Failure(
                    f"{source.name}: changed while it was being read, or was packed wrongly; "
                    "it is kept, and nothing was written"
                )
    output.file.seek(end)


def _write(
    sources: list[Input],
    output: Output,
    chosen: Settings,
    flags: Flags,
    line_ends: LineEndCheck,
    before: Before,
) -> list[Input]:
    """Pack the sources into one segment and commit it. Return those that may be removed."""
    removable = flags.removable(sources, output)
    if len(sources) == 1 and not output.durable:
        sources[0].check_zipped()
    start = output.file.tell() if output.durable else 0
    segment = SegmentWriter(output.file, pending=output.pending, modified_before=output.time_to_record)
    packer = Packer(segment, chosen, before=before, merge=len(sources) > 1)
    sizes = [
        (source, _pack(source, packer, line_ends, flags, last=source is sources[-1])) for source in sources
    ]
    if removable:
        _compare(sizes, set(removable), output, start, flags)
    output.commit()
    flags.voice.report(
        sources[0].name if len(sources) == 1 else f"{len(sources)} files", packer.packed, segment.size
    )
    return removable


def _steps(sources: list[Input], block_size: int) -> list[list[Input]]:
    """Group the files of an append. A pipe stands alone, since it cannot be tried again."""
    steps: list[list[Input]] = []
    room = 0
    for source in sources:
        size = source.size if source.is_file else None
        if size is None or size >= room:
            steps.append([])
            room = _BLOCKS_PER_STEP * block_size
        steps[-1].append(source)
        room = 0 if size is None else room - size
    return steps


def _append(
    sources: list[Input], target: str, chosen: Settings, flags: Flags, line_ends: LineEndCheck
) -> None:
    """A fault in one file keeps those before it: a step that fails is tried again a file at a time."""
    steps, thorough = deque(_steps(sources, chosen.block_size)), flags.remove
    while steps:
        step = steps.popleft()
        with appendix_to(sources, target, flags, thorough=thorough) as output:
            thorough = False
            line_ends.follow(target, output.last_blocks.last_bytes)
            try:
                removable = _write(step, output, chosen, flags, line_ends, output.last_blocks.reading)
            except Failure:
                if len(step) == 1:
                    raise
                steps.extendleft([source] for source in reversed(step))
                line_ends.forget()
                continue
        for source in removable:
            source.remove()


def _transfer(
    sources: list[Input],
    target: str,
    line_ends: LineEndCheck,
    chosen: Settings,
    flags: Flags,
    append: bool,
    flush: float | None,
) -> None:
    if target == PIPE and append:
        raise click.UsageError("--append needs an archive to add to: name it with -o")
    if flush:
        from .flushing import pack_flushing

        pack_flushing(sources, target, chosen, flags, line_ends, append, flush)
    elif append:
        _append(sources, target, chosen, flags, line_ends)
    else:
        with archive_output(sources, target, flags) as output:
            removable = _write(sources, output, chosen, flags, line_ends, lambda: None)
        for source in removable:
            source.remove()


def _target_of(source: Input) -> str:
    return (unzipped_name(source.path) if source.is_zipped_file else source.path) + SUFFIX


@click.command(cls=NumberedLevels, context_settings=CONTEXT, epilog=EXAMPLES)
@options.file_options
@options.action_options
@click.option("-z", "--compress", "action", flag_value="pack", help="Pack, which is the default.")
@click.option("--append", is_flag=True, help="Add to the archive, or create it.")
@click.option(
    "--unzip", is_flag=True, help="Pack what is inside gzip, bzip2, xz and zstd input; other input as usual."
)
@click.option(
    "--flush",
    metavar="SECONDS",
    type=options.seconds,
    help="Commit whole lines this often, and all on a signal.",
)
@click.option(
    "--level",
    type=click.Choice(list(LEVELS)),
    help="How blocks are coded; `default` if not given.",
)
@click.option("--fast", "level", flag_value="fast", help="Level fast; also -1 and -2. -3 to -15 are default.")
@click.option("--best", "level", flag_value="best", help="Level best; also -16 to -19.")
@click.option(
    "--minsup", metavar="S", type=float, help="The least share of sequences that a rule must hold in."
)
@click.option(
    "--minconf", metavar="C", type=float, help="A rule's least confidence. With both, ComSR_ful runs in full."
)
@options.block_size_option
@options.layout_options
@options.salvage_option
@options.max_size_option
@options.ultra_option
@version_option
def command(
    action: str | None,
    append: bool,
    unzip: bool,
    flush: float | None,
    level: str | None,
    salvage: bool,
    max_size: int | None,
    **given: Any,
) -> None:
    """Pack each FILE into FILE.csr. With no FILE, or -, read standard input."""
    flags = Flags(**{name: given.pop(name) for name in Flags._fields})
    flags.check()
    # The options for packing are passed over here, since tar adds -d to whichever it was given.
    if action and action != "pack":
        if append:
            raise click.UsageError("--append is for packing, so it takes no -d, -t or -l")
        from .unpack import act

        act(action, flags, salvage, max_size)
        return
    if salvage or max_size is not None:
        raise click.UsageError("--salvage and --max-size are for reading archives, so they need -d, -t or -l")
    if flush and flags.remove:
        raise click.UsageError("--flush is for streams, which --rm cannot check or remove")
    chosen = settings(
        level=level or "default",
        threads=flags.threads,
        **given,
    )
    transfer_all(
        paths_of(flags, archives=False),
        flags,
        _target_of,
        partial(_transfer, chosen=chosen, flags=flags, append=append, flush=flush),
        unzip=unzip,
        append=append,
    )
