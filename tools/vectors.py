"""Make the format vectors that have a recipe here and are not yet in spec/vectors.

    python tools/vectors.py [--folder FOLDER]

A vector that exists is never made again, since it stands for the archives that users hold. A new
one must give its recipe's result in both decoders, and then gets a row in results.tsv.
"""

import argparse
import io
import lzma
import sys
import zlib
from collections.abc import Callable, Mapping
from hashlib import sha256
from pathlib import Path
from random import Random
from typing import Any, NamedTuple
from unittest.mock import patch

import dictionary_vectors
import msgpack
import traces
from sample import generate

import comsr_codec as csr
from comsr_codec._cli.printing.export import to_jsonl
from comsr_codec._coding.block import SECTIONS
from comsr_codec._coding.codings import Coding
from comsr_codec._coding.levels import FAST
from comsr_codec._coding.rule_coding import code, draft
from comsr_codec._comsr.refine import KINDS
from comsr_codec._container.frames import BLOCK_MARK, HEADER, HEADERS, Trailer, frame_trailer, read_body
from comsr_codec._container.segments import SegmentWriter
from comsr_codec._layout.parts import Part, time_part
from comsr_codec._reading.contents import Contents
from comsr_codec._writing import indexing

SPEC = Path(__file__).resolve().parent.parent / "spec"
sys.path.append(str(SPEC))

import reference_decoder as reference  # noqa: E402

VERDICTS: dict[str, tuple[type[Exception], type[Exception]]] = {
    "damaged": (csr.DamagedError, reference.Damaged),
    "unsupported": (csr.UnsupportedError, reference.Unsupported),
    "over the limit": (csr.LimitError, reference.OverLimit),
}
"""What the library and the reference decoder raise for each."""
RESERVED_PROFILE = 5
RESERVED_PART = 127


class Vector(NamedTuple):
    archive: bytes
    result: bytes | str
    """The original bytes, or a verdict."""


def sample(kind: str, size: int) -> bytes:
    return b"".join(generate(kind, size))


def packed(original: bytes, **options: Any) -> Vector:
    return Vector(csr.compress(original, **options), original)


def with_section(archive: bytes, name: str, change: Callable[[bytes], bytes]) -> bytes:
    """Change one section of every block, and make the checksums fit."""
    contents, file = Contents(io.BytesIO(archive)), io.BytesIO()
    segment = SegmentWriter(file)
    for head in contents.heads:
        block = read_body(contents.stream, head)
        sections = dict(zip(SECTIONS, msgpack.Unpacker(io.BytesIO(block.body)), strict=True))
        sections[name] = change(sections[name])
        segment.add(block._replace(body=b"".join(map(msgpack.packb, sections.values()))))
    segment.finish()
    return file.getvalue()


def unsupported_profile() -> Vector:
    archive = csr.compress(sample("shop", 600), level="best")
    changed = with_section(archive, "items", lambda items: bytes([2 * RESERVED_PROFILE]) + items[1:])
    return Vector(changed, "unsupported")


