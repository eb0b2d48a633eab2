"""Coverage-guided fuzzing of the parsers, the decoder and the kernels under them.

    tools/sanitized --fuzzer python tools/fuzz.py parse|pack|unpack CORPUS_FOLDER -max_total_time=600

`parse` gives any bytes to the layout and shape kernels under any dialect, and checks their inverses.
`pack` feeds any bytes to the encoder, which must understand them or store them, and give them back.
`unpack` takes its input as one block and makes the checksums valid, so that it gets to the decoder,
which may raise only ComsrError. Further flags go to libFuzzer. Needs clang and atheris.
"""

import io
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import atheris
import msgpack

with atheris.instrument_imports(include=["comsr_codec"]):
    import comsr_codec as csr
    from comsr_codec import _kernels
    from comsr_codec._archive.contents import Contents
    from comsr_codec._arrays import count_strings, to_numbers
    from comsr_codec._coding.block import SECTIONS, Block, BlockDecoder, Summary
    from comsr_codec._coding.codings import CODINGS, Coding
    from comsr_codec._coding.levels import LEVELS
    from comsr_codec._container.frames import read_body
    from comsr_codec._container.segments import SegmentWriter
    from comsr_codec._errors import OptionError
    from comsr_codec._layout import charset, splitter
    from comsr_codec._layout.content import Content, Source, render
    from comsr_codec._layout.dialect import Resume, View
    from comsr_codec._layout.layouts import FORMATS, LAYOUTS, Layout
    from comsr_codec._layout.lines import LineDialect
    from comsr_codec._layout.tables import TableDialect

VECTORS = Path(__file__).parent.parent / "spec" / "vectors"
SEPARATOR = b"\xc1SEC"
"""Between sections, so that mutations need not mend their lengths."""
FIELDS = 10
ENCODINGS = ("", "utf-16-le", "utf-32-be", "cp1251")
SEPARATORS = b"\0,;\t :"
LONGEST_SEED = 1000


def use_everything(archive: bytes) -> Iterator[object]:
    with csr.open(io.BytesIO(archive), threads=1) as reader:
        for read in (
            list,
            lambda r: r.rules,
            lambda r: len(r) and r.records(-1),
            lambda r: b"".join(r.chunks()),
        ):
            try:
                yield read(reader)
            except csr.ComsrError as error:
                yield error


def parse(data: bytes) -> None:
    kind, first, second, flags = data[:4].ljust(4, b"\0")
    text, layout = data[4:], LAYOUTS[1 + kind % Layout.VALUES]
    separators = SEPARATORS[first % len(SEPARATORS)], SEPARATORS[second % len(SEPARATORS)]
    cells = first >> 6, second >> 6
    odd = kind > 127
    dialect: LineDialect | TableDialect = LineDialect(
        layout,
        *separators,
        *cells,
        odd,
        bool(flags & 8),
        label_key=b"a.id" if odd else b"id",
        item_key=b"a.id" * odd,
    )
    if layout.traits.has_rows:
        dialect = TableDialect(layout, separators[0], *cells, b"a.id" if odd else b"user_id", b"event", odd)
    masked = charset.mask(text, "cp932") if flags & 64 else b""
    consumed, _, fields, *_ = dialect.parse(
        View(text, 0, len(text) >> (flags >> 7), bool(flags & 4), Resume(flags & 3), masked)
    )
    if (
        layout.syntax.render(Content(Source(layout, "", False, consumed, consumed, 0), *fields))
        != text[:consumed]
    ):
        raise AssertionError("a layout does not give its bytes back")
    strings = _kernels.strings_split(text.replace(b"\2", b"") + b"\n")
    shapes, slots = _kernels.shapes_split(strings, (flags >> 4) % 3)
    if _kernels.shapes_fill(shapes, to_numbers(range(count_strings(shapes))), slots, len(text)) != strings:
        raise AssertionError("shapes do not give their strings back")


