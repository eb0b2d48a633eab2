"""An id that a system reuses names a new sequence after a long silence."""

import io
import json
from datetime import datetime, timedelta

import msgpack
import pytest
from helpers import blocks, joined, labelled

import comsr_codec as csr
from comsr_codec._layout.parts import Part
from comsr_codec.dask import read_archives

GOOD = ["Connection opened", "Accepted password", "Session closed"]
BAD = ["Connection opened", "Failed password", "Client left"]
HOSTS = "{at} gate sshd[{id}]: {step}"


def day(number, line=HOSTS, ids=20, pace=1, last_after=0):
    """Each id has one session, which goes well on odd days."""
    start, rows = datetime(2025, 3, 1) + timedelta(days=number), []
    for id_ in range(ids):
        for at, step in enumerate(GOOD if number % 2 else BAD):
            late = last_after * (at == 2 and id_ % 5 == 0)
            moment = start + timedelta(seconds=pace * (2 * id_ + at) + late)
            rows.append((moment, line.format(at=moment.isoformat(), id=100 + id_, step=step)))
    return "".join(f"{row}\n" for _, row in sorted(rows)).encode()


def uses(days, ids=20):
    return [(str(100 + id_), GOOD if number % 2 else BAD) for number in range(days) for id_ in range(ids)]


@pytest.mark.parametrize("block_size", [1500, 5000, 1 << 20])
def test_each_use_is_a_sequence(block_size):
    archive = csr.compress(b"".join(map(day, range(4))), block_size=block_size)
    assert labelled(archive) == uses(4)
    with csr.open(io.BytesIO(archive)) as reader:
        assert [entry.sequence for entry in reader.entries() if entry.case == "100"][::3] == [0, 20, 40, 60]
        for rule in reader.rules:
            assert not {"Failed password", "Accepted password"} <= {*rule.antecedent, *rule.consequent}


def test_appends_joins_repacks_and_dask_agree(run, here):
    for number in range(3):
        run("comsr-pack", "--append", "-o", "a.csr", input=day(number))
    (here / "b.csr").write_bytes(b"".join(csr.compress(day(number)) for number in range(3)))
    assert labelled((here / "a.csr").read_bytes()) == labelled((here / "b.csr").read_bytes()) == uses(3)
    assert read_archives("a.csr").compute(scheduler="sync") == [items for _, items in uses(3)]
    printed = run("comsr", "cat", "a.csr", "--id", "103", "--to", "jsonl").stdout.splitlines()
    assert [json.loads(line)["events"] for line in printed] == [BAD, GOOD, BAD]
    run("comsr", "repack", "a.csr")
    assert labelled(repacked := (here / "a.csr").read_bytes()) == uses(3)
    assert len(blocks(repacked)) == 1


@pytest.mark.parametrize(
    ("line", "count"),
    [
        ("{at} INFO thread=pool-{id} {step}", 40),
        ("{at} INFO C-0x7fa{id}0: {step}", 40),
        ("{at} INFO client=10.0.0.{id} {step}", 40),
        ('{{"time":"{at}","pid":{id},"msg":"{step}"}}', 40),
        ("{at} INFO order={id} {step}", 20),
        ("{at} INFO blk_{id}000777 {step}", 20),
        ("{at} INFO conn=00000{id}-aaaa-bbbb-cccc-dddddddddddd {step}", 20),
    ],
)
def test_only_some_kinds_of_id_are_reused(line, count):
    assert len(labelled(csr.compress(day(0, line) + day(1, line)))) == count


def test_a_session_that_ends_hours_later_stays_whole():
    assert labelled(csr.compress(day(0) + day(1, last_after=30_000))) == uses(2)


def test_what_is_long_follows_from_the_gaps():
    assert len(labelled(csr.compress(day(0, pace=1) + day(2, pace=1)))) == 40
    assert len(labelled(csr.compress(day(0, pace=9000) + day(2, pace=9000)))) == 20


@pytest.mark.parametrize("listed", [7, [64, [], []], [6, [1], []], [6, [-5], [0]], [6, ["a"], [0]]])
def test_a_malformed_part_is_damage(listed):
    [block] = blocks(csr.compress(day(0)))
    with pytest.raises(csr.DamagedError, match="periods"):
        labelled(joined([block._replace(parts={Part.USES: msgpack.packb(listed)})]))