def by_columns(row: str, header: str, level: str) -> Vector:
    """Ratings that are sorted by item, with a row that is no event."""
    draw = Random(0)
    rows = [row % (n // 20 - 2, draw.randrange(150), 1000 + 3 * n) for n in range(400)]
    vector = packed("".join([header, *rows[:50], "odd\n", *rows[50:]]).encode(), level=level)
    if not Contents(io.BytesIO(vector.archive)).heads[0].summary.coding.by_columns:
        sys.exit("the table was not stored by columns")
    return vector


def by_rules(kind: str, size: int) -> Vector:
    """A made-up log that is coded by rules."""
    vector = packed(traces.as_text(traces.make(kind, size)), level="fast")
    if Contents(io.BytesIO(vector.archive)).heads[0].summary.coding is not Coding.RULES:
        sys.exit("the items were not coded by rules")
    return vector


def echoes_only() -> Vector:
    """A loop with slips. With no other kind of condition to choose, the search takes the streak too."""
    draw = Random(0)
    steps = [draw.randrange(3) if draw.random() < 0.008 else n * n % 23 % 3 for n in range(25_000)]
    archive, original = packed(traces.as_text([steps[:9000], steps[9000:]]), level="fast")
    database = Contents(io.BytesIO(archive)).block(0).decoder.database
    items = draft(code(database, KINDS["echo"])).store(FAST.effort)
    return Vector(with_section(archive, "items", lambda _: items), original)


def by_rules_with(index: int, change: Callable[[Any], object], verdict: str) -> Vector:
    """Change one object of the items section."""

    def changed(section: bytes) -> bytes:
        objects = list(msgpack.Unpacker(io.BytesIO(section)))
        objects[index] = change(objects[index])
        return b"".join(map(msgpack.packb, objects))

    return Vector(with_section(by_rules("jobs", 3000).archive, "items", changed), verdict)


def planes() -> Vector:
    draw = Random(0)
    return packed(b"".join(b"job-%d,1 2 3\n" % draw.getrandbits(48) for _ in range(200)), level="fast")


ODD_LINES = (
    b"Feb  9 01:02:03 gate door[7]: padded    columns\tline up here\n"
    b"Feb  9 01:02:03 gate door[7]: user ann paid -12.50 at 31/12/1999 1:02 with 0x00ff\r\n\n"
    b"20240229-23:59:59:7|\x01\x02\x03|240229 235959 007 18446744073709551615 0123456789ABCDEF-0123\n"
    b'Feb 10 01:02:03 gate door[7]: "GET /a/0123456789abcdef-0123/7" '
    b"took 60000 ms, 2024-02-29 01:02:03.1234567\n"
)


def messages_table() -> bytes:
    rows = (line.split(b" ", 5) for line in sample("log", 3000).splitlines() if line.startswith(b"2"))
    return b"session,event,time,text\n" + b"".join(
        b"%s,%s,%s,%s\n" % (r[3], r[2], r[1], r[4] + r[5] * 2) for r in rows
    )


def text_in_lzma() -> Vector:
    """The model wins on any text that is short enough for a vector."""
    text = b"It was, they said, a fine day. " * 300
    stream = lzma.compress(text, lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA2, "dict_size": len(text)}])
    return Vector(
        with_section(csr.compress(text), "details", lambda _: b"\x01" + msgpack.packb(stream)), text
    )


def too_many_values() -> Vector:
    def changed(details: bytes) -> bytes:
        saved, rows, _, *rest = msgpack.Unpacker(io.BytesIO(details))
        return b"".join(map(msgpack.packb, (saved, rows, 2**24 + 1, *rest)))

    archive = csr.compress(b"01:02:03 up" + b" " * 6_000_000, format="log", level="fast", block_size=1 << 23)
    return Vector(with_section(archive, "details", changed), "over the limit")


