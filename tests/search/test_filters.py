"""Filters select whole entries, the same with an index as without, and decode few blocks."""

import io
import json
import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import msgpack
import pytest
from helpers import blocks, joined, sample
from made_logs import RULE, STAMPS, START, allowing_any_index, made_log, packed

import comsr_codec as csr
from comsr_codec import arrow, dask
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._layout.parts import Part
from comsr_codec._search.bounds import moment_of
from comsr_codec._writing.packing import settings
from comsr_codec._writing.repacking import repack

pytestmark = [pytest.mark.filterwarnings("ignore::UserWarning"), pytest.mark.usefixtures("set_zone")]
GRADES = ["info", "warning", "error"]
HOUR = {"since": START + timedelta(hours=40), "until": START + timedelta(hours=41)}


def entries(archive, **filters):
    with csr.open(io.BytesIO(archive)) as reader:
        return [*reader.entries(**filters)]


def with_indexes(archive, change):
    own = [(block, change(block.parts.get(Part.INDEX))) for block in blocks(archive)]
    parts = [{**block.parts, Part.INDEX: index} for block, index in own]
    kept = [{part: data for part, data in each.items() if data} for each in parts]
    return joined(block._replace(parts=each) for (block, _), each in zip(own, kept, strict=True))


def selected(made, since=None, until=None, severity="info", id=None, rule=None, breaks=None):
    return [
        own
        for own in made
        if (since or own.time) <= own.time < (until or own.time + timedelta(1))
        and GRADES.index(own.severity) >= GRADES.index(severity)
        and id in (None, own.case)
        and not (rule if own.is_broken else breaks)
    ]


def some_filters(made, seed):
    rng = random.Random(seed)
    yield from ({"severity": "error"}, {"breaks": RULE}, {"rule": RULE, **HOUR})
    for _ in range(6):
        own = rng.choice(made if rng.random() < 0.5 else [own for own in made if own.severity != "info"])
        span = timedelta(seconds=rng.choice([1, 4000, 90_000]))
        given = {"since": own.time, "until": own.time + span, "severity": own.severity, "id": own.case}
        yield dict(rng.sample(sorted(given.items()), rng.randrange(1, 4)))


@pytest.fixture
def decoded(monkeypatch):
    seen, content = [], BlockDecoder.content
    monkeypatch.setattr(BlockDecoder, "content", lambda self: seen.append(self) or content(self))
    return seen


@pytest.mark.parametrize(("stamps", "block_size"), [*zip(STAMPS, [30_000, 5000, 9000, 20_000], strict=True)])
def test_filters_select_what_a_plain_scan_does(stamps, block_size):
    data, made = made_log(stamps)
    archive = packed(data, block_size=block_size)
    everything = {entry.line: entry for entry in entries(archive)}
    assert [(own.line, own.time, own.text + "\n") for own in everything.values()] == [
        (own.line, own.time, own.text) for own in made
    ]
    bare = with_indexes(archive, lambda _: None)
    for filters in some_filters(made, block_size):
        wanted = [everything[own.line] for own in selected(made, **filters)]
        assert entries(archive, **filters) == wanted == entries(bare, **filters), filters


@pytest.mark.parametrize("stamps", ["zoned", "local", "yearless"])
@pytest.mark.parametrize("filters", [HOUR, {"id": f"req-{3000 * 7919 % 99991:05}"}, {"severity": "fatal"}])
def test_most_blocks_are_not_decoded(decoded, stamps, filters):
    archive = packed(made_log(stamps, 6000)[0], block_size=1 << 16)
    decoded.clear()
    assert bool(entries(archive, **filters)) == ("severity" not in filters)
    assert len(decoded) <= len(blocks(archive)) // 3


@pytest.mark.parametrize("zone", ["<+09>-9", "EST5EDT,M12.5.0/20,M1.1.1/3"])
def test_an_archive_from_another_zone(set_zone, zone):
    archive = packed(made_log()[0])
    set_zone(zone)
    everything = entries(archive)
    for hours in range(0, 70, 5):
        since, until = (START + timedelta(hours=own) for own in (hours, hours + 1))
        assert entries(archive, since=since, until=until) == [
            e for e in everything if since <= e.time < until
        ]


@pytest.mark.parametrize(
    "change",
    [
        lambda old: [2, *old[1:8], [], [], *old[10:]],
        lambda old: [*old[:9], [0.5, 1], *old[10:]],
        lambda old: 7,
    ],
)
def test_an_index_of_another_reading_is_not_used(change):
    archive = packed(made_log()[0])
    changed = with_indexes(archive, lambda index: index and msgpack.packb(change(msgpack.unpackb(index))))
    assert entries(changed, **HOUR) == entries(archive, **HOUR) != []


def test_the_index_adds_three_percent_at_most_and_nothing_to_a_small_log():
    for size in (4096, 1 << 16, 1 << 18):
        archive = csr.compress(sample("log", 600_000), level="fast", block_size=size)
        bare = with_indexes(archive, lambda _: None)
        assert len(bare) <= len(archive) <= 1.03 * len(bare)
    assert all(Part.INDEX in block.parts for block in blocks(archive))
    assert Part.INDEX not in blocks(csr.compress(sample("log", 100_000)))[0].parts


