"""Reader.entries gives each entry once and whole, with the right value in every column."""

import io
import json
import os
import pickle
import re
import tracemalloc
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from helpers import LEVELS, Pipe, blocks, flipped, partless, sample
from hypothesis import given
from hypothesis import strategies as st

import comsr_codec as csr
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._reading.entries.variables import phrases_of, variables_in

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

START = datetime(2025, 3, 4, 5, 6, 7, tzinfo=UTC)
TRACE = ["shop.Refusal: no funds", *(f"\tat shop.Till.charge(Till.java:{n})" for n in range(60))]


def made_log(count=120, end="\n"):
    """Return a log's text, and each entry's line, time, severity, case, variables and text."""
    lines, expected = [], []
    for n in range(count):
        at, case = START + timedelta(seconds=n), f"{0xABC00000 + n // 3 * 7919:x}"
        level, message = [("info", "Opened cart"), ("info", "Added item"), ("error", "Déclined card")][n % 3]
        own = [f"{at:%Y-%m-%dT%H:%M:%SZ} {level.upper()} {message} {n} for request_id={case}"]
        own += [*TRACE[:9], "", *TRACE[9:]] * (n % 15 == 2)
        expected.append((len(lines) + 1, at, level, case, [str(n), case], end.join(own)))
        lines += own + ["", " \t"] * (n % 7 == 0)
    return end.join(lines) + end, expected


def packed(data, **options):
    return csr.compress(data if isinstance(data, bytes) else data.encode(), **{"level": "fast", **options})


def entries(archive):
    with csr.open(io.BytesIO(archive) if isinstance(archive, bytes) else archive) as reader:
        return list(reader.entries())


def told(archive):
    return [(e.line, e.time, e.severity, e.case, e.variables, e.text) for e in entries(archive)]


def appended(path, pieces):
    for piece in pieces:
        with csr.open(path, "a", level="fast") as archive:
            archive.write(piece)
    return path


@pytest.mark.parametrize("block_size", [1024, 1 << 22])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_column(end, encoding, block_size):
    text, expected = made_log(end=end)
    archive = packed(text.encode(encoding), block_size=block_size)
    assert (len(blocks(archive)) > 20) == (block_size == 1024)
    assert told(archive) == expected


@pytest.mark.parametrize("level", LEVELS)
def test_cases_sequences_and_templates_are_the_archives(level):
    archive = packed(sample("log", 30_000), level=level, block_size=4096)
    with csr.open(io.BytesIO(archive)) as reader:
        sequences, found = list(reader.items()), list(reader.entries())
    assert len(found) == len(re.findall(rb"(?m)^20\d\d-", sample("log", 30_000)))
    unread = [iter(events) for _, events in sequences]
    for entry in found:
        assert entry.case == sequences[entry.sequence][0]
        assert entry.template in unread[entry.sequence]
        assert entry.text.splitlines()[0].endswith(entry.template.replace("<*>", "%s") % (*entry.variables,))


def test_what_stands_before_the_first_entry():
    text, expected = made_log(30)
    first, *others = told(packed("\n\r\n\tat the end of an older trace\n\tat its last line\n" + text))
    assert first == (3, None, None, None, [], "\tat the end of an older trace\n\tat its last line")
    assert others == [(line + 4, *rest) for line, *rest in expected]


def test_headers_and_nuls_are_in_no_entry():
    text, expected = made_log(30)
    text = text.replace("2025-03-04T05:06:11Z", "-- Reboot --\n\0\0\0" + "2025-03-04T05:06:11Z")
    assert [(e.line, e.text) for e in entries(packed(text))] == [
        (own[0] + (at >= 4), own[-1]) for at, own in enumerate(expected)
    ]


def test_pieces_may_end_anywhere(tmp_path):
    text, expected = made_log(end="\r\n")
    data = text.encode()
    trace, accent = data.index(b"shop.Refusal", 9000), data.rindex("é".encode())
    blank = data.index(b"\r\n\r\n", trace)
    ends = [0, trace, trace + 99, blank + 1, blank + 2, blank + 4, accent + 1, len(data)]
    found = entries(appended(tmp_path / "a.csr", (data[a:b] for a, b in pairwise(ends))))
    assert [(e.line, e.time, e.text) for e in found] == [(own[0], own[1], own[-1]) for own in expected]


def test_a_piece_to_a_line_in_an_envelope(tmp_path):
    """Whether a row begins an entry depends on the rows before it, which are in other blocks."""
    stamp = "2025-03-04T05:06:07.5Z stdout"
    headed = [f"{stamp} F 2025-03-04 05:06:07 INFO Step {n} done\n" for n in range(40)]
    late = [f"{stamp} P 2025-03-04 05:06:07 WARN Cut at\n", f"{stamp} F 2025-03-04 05:06:07 INFO here\n"]
    late += [f"{stamp} F and a second line\n", f"{stamp.replace('out', 'err')} F Another writer\n"]
    late += [f"{stamp.replace('out', 'err')} F Its next entry\n"]
    found = entries(appended(tmp_path / "a.csr", map(str.encode, ["".join(headed), *late])))
    assert [e.line for e in found[39:]] == [40, 41, 44, 45]
    assert found[40].text == "".join(late[:3]).rstrip()


