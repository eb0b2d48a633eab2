"""The times of a log's entries."""

import random
from datetime import UTC, datetime, timedelta

import pytest
from log_fields import read, roles, rows, times

from comsr_codec._layout.log.fields import FieldReader

pytestmark = pytest.mark.usefixtures("set_zone")


def log_of(*stamps):
    return read("".join(f"{stamp} pump started\n" for stamp in stamps))


@pytest.mark.parametrize(
    "line",
    [
        "2025-07-31 09:04:05 UTC up",
        "2025-07-31 02:04:05 PDT up",
        "2025-07-31T14:34:05+05:30 up",
        "2025-07-31 06:04:05 -03 up",
        "2025-07-31 11:04:05 +0200 CEST up",
        "2025-07-31 17:04:05 GMT+8 up",
        "2025-07-31T09:04:05.000000999Z up",
        "2025-07-31-09.04.05.000000 up",
        "Thu Jul 31 11:04:05 CEST 2025 up",
        "Thu, 31 Jul 2025 11:04:05 +0200 up",
        "[Thu Jul 31 09:04:05.000000 2025] [core:error] up",
        "7/31/2025 3:04:05 AM-0600 up",
        "Jul 31, 2025 9:04:05\u202fPM +1200 up",
        "Jul 31, 2025 12:04:05 PM +0300 up",
        "Jul 31, 2025 12:04:05 AM -0900 up",
        "31-Jul-2025 09:04:05.000 up",
        "31. Juli 2025 um 09:04:05 up",
        "2025.07.31|9:04:05 up",
        "[GIN] 2025/07/31 - 09:04:05 | 200 |",
        "31.07.2025 09:04:05 up",
        "07/31/25 09:04:05 up",
        "20250731 09:04:05 up",
        "20250731T090405Z up",
        "250731 090405 up",
        "2025年7月31日 09:04:05 up",
        "Jul-31 09:04:05 up",
        "juil. 31 09:04:05 up",
        "lip 31 09:04:05 up",
        "1753952645 up",
        "[1753952645000] up",
        "\x1b[2m2025-07-31T09:04:05Z\x1b[0m up",
        '192.0.2.1 - - [31/Jul/2025:02:04:05 -0700] "GET / HTTP/1.1" 200 5',
        "I0731 09:04:05.000000       1 main.go:7] up",
        "07-31 09:04:05.000  31  32 I Pump: up",
        "<13>1 2025-07-31T09:04:05Z host app - - - up",
        "type=LOGIN msg=audit(1753952645.000:7): pid=1",
        "8=FIX.4.4\x019=5\x0160=20200101-00:00:00\x0152=20250731-09:04:05\x0110=1\x01",
        "####<Jul 31, 2025 9:04:05,000 AM UTC> <Info> <up>",
        "date=2025-07-31 time=09:04:05 action=up",
        'msg="due 2020-01-01 00:00:00" ts=2025-07-31T09:04:05Z',
        '{"due":"2020-01-01 00:00:00","t":{"$date":"2025-07-31T09:04:05Z"}}',
        '{"time":"11:04:05+02:00","date":"2025-07-31"}',
        '{"ts":1.753952645e+09}',
        '{"time":1753952645000000000}',
        '{"task":{"Launch Time":1753952645000}}',
    ],
)
def test_spellings(line):
    assert times(read(line)) == ["2025-07-31 09:04:05"]


@pytest.mark.parametrize(
    ("stamp", "meaning"),
    [
        ("2025-07-31 09:04:05,12", "2025-07-31 09:04:05.120000"),
        ("20250731-09:04:05:12", "2025-07-31 09:04:05.012000"),
        ("août 01 09:04:05", "2025-08-01 09:04:05"),
        ("3924-03-02 09:04:05", "3924-03-02 09:04:05"),
        ("1969-12-31 23:59:59", "1969-12-31 23:59:59"),
        ("2016-12-31T23:59:60Z", "2017-01-01 00:00:00"),
        ("2025-02-30 09:04:05", None),
        ("0001-01-01T00:00:00+01:00", None),
    ],
)
def test_odd_times_still_begin_an_entry(stamp, meaning):
    fields = log_of("2025-01-01 00:00:00", stamp)
    assert (roles(fields), times(fields)[1]) == ("BB", meaning)


@pytest.mark.parametrize(
    "line", ["10.1.1.234 asked", "v1.2.3 at 12:30", "sent 1753952645 bytes", "[ 1.5] up"]
)
def test_numbers_that_are_no_times(line):
    assert times(read(line)) == [None]


def test_a_month_in_a_code_page():
    fields = FieldReader(encoding="cp1251").read(rows("окт 31 09:04:05 up".encode("cp1251")))
    assert times(fields) == ["2025-10-31 09:04:05"]


