"""Making full blocks of small ones, with the same bytes and the same sequences.

The bytes of neighbouring blocks are joined and parsed again. The result is taken only if it has
the very sequences that the blocks had apart, so nothing here needs to know a layout's rules.
Where it has not, say after a line without its end, the longest run that does is searched for.
Pieces also stay apart where a time without its year would get another; see `dating`.
Only a log may differ: more of it shows more of its names, and the case that its first lines did not.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import chain

from .._arrays import to_numbers
from .._coding.block import Block
from .._coding.levels import Level
from .._errors import OptionError
from .._layout.content import Content, Layout, Source, raw_content
from .._layout.detect import Hints
from .._layout.dialect import Reading, Stateful
from .._layout.parsed_block import ParsedBlock
from .._layout.parts import Part
from .._layout.splitter import VALUES, Splitter, plain_text_block_size
from .._limits import MIB
from .._reading.batches import join
from .._reading.block_sequences import BlockSequences, Uncoded
from .._reading.index import Index, Outline
from .._reading.unpacking import decode_block
from .._tasks import interruptibly, once
from .dating import redated
from .last_blocks import recall

LARGEST = 40 * MIB
"""Bytes in a merged block. Its text stays within the format's limit in any encoding."""
SCRAP = 4096
"""Up to this many bytes without a sequence, such as blank lines, may join any layout."""
MOST_WAITING = 1024
"""Tiny blocks are merged this many at a time, as each takes more memory than its bytes."""


class Stretch:
    """One block's worth of the data: parsed, stored or both, and the level that it is to have."""

    def __init__(self, level: Level, given: ParsedBlock | Block) -> None:
        self.level = level
        self.stored = given if isinstance(given, Block) else None
        if isinstance(given, Block):
            self.outline = Outline(given.summary.source, given.summary.sequences)
        else:
            self.outline = Outline(given.content.source, given.content.database.sequences)
        self.size = self.outline.source.size
        self._given = given

    @once
    def parsed(self) -> ParsedBlock:
        given = self._given
        return given if isinstance(given, ParsedBlock) else interruptibly(lambda: decode_block(given))

    @property
    def kind(self) -> tuple[Layout, str] | None:
        """What must be the same in all that are merged. None for a scrap."""
        source, sequences, _ = self.outline
        is_scrap = not sequences and self.size <= SCRAP and source.layout.traits.from_files
        if is_scrap:
            return None
        if self.is_plain and self.size < MIB:
            return Layout.RAW, ""
        return source.layout.parsed, source.encoding

    @property
    def is_plain(self) -> bool:
        """Whether it is raw, or a table without sequences. A small one of those is often stored as text."""
        parsed = self.outline.source.layout.parsed
        return parsed is Layout.RAW or (parsed.traits.has_cells and not self.outline.sequences)


def sequences_of(blocks: Sequence[ParsedBlock]) -> tuple[object, ...]:
    """Return what a reader would make of the blocks, in a form that is only good for comparing."""
    own = [BlockSequences(Uncoded(parsed.content)) for parsed in blocks]
    outlines = {number: block.outline for number, block in enumerate(own)}
    index = Index(
        outlines.get,
        lambda numbers: (own[n].json_labels for n in numbers),
        lambda number: blocks[number].content.parts.get(Part.USES),
    )
    located = list(index.locate())
    _, batch = join(
        [own[found.block].flat(found.indices) for found in located],
        b"".join(to_numbers(found.numbers) for found in located),
    )
    source = own[0].outline.source
    carries_on = source.continues and not source.layout.traits.merges_cases
    return carries_on, batch.symbols, batch.alphabet.strings, batch.labels.strings


def _split(splitter: Splitter, data: bytes, fits: Callable[[Content], bool]) -> list[ParsedBlock]:
    """Return no blocks unless they all fit, and give their bytes back."""
    blocks = []
    with suppress(OptionError):  # the user's columns are not those of these bytes
        for parsed in chain(splitter.feed(data), splitter.finish()):
            if not fits(parsed.content) or parsed.trusted() is not parsed.content:
                return []
            blocks.append(parsed)
        return blocks
    return []


