"""comsr table, and the time span in comsr info."""

import csv
import io
import json
import os
import pty
import sys
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path

import polars
import pyarrow.parquet
import pytest
from helpers import blocks, flipped, partless, sample

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._reading.contents import Contents
from comsr_codec._search import facts

COLUMNS = ["line", "time", "severity", "case", "sequence", "template", "variables", "text"]
IN_UTC = {**os.environ, "TZ": "UTC"}
EVENTS = ["=1+1", "+x", "-2+3", "@SUM(A1)", "'quoted", "\uff1d1", "a;=b", 'say "hi"', "\x1b[2J"]


def write(name, data, **options):
    Path(name).write_bytes(csr.compress(data, **{"level": "fast", **options}))
    with csr.open(name) as reader:
        return [asdict(entry) for entry in reader.entries()]


def odd_table():
    text = io.StringIO()
    rows = [(event, event, f"{year:04}-03-04T05:06:07Z") for event in EVENTS for year in (1, 2025, 9999)]
    csv.writer(text).writerows([("case", "event", "time"), *rows])
    return text.getvalue().encode()


def from_jsonl(data):
    rows = [json.loads(line) for line in data.splitlines()]
    return [row | {"time": row["time"] and datetime.fromisoformat(row["time"])} for row in rows]


def from_csv(data):
    def value(name, cell):
        read = {"line": int, "sequence": int, "time": datetime.fromisoformat, "variables": json.loads}
        return read.get(name, str)(cell.removeprefix("'")) if cell else None

    rows = csv.DictReader(io.StringIO(data.decode(), newline=""))
    return [{name: value(name, cell) for name, cell in row.items()} for row in rows]


READ = {
    "csv": from_csv,
    "jsonl": from_jsonl,
    "parquet": lambda data: pyarrow.parquet.read_table(pyarrow.BufferReader(data)).to_pylist(),
}


@pytest.mark.parametrize("to", READ)
def test_each_format_has_the_entries_of_each_archive(run, to):
    expected = write("a.csr", sample("log"), block_size=4096) + write("b.csr", odd_table())
    write("empty.csr", b"")
    done = run(
        "comsr", "table", "empty.csr", "-", "b.csr", "--to", to, "-T2", input=Path("a.csr").read_bytes()
    )
    assert (READ[to](done.stdout), done.stderr) == (expected, "")
    assert list(READ[to](done.stdout)[0]) == COLUMNS
    assert {row["time"].year for row in expected} >= {1, 9999}
    assert READ[to](run("comsr", "table", "empty.csr", "--to", to).stdout) == []


@pytest.mark.parametrize("to", READ)
def test_the_files_name_gives_the_format_and_polars_reads_it(run, to):
    expected = write("a.csr", sample("log"))
    run("comsr", "table", "a.csr", "-o", f"a.{to}")
    frame = {"csv": polars.read_csv, "jsonl": polars.read_ndjson, "parquet": polars.read_parquet}[to](
        f"a.{to}"
    )
    assert frame["text"].to_list() == [row["text"] for row in expected]
    assert "use -f" in run("comsr", "table", "a.csr", "-o", f"a.{to}", code=1).stderr
    run("comsr", "table", "a.csr", "-fo", f"a.{to}", "--to", "csv")
    assert Path(f"a.{to}").read_text().startswith(",".join(COLUMNS) + "\n")


def test_no_cell_is_a_formula(run):
    write("a.csr", odd_table())
    data = run("comsr", "table", "a.csr").stdout.decode()
    rows = list(csv.DictReader(io.StringIO(data)))
    assert [row["template"] for row in rows[::3]] == ["'" + event for event in EVENTS[:6]] + EVENTS[6:]
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row.values())
    assert ',"a;=b",' in data


@pytest.mark.parametrize("to", READ)
def test_a_lone_surrogate_is_written_as_its_escape(run, to):
    text = "".join(f"2025-03-04T05:06:{n:02}Z INFO Sent 'a\ud83d' to {n}\n" for n in range(30))
    write("a.csr", text.encode("utf-16", "surrogatepass"))
    row = READ[to](run("comsr", "table", "a.csr", "--to", to).stdout)[0]
    assert row["text"] == "2025-03-04T05:06:00Z INFO Sent 'a\\ud83d' to 0"
    assert "\\ud83d" in row["variables"][0]


