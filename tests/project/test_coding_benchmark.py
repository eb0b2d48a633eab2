"""tools/coding_benchmark.py runs, and prints a row for each thing that it measures."""

import sys

import coding_benchmark
import pytest
import traces


def test_every_part(here, monkeypatch, capsys):
    make = traces.make
    (here / "hdfs-deeplog.txt").write_bytes(traces.as_text(make("jobs", 8000)))
    monkeypatch.setattr(traces, "make", lambda kind, items: make(kind, min(items, 5000)))
    monkeypatch.setattr(sys, "argv", ["coding_benchmark.py", "."])
    coding_benchmark.main()
    rows = [line.split(" | ") for line in capsys.readouterr().out.splitlines() if "hdfs-deeplog" in line]
    speed, conditions, messages, *scores = rows
    assert float(speed[1]) < 0.8
    assert float(conditions[2]) < 0.7
    assert float(messages[3]) < 0.6
    assert len(scores) == 3

    monkeypatch.setattr(sys, "argv", ["coding_benchmark.py", ".", "--only", "size"])
    with pytest.raises(SystemExit):
        coding_benchmark.main()
    assert "no part 'size'" in capsys.readouterr().err