def _is_read_anew(old: list[ParsedBlock], new: list[ParsedBlock]) -> bool:
    if not new[0].content.source.layout.traits.has_templates:
        return False
    from .._layout.log.appends import is_read_anew

    return is_read_anew([parsed.content for parsed in old], [parsed.content for parsed in new])


def _is_plain_table(content: Content) -> bool:
    return content.source.layout.traits.has_cells and not content.database.sequences


class Merger:
    """Takes stretches in order, and yields them or what they were merged into."""

    def __init__(self, block_size: int, hints: Hints) -> None:
        self._asked_size = block_size
        self._hints = hints
        self._waiting: list[Stretch] = []
        self._size = self._condensed = 0
        self._kind: tuple[Layout, str] | None = None
        self._before: Stretch | None = None

    @property
    def _block_size(self) -> int:
        is_plain = self._kind and self._kind[0] is Layout.RAW
        return plain_text_block_size(self._asked_size) if is_plain else self._asked_size

    def is_full(self, size: int) -> bool:
        return 8 * size >= 7 * self._block_size

    def add(self, stretch: Stretch) -> Iterator[Stretch]:
        kind, source = stretch.kind, stretch.outline.source
        # Merged with its neighbours, a block without sequences would no longer keep two others apart.
        carries_on = source.continues and not source.layout.traits.merges_cases
        if carries_on and self._waiting and not self._waiting[-1].outline.sequences:
            last = self._waiting.pop()
            yield from self.finish()
            yield from self._release([last])
        if kind and self._kind and kind != self._kind:
            yield from self.finish()
        self._waiting.append(stretch)
        self._size += stretch.size
        self._kind = self._kind or kind
        # As when a file is split, a short remainder packs better with the block before it.
        while self._size > self._block_size * 5 // 4:
            yield from self._merge_first(self._fill())
        if len(self._waiting) >= self._condensed + MOST_WAITING:
            yield from self._condense()

    def _condense(self) -> list[Stretch]:
        """Merge the newest alone if they can be, which spares parsing the others yet again."""
        at = self._condensed
        if merged := self._merged(self._waiting[at:], self._waiting[at - 1] if at else self._before):
            self._waiting[at:] = merged
            self._condensed = len(self._waiting)
            return []
        return self._merge_first(len(self._waiting))

    def merge_parsed(self, blocks: Iterable[ParsedBlock], level: Level) -> Iterator[ParsedBlock]:
        for parsed in blocks:
            yield from (
                done.parsed for done in self.add(Stretch(level, parsed._replace(content=parsed.trusted())))
            )

    def finish(self) -> Iterator[Stretch]:
        waiting, self._waiting, self._kind = self._waiting, [], None
        self._size = self._condensed = 0
        yield from self._release(self._runs(waiting))

    def _release(self, stretches: list[Stretch]) -> list[Stretch]:
        self._before = stretches[-1] if stretches else self._before
        return stretches

    def _fill(self) -> int:
        """Return how many of those waiting make a block."""
        count, size = 1, self._waiting[0].size
        most = min(2 * self._block_size, LARGEST)
        for stretch in () if self.is_full(size) else self._waiting[1:]:
            if size >= self._block_size or size + stretch.size > most:
                break
            count, size = count + 1, size + stretch.size
        return count

    def _merge_first(self, count: int) -> list[Stretch]:
        """The last result goes on waiting if it can still grow."""
        runs = self._runs(self._waiting[:count])
        kept = [runs.pop()] if count > 1 and not self.is_full(runs[-1].size) else []
        self._waiting[:count], self._condensed = kept, 0
        self._size = sum(stretch.size for stretch in self._waiting)
        return self._release(runs)

    def _runs(self, stretches: list[Stretch]) -> list[Stretch]:
        if len(stretches) < 2:
            return stretches
        if whole := self._merged(stretches, self._before):
            return whole
        runs: list[Stretch] = []
        while stretches:
            count, merged = self._longest_run(stretches, runs[-1] if runs else self._before)
            runs += merged
            stretches = stretches[count:]
        return runs

    def _longest_run(self, stretches: list[Stretch], before: Stretch | None) -> tuple[int, list[Stretch]]:
        """Double the run until it fails, and then halve the doubt."""
        good, best, bad = 1, stretches[:1], len(stretches) + 1
        while good + 1 < bad:
            count = min(2 * good, len(stretches)) if bad > len(stretches) else (good + bad) // 2
            if merged := self._merged(stretches[:count], before):
                good, best = count, merged
            else:
                bad = count
        return good, best

    def _merged(self, run: list[Stretch], before: Stretch | None) -> list[Stretch] | None:
        if not (merged := self._read_as_one(run, before)):
            return None
        blocks = redated([stretch.parsed for stretch in run], [stretch.parsed for stretch in merged])
        return [Stretch(merged[0].level, parsed) for parsed in blocks] if blocks else None

    def _read_as_one(self, run: list[Stretch], before: Stretch | None) -> list[Stretch] | None:
        data = b"".join(stretch.parsed.data for stretch in run)
        if not data:
            return run[:1]
        sizes = Counter[Level]()
        for stretch in run:
            sizes[stretch.level] += stretch.size
        [(level, _)] = sizes.most_common(1)
        if all(stretch.is_plain for stretch in run):
            blocks = _split(Splitter(self._hints, self._asked_size, _unheard), data, _is_plain_table)
            if 0 < len(blocks) < len(run):
                return [Stretch(level, parsed) for parsed in blocks]
        if all(stretch.outline.source.layout.parsed is Layout.RAW for stretch in run):
            return [Stretch(level, ParsedBlock(data, raw_content(data)))]
        leader = max(
            run, key=lambda s: (s.outline.sequences > 0, s.outline.source.layout.parsed is not Layout.RAW)
        )
        source = leader.outline.source
        if not source.layout.traits.from_files and any(stretch.kind != leader.kind for stretch in run):
            return None
        old = [stretch.parsed for stretch in run]
        wanted = cache(partial(sequences_of, old))
        for splitter in self._splitters(run, source, before):
            blocks = _split(
                splitter, data, lambda own: own.source[:2] == (source.layout.parsed, source.encoding)
            )
            if 0 < len(blocks) < len(run) and (
                _is_read_anew(old, blocks) or sequences_of(blocks) == wanted()
            ):
                return [Stretch(level, parsed) for parsed in blocks]
        return None

    def _splitters(self, run: list[Stretch], source: Source, before: Stretch | None) -> Iterator[Splitter]:
        """Yield the ways in which a run might be read, the likeliest first."""
        hints = self._hints._replace(encoding=source.encoding)
        splitter = partial(Splitter, hints, sum(stretch.size for stretch in run), _unheard)
        if source.layout is Layout.VALUES:
            yield splitter(VALUES)
            return
        if source.layout.traits.has_templates and before and before.outline.is_log:
            yield splitter(before=partial(recall, [before.parsed.content]))
        if own := recall(stretch.parsed.content for stretch in reversed(run)):
            yield splitter(before=partial(_fresh, own))
            yield splitter(_fresh(own))
            # A dialect with state, such as an open case, goes on from where the block before ended.
            if isinstance(own.dialect, Stateful) and before and (previous := recall([before.parsed.content])):
                yield splitter(previous)
        yield splitter()


def _fresh(reading: Reading) -> Reading:
    """A recalled dialect has its state, if it keeps any, as it was at the end of the block."""
    dialect = reading.dialect
    return reading._replace(dialect=dialect.fresh()) if isinstance(dialect, Stateful) else reading


def _unheard(_: str) -> None:
    """The notes were given when the bytes were first read."""