def test_a_line_longer_than_a_block():
    text, expected = made_log(40)
    long = "2025-03-04T06:00:00Z WARN Dumped " + "é word" * 400_000
    found = entries(packed(f"{text}{long}\n{text}", block_size=1 << 16))
    assert [e.text for e in found] == [own[-1] for own in expected] + [long] + [own[-1] for own in expected]
    assert found[41].line == text.count("\n") + 2


def test_mixed_layouts_keep_their_lines_and_sequences():
    (text, expected), other = made_log(30), b"1 2 -1 3 -1 -2\n" * 5
    archive = packed(other) + packed(text) + packed(other) + packed("\tat a stray line\n" + text)
    with pytest.warns(UserWarning, match="left out 150 bytes: no entries in the layout spmf; comsr cat"):
        found = entries(archive)
    later = 11 + text.count("\n")
    assert [e.line for e in found] == [
        *(own[0] + 5 for own in expected),
        later,
        *(own[0] + later for own in expected),
    ]
    assert found[29].text == expected[29][-1]
    assert csr.open(io.BytesIO(archive)).find(found[0].case) == [found[0].sequence] == [5]


def test_a_piece_of_another_format():
    text, expected = made_log()
    klog = "".join(f"<11>1 2025-03-04T07:00:{n:02}Z host app 7 - - Lost link {n}\n" for n in range(40))
    found = entries(packed(text * 20) + packed(klog))
    assert [(e.time.second, e.severity) for e in found[-40:]] == [(n, "error") for n in range(40)]
    assert [e.severity for e in found[:120]] == [own[2] for own in expected]


@pytest.mark.parametrize(
    "data", [b"a b c\nb c\n", b"1 -1 2 -1 -2\n", bytes(range(256)), b"case,event\n1,a\n1,b\n2,a\n"]
)
def test_other_layouts_are_refused_at_once(data):
    with (
        csr.open(io.BytesIO(packed(data))) as reader,
        pytest.raises(ValueError, match=r"no entries.*comsr cat"),
    ):
        reader.entries()


def test_an_empty_archive_has_none():
    assert entries(packed(b"")) == []