@pytest.mark.parametrize("has_habits", [True, False])
def test_repack_adds_the_index(here, decoded, monkeypatch, has_habits):
    if not has_habits:  # as in an archive of release 1.1
        monkeypatch.setattr("comsr_codec._layout.log.saved.Manner.frames", lambda *_: False)
    monkeypatch.setattr("comsr_codec._reading.entries.readers._FEW_BYTES", 1)
    archive = packed(made_log("local", 6000)[0], block_size=1 << 16, encoding=["utf8", "ascii"][has_habits])
    Path("old.csr").write_bytes(with_indexes(archive, lambda _: None))
    with allowing_any_index():
        repack("old.csr", settings(block_size=1 << 16), None)
    wanted = entries(archive, **HOUR)
    decoded.clear()
    assert entries(Path("old.csr").read_bytes(), **HOUR) == wanted != []
    assert len(decoded) <= len(blocks(archive)) // 2


def test_an_entry_without_a_time_counts_at_the_one_before():
    lines = [f"2024-03-01 10:{n // 60:02}:{n % 60:02} INFO step {n}\nERROR failed {n}\n" for n in range(2000)]
    archive = packed("".join(lines).encode(), block_size=3000)
    found = entries(archive, since="2024-03-01 10:20", until="2024-03-01 10:25", severity="error")
    assert [(own.time, own.text) for own in found] == [(None, f"ERROR failed {n}") for n in range(1200, 1500)]


def test_a_table_of_events_is_filtered_too():
    archive = packed(sample("events", 40_000))
    everything = entries(archive)
    since = everything[500].time
    assert entries(archive, since=since) == everything[500:]
    assert entries(archive, id="s70") == [own for own in everything if own.case == "s70"] != []
    cases = {own.case for own in everything if own.template == "declined"}
    both = entries(archive, rule=(["declined"], ["pay"])) + entries(archive, breaks="declined ==> pay")
    assert {own.case for own in both} == cases


def test_arrow_and_dask_take_the_filters(here):
    data, made = made_log("yearless")
    Path("a.csr").write_bytes(packed(data, block_size=30_000))
    for filters in some_filters(made, 1):
        wanted = [(own.line, own.text[:-1]) for own in selected(made, **filters)]
        table = arrow.read_entries("a.csr", **filters).read_all().to_pandas()
        for frame in (table, dask.read_entries("a.csr", **filters).compute(scheduler="sync")):
            assert [*zip(frame["line"], frame["text"], strict=True)] == wanted


def test_bounds(set_zone):
    set_zone("<+02>-2")
    noon = int(datetime(2024, 3, 5, 12, tzinfo=UTC).timestamp()) * 10**6
    for bound in (
        "2024-03-05 14:00",
        "2024-03-05T12:00Z",
        "2024-03-05t13:00:00+01:00",
        datetime(2024, 3, 5, 14),
    ):
        assert moment_of(bound) == noon
    assert moment_of("2024-03-05") == moment_of(date(2024, 3, 5)) == noon - 14 * 3600 * 10**6
    assert moment_of("today") - moment_of("yesterday") == 86_400 * 10**6
    assert moment_of("-2h") / 10**6 == pytest.approx(datetime.now().timestamp() - 7200, abs=60)


@pytest.mark.parametrize("command", ["table", "templates"])
def test_what_cannot_be_filtered_is_a_clear_error(run, command):
    Path("a.csr").write_bytes(packed(b"".join(b"INFO job %d done\n" % n for n in range(99)), format="log"))
    assert "have no times" in run("comsr", command, "a.csr", "--since", "-2h", code=1).stderr
    assert "'noon' is not a time" in run("comsr", command, "a.csr", "--until", "noon", code=2).stderr
    assert "severity must be one of" in run("comsr", command, "a.csr", "--severity", "bad", code=2).stderr
    assert "is not a rule" in run("comsr", command, "a.csr", "--breaks", "job", code=2).stderr
    with pytest.raises(ValueError, match="have no times"):
        dask.read_entries("a.csr", since="today")


@pytest.mark.parametrize(
    "flags", [[], ["--severity", "warning", "--since", "2024-01-01"], ["--breaks", RULE]]
)
def test_templates_sums_up_the_table(run, flags):
    Path("a.csr").write_bytes(packed(made_log()[0]))
    rows = [
        *map(json.loads, run("comsr", "table", "a.csr", "a.csr", "--to", "jsonl", *flags).stdout.splitlines())
    ]
    listed = [
        *map(json.loads, run("comsr", "templates", "a.csr", "a.csr", "--json", *flags).stdout.splitlines())
    ]
    counts = Counter(row["template"] for row in rows)
    assert [own["count"] for own in listed] == sorted(counts.values(), reverse=True) != []
    for own in listed:
        times, grades = zip(
            *((r["time"], r["severity"]) for r in rows if r["template"] == own["template"]), strict=True
        )
        assert [*own.values()][1:] == [len(times), min(times), max(times), max(grades, key=GRADES.index)]
    shown = run("comsr", "templates", "a.csr", "a.csr", *flags).stdout.decode().splitlines()
    assert shown[0].split() == ["count", "first", "last", "severity", "template"]
    assert [line.endswith(own["template"]) for line, own in zip(shown[1:], listed, strict=True)] == [
        True
    ] * len(listed)