def pack(data: bytes) -> None:
    options, text = int.from_bytes(data[:2], "little"), data[2:]
    splitter.LOOKAHEAD = (1 << 20, 48)[options >> 4 & 1]  # a short one cuts lines
    thresholds = (None, 0.5)[options >> 5 & 7 == 7]
    with suppress(OptionError, csr.ThresholdError):
        archive = csr.compress(
            text[: 200 if thresholds else None],
            level=list(LEVELS)[options & 3],
            block_size=(1 << 22, 1 << 22, 300, 60)[options >> 2 & 3],
            format=FORMATS[(options >> 8) % len(FORMATS)],
            minsup=thresholds,
            minconf=thresholds,
            threads=1,
        )
        *others, back = use_everything(archive)
        if back != text[: 200 if thresholds else None] or any(isinstance(x, Exception) for x in others):
            raise AssertionError(f"the archive does not read back: {others}, {back!r}")


def unpack(data: bytes) -> None:
    layout, level, encoding, rules, *counts = data[:FIELDS].ljust(FIELDS, b"\0")
    size, sequences, items = (
        256 * (high % 16) + low for high, low in zip(counts[::2], counts[1::2], strict=True)
    )
    source = Source(
        LAYOUTS.get(layout, Layout.LINES), ENCODINGS[encoding % len(ENCODINGS)], False, size, size, 0
    )
    sections = [*data[FIELDS:].split(SEPARATOR), *[b""] * len(SECTIONS)][: len(SECTIONS)]
    block = Block(
        Summary(source, CODINGS.get(level, Coding.RANKED), sequences, items, rules),
        b"".join(map(msgpack.packb, sections)),
    )
    file = io.BytesIO()
    segment = SegmentWriter(file)
    segment.add(block)
    segment.finish()
    with suppress(csr.ComsrError):
        list(use_everything(file.getvalue()))


TARGETS = {"parse": parse, "pack": pack, "unpack": unpack}


def seeds(target: str) -> Iterator[bytes]:
    for path in sorted(VECTORS.glob("good-*.csr")):
        contents = Contents(io.BytesIO(path.read_bytes()))
        for head in contents.heads:
            decoder = BlockDecoder(read_body(contents.stream, head))
            source, level, sequences, items, rules = head.summary
            if source.size > LONGEST_SEED * (1 if target == "pack" else 3):
                continue
            counts = b"".join(count.to_bytes(2, "big") for count in (source.text_size, sequences, items))
            fields = bytes([source.layout, level, 0, rules]) + counts
            body = SEPARATOR.join(decoder.sections.values())
            start = bytes([level, 0]) if target == "pack" else bytes([max(source.layout - 1, 0), level, 1, 4])
            yield fields + body if target == "unpack" else start + render(decoder.content())


def _trusted_or_fail(cut: splitter.Cut) -> object:
    """The product would quietly store the block raw; here that is a finding."""
    if render(cut.content) != cut.data:
        raise AssertionError("a layout does not give its bytes back")
    return cut.content


def main() -> None:
    if len(sys.argv) < 3 or sys.argv[1] not in TARGETS:
        sys.exit(__doc__)
    target, corpus = sys.argv[1], Path(sys.argv[2])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds(target)):
        (corpus / f"seed-{number}").write_bytes(seed)
    splitter.Cut.trusted = _trusted_or_fail  # type: ignore[method-assign, assignment]
    # Starting a thread costs more under AddressSanitizer than all the rest of a run.
    threading.Thread.start = threading.Thread.run  # type: ignore[method-assign]
    threading.Thread.join = lambda *_: None  # type: ignore[method-assign]
    flags = [
        f"-artifact_prefix={corpus}/found-",
        "-max_len=3000",
        "-timeout=60",
        "-rss_limit_mb=4096",
        "-detect_leaks=0",
    ]
    atheris.Setup([sys.argv[0], *flags, *sys.argv[2:]], TARGETS[target])
    atheris.Fuzz()


if __name__ == "__main__":
    main()
