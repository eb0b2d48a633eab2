"""A damaged archive gives an error or the right data, never other data."""

import io
import os
import resource

import msgpack
import pytest
import zstandard
from helpers import LEVELS, ROOT, blocks, flipped, frames, joined, sample
from hypothesis import given, settings
from hypothesis import strategies as st
from reference.faults import Damaged
from reference.rows.forms import Form

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import NO_STRINGS, to_numbers, to_strings
from comsr_codec._coding.streams import Objects, Section

DATA = sample("shop", 500)
ARCHIVE = csr.compress(DATA, block_size=150)


@pytest.mark.parametrize("level", LEVELS)
def test_every_bit_flip_is_caught(level):
    archive = csr.compress(DATA[:250], level=level, block_size=100) + csr.compress(b"\xff\1\2")
    for offset in range(len(archive)):
        for bit in range(8):
            with pytest.raises(csr.ComsrError):
                csr.decompress(flipped(archive, offset, bit))


_NAMES = """log-fast log-default json-log-best xes-default xes-by-event events-as-forms json-events-as-forms
    text-modelled text-lzma by-columns-fast by-columns-default"""
VECTORS = {name: (ROOT / f"spec/vectors/good-{name}.csr").read_bytes() for name in _NAMES.split()}
"""Of the layouts and codings that small samples do not get."""


@pytest.mark.parametrize("name", VECTORS)
def test_a_flip_in_any_byte_of_a_vector_is_caught(name):
    for offset in range(len(VECTORS[name])):
        with pytest.raises(csr.ComsrError):
            csr.decompress(flipped(VECTORS[name], offset, offset % 8))


def test_every_cut_is_caught_but_that_between_segments():
    for size in set(range(2 * len(ARCHIVE))) - {len(ARCHIVE)}:
        for read in (csr.decompress, csr.decode):
            with pytest.raises(csr.DamagedError, match=r"cut short|empty"):
                read((ARCHIVE * 2)[:size])


@pytest.mark.parametrize(
    "order",
    [
        [0, 2, 3, 4],
        [0, 1, 2, 4],
        [0, 4],
        [0, 1, 1, 2, 3, 4],
        [0, 2, 1, 3, 4],
        [1, 2, 3, 4],
        [0, 1, 2, 3, 4, 4],
    ],
)
def test_dropped_doubled_and_reordered_frames_are_caught(order):
    parts = frames(joined(blocks(ARCHIVE)[:3]))
    with pytest.raises(csr.DamagedError):
        csr.decompress(b"".join(parts[index] for index in order))


def test_a_block_from_another_archive_is_caught():
    ours, theirs = frames(ARCHIVE), frames(csr.compress(sample("shop", 500, seed=1), block_size=150))
    for index in range(1, 4):
        with pytest.raises(csr.DamagedError):
            csr.decompress(b"".join([*ours[:index], theirs[index], *ours[index + 1 :]]))


def test_bytes_after_the_end_are_caught():
    with pytest.raises(csr.DamagedError, match=f"unexpected data at byte {len(ARCHIVE)}"):
        csr.decompress(ARCHIVE + b"?" * 20)


def with_source(block, **changes):
    return block._replace(summary=block.summary._replace(source=block.summary.source._replace(**changes)))


def test_a_newer_version_is_not_called_damage():
    for archive in (ARCHIVE[:7] + b"\2" + ARCHIVE[8:], joined([with_source(blocks(ARCHIVE)[0], layout=99)])):
        with pytest.raises(csr.UnsupportedError, match="newer version"):
            csr.decompress(archive)


_INPUTS = [
    DATA,
    sample("events", 700),
    b"1[2] 3[4] -1 5 -1 -2\n" * 5,
    '{"id": "é", "events": [[1, 2], "a"]}\n'.encode("utf-16"),
]
SEEDS = [block for level in LEVELS for data in _INPUTS for block in blocks(csr.compress(data, level=level))]
SEEDS += blocks(csr.encode({"a": [1, [b"2"], "3"]}, level="fast"))
SEEDS += [blocks(archive)[0] for archive in VECTORS.values()]