def test_damage_is_an_error():
    archive = packed(made_log()[0])
    with pytest.raises(csr.DamagedError):
        entries(flipped(archive, len(archive) // 2))


def yearless(months=30):
    times = [
        datetime(2021 + n // 12, n % 12 + 1, day, 9, tzinfo=UTC) for n in range(months) for day in (3, 20)
    ]
    return "".join(f"{at:%b %e %T} box cron[7]: Ran the job\n" for at in times), times


@pytest.mark.parametrize("block_size", [1024, 1 << 22])
def test_a_year_that_is_not_recorded_goes_by_the_archives_time(tmp_path, set_zone, block_size):
    (text, times), path = yearless(), tmp_path / "a.csr"
    path.write_bytes(partless(packed(text, block_size=block_size)))
    os.utime(path, (0, datetime(2024, 2, 1, tzinfo=UTC).timestamp()))
    with csr.open(path) as reader, pickle.loads(pickle.dumps(reader)) as copy:
        for own in (reader, copy):
            with pytest.warns(UserWarning, match="lack a year"):
                assert [e.time for e in own.entries()] == times


def test_a_pipe_goes_by_now(set_zone):
    with pytest.warns(UserWarning, match="lack a year"):
        last = entries(Pipe(partless(packed(yearless()[0], block_size=1024))))[-1].time
    assert timedelta(0) <= datetime.now(UTC) - last < timedelta(367)


def test_a_time_without_a_zone_is_the_readers(set_zone):
    set_zone("EST5")
    assert entries(packed(made_log()[0].replace("Z ", " ")))[0].time == START + timedelta(hours=5)


def test_later_blocks_tell_the_day_from_the_month(set_zone):
    def log(day, count):
        return "".join(f"{day}/04/2025 10:00:{n % 60:02} INFO Job {n} ran\n" for n in range(count))

    with pytest.warns(UserWarning, match="more than one order"):
        assert entries(packed(log("03", 50)))[0].time.month == 3
    assert entries(packed(log("03", 4000) + log(23, 50), block_size=1024))[0].time.month == 4


def test_a_json_log_with_half_an_emoji():
    rows = [
        {"ts": f"2025-03-04T05:06:{n:02}Z", "level": "warn", "msg": f'Sent "\ud83d{n}" to 7\nok'}
        for n in range(30)
    ]
    entry = entries(packed("".join(json.dumps(row) + "\n" for row in rows)))[2]
    assert (entry.severity, entry.template, entry.variables) == (
        "warning",
        'Sent "<*>" to <*>',
        ["\ud83d2", "7"],
    )
    assert entry.text == json.dumps(rows[2])


def table_rows(note="x"):
    return [(f"c{n // 4}", "ab"[n % 2], START + timedelta(hours=n), note) for n in range(90)]


@pytest.mark.parametrize("block_size", [1024, 1 << 22])
@pytest.mark.parametrize(
    "note", ["x", '"two\nlines"', "a long remark that makes the table be stored as forms"]
)
@pytest.mark.parametrize("separator", ",\t;")
def test_a_table(separator, note, block_size):
    rows = [
        f"{case},2001-01-01,{event},{at.isoformat()},WARN,{own}" for case, event, at, own in table_rows(note)
    ]
    text = "\r\n".join(["case,due,activity,timestamp,level,note", *rows]).replace(",", separator)
    height = 1 + note.count("\n")
    assert entries(packed(text, block_size=block_size)) == [
        csr.Entry(2 + n * height, at, "warning", case, n // 4, event, [], rows[n].replace(",", separator))
        for n, (case, event, at, _) in enumerate(table_rows())
    ]


@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("", '{{"case": "{0}", "event": "{1}", "at": {{"time": {3}}}}}', {}),
        ("case,event,date,time\n", "{0},{1},{2:%F},{2:%T}", {}),
        ("case,event,id,ts\n", "{0},{1},1234567890,{3}", {}),
        ("", "{0}::{1}::{3}", {"case": "1", "event": "2"}),
    ],
)
def test_where_a_table_has_its_time(set_zone, header, row, options):
    rows = (row.format(case, event, at, int(at.timestamp())) + "\n" for case, event, at, _ in table_rows())
    found = entries(packed(header + "".join(rows), **options))
    assert [(e.case, e.template, e.time) for e in found] == [own[:3] for own in table_rows()]


def test_a_tables_odd_rows():
    text = "case,event,start,end\n1,7,2025-01-01T00:00Z,2025-01-03T00:00Z\n"
    text += ",8,2025-01-02T00:00Z,\n1,9,,\nthe end\n"
    with pytest.warns(UserWarning, match="took 'start', not 'end', as the time"):
        found = entries(packed(text))
    assert [(e.line, e.time and e.time.day, e.case, e.sequence, e.template) for e in found] == [
        (2, 1, "1", 0, "7"),
        (3, 2, None, None, None),
        (4, None, "1", 0, "9"),
    ]


def test_an_appended_table_with_other_columns():
    first = "case,event,time\n" + "".join(f"{c},{e},{at.isoformat()}\n" for c, e, at, _ in table_rows())
    second = "time;case;event\n" + "".join(f"{at.isoformat()};{c};{e}\n" for c, e, at, _ in table_rows())
    found = entries(packed(first) + packed(second))
    assert [(e.case, e.template, e.time) for e in found] == [own[:3] for own in table_rows()] * 2


@pytest.mark.parametrize(
    ("template", "line", "variables"),
    [
        ("<*> joined", "10:00 INFO net: 10.0.0.1 joined", ["10.0.0.1"]),
        ("[<*>] up in <*>", "[10:00] [main] [7] up in 3 s  ", ["7", "3 s"]),
        ("Error <*>", "10:00 Error 'Error 5'", ["'Error 5'"]),
        ("from <*> to <*>.", "from\tMar  3  to \x1b[1m9\x1b[0m.", ["Mar  3", "9"]),
        ("a=<*> b=<*>", 'a= b="x b=2"', ["", '"x b=2"']),
        ("{a, <*>}", '{"a": 1, "2": 3}', []),
    ],
)
def test_variables(template, line, variables):
    assert variables_in(line, phrases_of(template), has_header=True) == variables


@given(
    st.lists(st.tuples(st.text("ab=:", min_size=1), st.text("ab1 ").map(str.strip)), min_size=1),
    st.booleans(),
)
def test_variables_fill_their_template(pairs, has_header):
    template, line = "".join(f"{text}<*>" for text, _ in pairs), "".join(map("".join, pairs))
    found = variables_in(line, phrases_of(template), has_header=has_header)
    filled = template.replace("<*>", "%s") % (*found,)
    assert line.replace(" ", "").endswith(filled.replace(" ", ""))


def test_a_template_that_almost_fits_everywhere():
    """A pattern that goes back would try every way to place 300 phrases in a megabyte."""
    assert variables_in("a\t" * 500_000, phrases_of("a <*>" * 300 + "b<*>"), has_header=True) == []


def test_a_small_archive_is_decoded_once(monkeypatch):
    archive, decoded, content = packed(made_log()[0], block_size=4096), [], BlockDecoder.content
    monkeypatch.setattr(BlockDecoder, "content", lambda self: decoded.append(self) or content(self))
    entries(archive)
    assert len(decoded) == len(blocks(archive))


def test_memory_does_not_grow_with_the_log():
    def peak(count):
        reader = csr.open(io.BytesIO(piece * count), threads=1)
        tracemalloc.start()
        try:
            assert sum(1 for _ in reader.entries()) == 10 * count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    piece = packed("".join(f"2025-03-04T05:06:07Z INFO Read {n} {'word ' * 4000}\n" for n in range(10)))
    assert peak(100) < peak(20) + 4_000_000