@pytest.mark.parametrize(
    ("dates", "first", "assumed"),
    [
        (["03/04/2025"], "2025-03-04", "month, day, year"),
        (["03.04.2025"], "2025-04-03", "day, month, year"),
        (["03/04/2025", "04/04/2025"], "2025-04-03", "day, month, year"),
        (["03/04/2025", "13/04/2025"], "2025-04-03", None),
        (["17/06/09"], "2017-06-09", "year, month, day"),
        (["04/04/2025"], "2025-04-04", None),
    ],
)
def test_the_order_of_day_and_month(dates, first, assumed):
    fields = log_of(*(f"{date} 10:00:00" for date in dates))
    assert times(fields)[0] == f"{first} 10:00:00"
    assert [note.partition("taken as ")[2] for note in fields.notes] == [assumed] * bool(assumed)


def test_other_blocks_settle_the_order():
    first, later = rows("03/04/2025 10:00:00 up"), rows("12/04/2025 10:00:00 up\n13/04/2025 10:00:00 up")
    reader = FieldReader()
    reader.learn(first)
    assert times(reader.read(later))[0] == "2025-04-12 10:00:00"
    reader.learn(first, later)
    assert (times(reader.read(first)), reader.notes) == (["2025-04-03 10:00:00"], ())


@pytest.mark.parametrize(("zone", "hour", "said"), [("UTC", 16, "UTC-6"), ("CST-8", 2, "UTC+8")])
def test_a_name_of_several_zones(set_zone, zone, hour, said):
    set_zone(zone)
    fields = log_of("2025-01-31 10:00:00 CST")
    assert times(fields) == [f"2025-01-31 {hour:02}:00:00"]
    assert said in fields.notes[0]


def test_local_times_follow_daylight_saving(set_zone):
    set_zone("CET-1CEST,M3.5.0,M10.5.0/3")
    local = "03-30T01:59 03-30T03:00 10-26T02:10 10-26T02:50 10-26T02:49 10-26T02:10 10-26T02:55 10-26T03:00"
    utc = "00:59 01:00 00:10 00:50 00:49 01:10 01:55 02:00"
    assert [at[11:16] for at in times(log_of(*(f"2025-{at}:00" for at in local.split())))] == utc.split()
    assert times(log_of("3924-07-01 12:00:00")) == ["3924-07-01 10:00:00"]
    assert times(log_of("Jan  3 00:59:00")) == ["2026-01-02 23:59:00"]


def test_formats_that_are_in_utc_without_saying(set_zone):
    set_zone("EST5")
    assert times(read("#Fields: date time cs-uri\n2025-07-31\t09:04:05\t/"))[1] == "2025-07-31 09:04:05"
    assert times(read("8=FIX.4.4|52=20250731-09:04:05|10=1|")) == ["2025-07-31 09:04:05"]


def test_lines_out_of_order_at_new_year_and_midnight():
    found = times(log_of("Dec 31 23:59:58", "Jan  1 00:00:00", "Dec 31 23:59:59", "Jan  1 00:00:01"))
    assert [at[:4] for at in found] == ["2025", "2026", "2025", "2026"]
    found = times(log_of("23:59:58", "00:00:00", "23:59:59", "00:00:09"))
    assert [at[8:10] for at in found] == ["01", "02", "01", "02"]


def test_a_leap_day_takes_the_whole_log_to_a_leap_year():
    found = times(log_of("Feb 28 10:00:00", "Feb 29 10:00:00"), log_of("Mar  1 10:00:00"))
    assert [at[:10] for at in found] == ["2024-02-28", "2024-02-29", "2024-03-01"]


@pytest.mark.parametrize(("spelling", "longest_gap"), [("%b %d %H:%M:%S", 500_000), ("%H:%M:%S", 3000)])
@pytest.mark.parametrize("seed", range(5))
def test_blocks_count_back_across_years_and_days(spelling, longest_gap, seed):
    rng, moments = random.Random(seed), [datetime(2021, 1, 1)]
    for _ in range(900):
        moments.append(moments[-1] + timedelta(seconds=rng.randrange(rng.choice([9, longest_gap]))))
    stamps = [moment.strftime(spelling) for moment in moments]
    blocks = [log_of(*stamps[start : start + 70]) for start in range(0, len(stamps), 70)]
    modified = moments[-1].replace(tzinfo=UTC).timestamp() + 60
    assert times(*blocks, modified=modified) == [str(moment) for moment in moments]


def test_the_time_column_of_a_table():
    fields = FieldReader.of_table(1, separator=b";").read(
        rows('"a;b";"31.07.2025 09:04"\nc;2025-08-01\nd;\ne')
    )
    assert (roles(fields), times(fields)) == (
        "BBBB",
        ["2025-07-31 09:04:00", "2025-08-01 00:00:00", None, None],
    )
    fields = FieldReader.of_table("order.paid").read(rows('{"time":1,"order":{"paid":1753952645}}'))
    assert times(fields) == ["2025-07-31 09:04:05"]
    fields = FieldReader.of_table(1, date=0).read(rows("07/31/2025,9:04:05 PM"))
    assert times(fields) == ["2025-07-31 21:04:05"]