def cut_row_stream() -> Vector:
    def changed(details: bytes) -> bytes:
        *others, stream = msgpack.Unpacker(io.BytesIO(details))
        return b"".join(map(msgpack.packb, (*others, stream[: len(stream) // 2])))

    return Vector(with_section(csr.compress(sample("log", 2000)), "details", changed), "damaged")


def stored_log() -> Vector:
    """Without the part that says when it was packed."""
    archive, original = packed(b"\n" + sample("log", 6000) + ODD_LINES * 2, level="fast")
    contents, segment = Contents(io.BytesIO(archive)), SegmentWriter(file := io.BytesIO())
    segment.add(read_body(contents.stream, contents.heads[0])._replace(parts={}))
    segment.finish()
    return Vector(file.getvalue(), original)


def guessable_log(lines: int) -> bytes:
    """Its variables call for every guess of stored rows, and some of its queues are long."""
    draw, out = Random(0), []
    cycle, hosts = draw.sample(range(10**6), 23), [f"10.0.{n}.{n * n}" for n in range(15)]
    opened: list[tuple[int, int, int]] = []
    for n in range(lines):
        head = f"2024-03-01 {n // 3600:02}:{n // 60 % 60:02}:{n % 60:02} INFO"
        host, start, kind = draw.randrange(len(hosts)), draw.randrange(10**8), draw.randrange(9)
        if len(opened) < 300:
            opened.append((n, start, draw.randrange(10**6)))
            words = f"job=j{n} opened with key {start} and cost {opened[-1][2]}"
            words += f" from {hosts[host]} port {cycle[host]}"
        else:
            job, key, cost = opened.pop(-1 - draw.randrange(draw.choice([5, 300])))
            words = f"job=j{job} closed with key {key} and paid {cost} on turn {cycle[n // 2 % len(cycle)]}"
            words += f" from byte {start} to byte {start + kind + 1}"
            words += f" again at {start} kind {kind} limit {cycle[kind]}"
        out.append(f"{head} {words}\n")
    return "".join(out).encode()


def stored_rows_with(index: int, change: Callable[[Any], object]) -> Vector:
    """Change one object of the stored rows."""

    def changed(details: bytes) -> bytes:
        *others, stored = msgpack.Unpacker(io.BytesIO(details))
        objects = list(msgpack.Unpacker(io.BytesIO(stored.data)))
        objects[index] = change(objects[index])
        stored = msgpack.ExtType(stored.code, b"".join(map(msgpack.packb, objects)))
        return b"".join(map(msgpack.packb, (*others, stored)))

    return Vector(
        with_section(csr.compress(sample("log", 2000), level="fast"), "details", changed), "damaged"
    )


YEARLESS = b"".join(
    b"%s  5 01:02:03 gate door[7]: opened\n" % month for month in (b"Nov", b"Dec", b"Jan") * 4
)


def with_parts(*parts: Any) -> Vector:
    """A log without years, in as many blocks as there are sets of parts."""
    segment = SegmentWriter(file := io.BytesIO())
    for own in parts:
        contents = Contents(io.BytesIO(csr.compress(YEARLESS, level="fast")))
        segment.add(read_body(contents.stream, contents.heads[0])._replace(parts=own))
    segment.finish()
    return Vector(file.getvalue(), YEARLESS * len(parts))


def indexed_log() -> Vector:
    text = YEARLESS * 100
    with patch.multiple(indexing, _SHARE_OF_SMALL=100):
        contents = Contents(io.BytesIO(csr.compress(text)))
        block = indexing.fitted(contents.stored(0), 1 << 30, text)
    segment = SegmentWriter(file := io.BytesIO())
    segment.add(block)
    segment.finish()
    return Vector(file.getvalue(), text)


def across_versions() -> Vector:
    before, after = time_part(Part.MODIFIED_BEFORE, 1_400_000_000), time_part(Part.MODIFIED, 1_700_000_000)
    segments = with_parts({}), with_parts(before, after), with_parts({}, after), with_parts({})
    return Vector(b"".join(own.archive for own in segments), YEARLESS * 6)


def folds_and_uses() -> Vector:
    """Only the second piece shows that the names are names, and each day has its own processes."""
    names = [first + rest for first in "bdfklm" for rest in ("ano", "eli")]
    pieces = [
        "".join(
            f"2025-03-0{day} 10:00:{4 * n + at:02} gate door[{70 + n}]: {step}\n"
            for n, name in enumerate(names[:count])
            for at, step in enumerate(
                (
                    f"Opened for {name.title()} Smith by {name}",
                    f"Said to {name}",
                    f"Shut at {n}" + " (7)" * (n > 5),
                )
            )
        ).encode()
        for day, count in ((1, 3), (2, 12), (3, 12))
    ]
    archive = b"".join(
        csr.compress(piece, case=r"door\[(\d+)\]") for piece in (pieces[0], pieces[1] + pieces[2])
    )
    return Vector(archive, b"".join(pieces))


def bad_parts(stored: bytes, *listed: int) -> Vector:
    """Put these before a block's body and at the end of its head, and make the head's checksum fit."""
    _, (_, head, _, body), _ = msgpack.Unpacker(io.BytesIO(with_parts({}).archive))
    head = head[:2] + bytes([head[2] + 64]) + head[3:] + b"".join(map(msgpack.packb, listed))
    size = len(stored + body).to_bytes(4)
    checksum = zlib.crc32(head + size)
    frame = BLOCK_MARK + bytes([len(head)]) + head + b"\xce" + checksum.to_bytes(4) + b"\xc6" + size
    return Vector(HEADERS[1] + frame + stored + body + frame_trailer(Trailer(1, checksum)), "damaged")


RECIPES: dict[str, Callable[[], Vector]] = {
    "good-clicks-default": lambda: packed(sample("clicks", 1500)),
    "good-by-columns-fast": lambda: by_columns("%d,u%d,%d\n", "item_id,user_id,time\n", "fast"),
    "good-by-columns-default": lambda: by_columns("%d;%d;%d\r\n", "movieId;userId;time\r\n", "default"),
    "good-by-columns-best": lambda: by_columns('{"page": "/%d", "user": %d, "n": %d}\n', "", "best"),
    "good-log-default": lambda: packed(sample("log", 6000) + ODD_LINES * 2),
    "good-log-fast": lambda: packed(b"\n" + sample("log", 20_000) + ODD_LINES * 2, level="fast"),
    "good-log-records": lambda: packed(sample("log", 3000), level="records", block_size=1000),
    "good-long-log-default": lambda: packed(sample("log", 200_000)),
    "good-long-log-fast": lambda: packed(
        sample("log", 400_000) + sample("new-templates", 9000), level="fast"
    ),
    "good-json-log-best": lambda: packed(sample("json-log", 3000), level="best"),
    "good-xes-default": lambda: packed(sample("xes", 6000).replace(b"</log>", b"<trace/></log>")),
    "good-xes-across-blocks": lambda: packed(sample("xes", 3000), level="fast", block_size=900),
    "good-xes-by-event": lambda: packed(sample("xes", 6000), level="fast", case="org:resource"),
    "good-events-as-forms": lambda: packed(messages_table(), level="fast"),
    "good-json-events-as-forms": lambda: packed(
        sample("json-log", 3000), level="fast", format="events", event="level"
    ),
    "good-stored-log": stored_log,
    "good-stored-short": lambda: packed(sample("log", 1800), level="fast"),
    "good-stored-guesses": lambda: packed(guessable_log(1000), level="fast", case=r"job=(\w+)"),
    "good-stored-xes": lambda: packed(
        sample("xes", 6000).replace(b"</log>", b"<trace/></log>"), level="fast"
    ),
    "good-stored-json-events": lambda: packed(
        sample("json-log", 3000), level="fast", format="events", event="level"
    ),
    "bad-stored-homes": lambda: stored_rows_with(2, lambda _: 0),
    "bad-stored-steps": lambda: stored_rows_with(-2, lambda steps: steps[:-2]),
    "bad-stored-bits": lambda: stored_rows_with(-1, lambda bits: bits + b"\0"),
    "good-text-modelled": lambda: packed(b"It was, they said, a fine day; and so it was. " * 3),
    "good-text-lzma": text_in_lzma,
    "bad-too-many-values": too_many_values,
    "bad-row-stream": cut_row_stream,
    "unsupported-profile": unsupported_profile,
    "good-ruled-jobs": lambda: by_rules("jobs", 21_000),
    "good-ruled-loops": lambda: by_rules("loops", 21_000),
    "good-ruled-baskets": lambda: by_rules("baskets", 8000),
    "good-ruled-words": lambda: by_rules("words", 11_000),
    "good-ruled-echoes": echoes_only,
    "good-planes": planes,
    "bad-ruled-splits": lambda: by_rules_with(0, lambda splits: splits - 1, "damaged"),
    "bad-ruled-stream": lambda: by_rules_with(-1, lambda stream: stream[:-2], "damaged"),
    "bad-ruled-too-deep": lambda: by_rules_with(1, lambda _: 33, "over the limit"),
    "bad-ruled-too-large": lambda: by_rules_with(2, lambda _: 2**22 + 1, "over the limit"),
    "good-parts-modified": lambda: with_parts(time_part(Part.MODIFIED, 1_700_000_000)),
    "good-parts-across-versions": across_versions,
    "good-parts-unknown": lambda: with_parts({Part.MODIFIED: bytes(96) + b"eS\xf1\0", RESERVED_PART: b"?"}),
    "good-parts-folds-and-uses": folds_and_uses,
    "good-parts-index": indexed_log,
    "bad-part": lambda: bad_parts(b"\xc4\1\3", 1, 3, zlib.crc32(b"\xc4\1\2")),
    "bad-part-stream": lambda: bad_parts(b"\7", 1, 1, zlib.crc32(b"\7")),
    "bad-parts-order": lambda: bad_parts(
        b"\xc4\0" * 2, 2, 2, zlib.crc32(b"\xc4\0"), 1, 2, zlib.crc32(b"\xc4\0")
    ),
    "bad-parts-size": lambda: bad_parts(b"", RESERVED_PART, 1 << 20, 0),
    "bad-parts-version": lambda: Vector(with_parts({}).archive.replace(HEADER, HEADERS[1]), "damaged"),
}
"""By file name, less `.csr`. The name of a vector that must decode starts with `good`."""


def outcome(decode: Callable[[bytes], bytes], archive: bytes) -> bytes | str:
    try:
        return decode(archive)
    except Exception as error:
        for verdict, kinds in VERDICTS.items():
            if isinstance(error, kinds):
                return verdict
        raise


def row(name: str, vector: Vector) -> str:
    """Check a vector, and return its line of results.tsv."""
    if name.startswith("good") != isinstance(vector.result, bytes):
        sys.exit(f"{name}: a name must start with 'good' if, and only if, the vector decodes")
    for decoder, decode in (("library", csr.decompress), ("reference decoder", reference.decode)):
        if (found := outcome(decode, vector.archive)) != vector.result:
            sys.exit(f"{name}: the {decoder} gives {found[:40]!r}, not the recipe's result")
    if isinstance(vector.result, str):
        return f"{name}\t{vector.result}\t-\n"
    with csr.open(io.BytesIO(vector.archive)) as reader:
        listing = "".join(to_jsonl(*pair) + "\n" for pair in reader.items())
    return f"{name}\t{sha256(vector.result).hexdigest()}\t{sha256(listing.encode()).hexdigest()}\n"


def add_missing(folder: Path, recipes: Mapping[str, Callable[[], Vector]]) -> None:
    results = folder / "results.tsv"
    listed = {line.partition("\t")[0] for line in results.read_text().splitlines()}
    for stem, recipe in recipes.items():
        path = folder / f"{stem}.csr"
        if path.exists() != (path.name in listed):
            sys.exit(f"{path.name} has a file or a row in {results.name}, but not both; restore the other")
        if path.exists():
            continue
        vector = recipe()
        line = row(path.name, vector)
        with path.open("xb") as file, results.open("a") as table:
            file.write(vector.archive)
            table.write(line)
        print(f"made {path.name}, {len(vector.archive)} bytes")


def main() -> None:
    parser = argparse.ArgumentParser(description="Make the format vectors that are missing.")
    parser.add_argument("--folder", type=Path, default=SPEC / "vectors", help="where results.tsv is")
    folder = parser.parse_args().folder
    if not (folder / "results.tsv").is_file():
        parser.error(f"{folder} has no results.tsv")
    add_missing(folder, RECIPES)
    dictionary_vectors.add_missing(folder / "dictionaries")


if __name__ == "__main__":
    main()