@settings(max_examples=settings().max_examples * 10)
@given(
    st.sampled_from(SEEDS),
    st.lists(st.tuples(st.integers(0, 2999), st.integers(0, 255)), min_size=1, max_size=3),
)
def test_altered_bodies_with_valid_checksums_raise_only_comsr_errors(block, changes):
    body = bytearray(block.body)
    for offset, byte in changes:
        body[offset % len(body)] = byte
    archive = csr.open(io.BytesIO(joined([block._replace(body=bytes(body))])))
    for read in (list, lambda a: a.rules, lambda a: block.summary.sequences and a.records(0)):
        try:
            read(archive)
        except csr.ComsrError:
            continue
    try:
        data = b"".join(archive.chunks())
    except csr.ComsrError:
        return
    assert data == csr.decompress(joined([block]))


def test_callers_can_cap_the_output():
    assert csr.decompress(ARCHIVE, max_size=len(DATA)) == DATA
    for read in (csr.decompress, csr.decode):
        with pytest.raises(csr.LimitError, match="cap"):
            read(ARCHIVE, max_size=len(DATA) - 1)


def body_of(*sections):
    return b"".join(msgpack.packb(b"".join(map(msgpack.packb, section))) for section in sections)


def bombs():
    [raw], [table] = blocks(csr.compress(bytes(100), level="fast")), blocks(csr.compress(b"a,b\n1,2\n3,4\n"))
    block, huge = (
        blocks(ARCHIVE)[0],
        zstandard.compress(b"x")[:4] + b"\xe0" + (1 << 40).to_bytes(8, "little") + b"\1\0\0",
    )
    return {
        "limit": with_source(block, size=1 << 40, text_size=1 << 40),
        "more items than bytes": block._replace(summary=block.summary._replace(items=1 << 40)),
        "larger than its block": raw._replace(body=body_of([], [], [], [], [msgpack.ExtType(1, huge)])),
        "out of range": block._replace(body=body_of([1 << 40], [], [], [], [])),
        "malformed": raw._replace(body=b"\x91" * 100_000),
        "beyond the limit": with_source(table, size=1 << 26, text_size=1 << 26)._replace(
            body=body_of([], [], [], [], [1 << 26, 250])
        ),
    }


@pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="AddressSanitizer cannot start under a memory cap")
@pytest.mark.parametrize("cause", bombs())
def test_bombs_are_refused_under_a_memory_and_time_cap(run, cause):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    assert cause in run("comsr-unpack", "-T1", input=joined([bombs()[cause]]), code=1, preexec_fn=cap).stderr


def test_a_long_item_gives_no_phrases():
    """Each of a million forms could else search a megabyte, and print nothing."""
    form = bytes([_kernels.FIELD, _kernels.CODE_SKIP_PHRASE]) + b"x"

    def render(item):
        row = to_numbers([0]), to_numbers([2])
        return _kernels.forms_render(to_strings([form]), *row, to_strings([item]), NO_STRINGS, 1)[0]

    assert render(b"a" * 4096) == b"x"
    assert Form(form, b"a" * 4096).size == 1
    with pytest.raises(csr.DamagedError, match="too long to give phrases"):
        render(b"a" * 4097)
    with pytest.raises(Damaged, match="too long to give phrases"):
        Form(form, b"a" * 4097)


def test_msgpack_and_zstandard_keep_the_limits_relied_on():
    for data in (b"\x91\x01", b"\x81\x01\x01", b"\xdd\xff\xff\xff\xff", b"\xc6\xff\xff\xff\xff", b"\xa1\xff"):
        with pytest.raises(csr.DamagedError):
            Objects(data).next()
    unsized = zstandard.ZstdCompressor(write_content_size=False).compress(b"x")
    for frame in (zstandard.compress(b"x" * 11), unsized, zstandard.compress(b"x") * 2, b""):
        with pytest.raises(csr.DamagedError):
            Section(msgpack.packb(msgpack.ExtType(1, frame))).compressed(10)