def test_a_terminal_gets_no_parquet_and_no_control_codes(run):
    write("a.csr", odd_table())
    ours, theirs = pty.openpty()
    with open(ours, "rb", buffering=0) as screen, open(theirs, "wb") as terminal:
        done = run("comsr", "table", "a.csr", "--to", "parquet", stdout=terminal, code=2)
        assert "Parquet is not written to a terminal" in done.stderr
        write("a.csr", b"case,event,time\n1,\x1b[2J,2025-03-04T05:06:07Z\n")
        run("comsr", "table", "a.csr", stdout=terminal)
        shown = b""
        while shown.count(b"\n") < 2:
            shown += screen.read(4096)
    assert b"\x1b" not in shown
    assert b"\\x1b[2J" in shown


def test_parquet_names_its_extra(run):
    write("a.csr", sample("log"))
    script = "import sys; sys.modules['pyarrow'] = None; from comsr_codec._cli.main import comsr; comsr()"
    assert (
        "the arrow extra"
        in run(sys.executable, "-c", script, "table", "a.csr", "-o", "a.parquet", code=1).stderr
    )
    assert run(sys.executable, "-c", script, "table", "a.csr").stdout.startswith(b"line,")
    assert os.listdir() == ["a.csr"]


def test_faults_name_the_archive_and_leave_no_file(run):
    write("a.csr", sample("log"))
    Path("shop.csr").write_bytes(csr.compress(sample("shop")))
    Path("bad.csr").write_bytes(flipped(Path("a.csr").read_bytes(), 500))
    done = run("comsr", "table", "shop.csr", code=1)
    assert done.stdout == b""
    assert "shop.csr: no entries in the layout lines; comsr cat" in done.stderr
    assert "bad.csr: " in run("comsr", "table", "a.csr", "bad.csr", "-o", "out", code=1).stderr
    assert "a.csr: " in run("comsr", "table", "a.csr", "--max-size", "1k", "-o", "out", code=1).stderr
    assert "is the input itself" in run("comsr", "table", "bad.csr", "a.csr", "-fo", "a.csr", code=1).stderr
    assert not run("comsr", "table", "a.csr", "bad.csr", "--to", "parquet", code=1).stdout.endswith(b"PAR1")
    assert sorted(os.listdir()) == ["a.csr", "bad.csr", "shop.csr"]


def test_assumptions_are_said_once(run):
    text = "".join(f"03/04/2025 10:00:{n % 60:02} INFO Job {n} ran\n" for n in range(200))
    Path("a.csr").write_bytes(csr.compress(text.encode(), block_size=1024))
    note = "comsr: a.csr: the dates can be read in more than one order, and were taken as month, day, year\n"
    assert run("comsr", "table", "a.csr").stderr == note


def test_info_gives_the_time_span(run):
    days = ["Dec 30", "Dec 29", "Jan  2", "Jan  1"]
    Path("a.csr").write_bytes(
        partless(csr.compress("".join(f"{d} 10:00:00 box cron[7]: Ran\n" * 9 for d in days).encode()))
    )
    os.utime("a.csr", (0, datetime(2020, 6, 1, tzinfo=UTC).timestamp()))
    done = run("comsr", "info", "a.csr", "--json", env=IN_UTC)
    span = "2019-12-29T10:00:00.000000+00:00", "2020-01-02T10:00:00.000000+00:00"
    assert (json.loads(done.stdout)["first_time"], json.loads(done.stdout)["last_time"]) == span
    assert "lack a year" in done.stderr
    assert f"\nlast time       {span[1]}\n" in run("comsr", "info", "a.csr", env=IN_UTC).stdout.decode()


def test_the_span_of_a_large_log_takes_only_its_ends(monkeypatch):
    start = datetime(2025, 1, 1, tzinfo=UTC)
    lines = (f"{start + timedelta(hours=n):%FT%TZ} INFO Read {'word ' * 2000}\n" for n in range(1000))
    archive = csr.compress("".join(lines).encode(), level="records", block_size=1 << 20)
    decoded, content = [], BlockDecoder.content
    monkeypatch.setattr(BlockDecoder, "content", lambda self: decoded.append(self) or content(self))
    first, last = facts.time_span(Contents(io.BytesIO(archive)), pytest.fail)
    assert (first, last - first) == (start.timestamp() * 10**6, 999 * 3600 * 10**6)
    assert len(decoded) <= 3 < 10 == len(blocks(archive))
