"""A severity comes from the format's own field, and never from the message's words."""

import pytest
from log_fields import read, roles, severities

AT = "2025-07-31 09:04:05"


@pytest.mark.parametrize(
    ("line", "severity"),
    [
        (f"{AT} WARN ERROR count is 0", "warning"),
        (f"{AT} - shop.error - INFO - Error count is 0", "info"),
        (f"{AT} [Timer driven thread 2] SEVERE down", "error"),
        (f"{AT} [error-reporter-1] DEBUG up", "debug"),
        (f"{AT} [notice] 7#7: up", "info"),
        (f"{AT} [crit] 7#7: down", "fatal"),
        (f"{AT} 0 [Note] up", "info"),
        (f"{AT} [I] up", "info"),
        (f"{AT} E | store: down", "error"),
        (f"{AT}\twarn\tpump\tlow", "warning"),
        (f"{AT} level=error msg=down", "error"),
        (f"{AT} UTC ann@shop ERROR:  no such table", "error"),
        (f"{AT} UTC [71] LOG:  up", "info"),
        (f"[{AT}] production.ERROR: down", "error"),
        (f"[{AT}] [ssl:warn] [pid 7] low", "warning"),
        (f"####<{AT}> <Critical> <Pump> <down>", "fatal"),
        ("Thu Jul 31 09:04:05 2025 daemon.info dhcp[7]: up", "info"),
        ("WARNING:root:low", "warning"),
        (f"[{AT}: ERROR/Worker-1] down", "error"),
        (f"[{AT}] PHP Warning:  low", "warning"),
        ("info: Shop.Pump[0]", "info"),
        ("F0731 09:04:05.000000       1 main.go:7] down", "fatal"),
        ("07-31 09:04:05.000  31  32 V Pump: ERROR", "trace"),
        ("W/Pump    (  31): low", "warning"),
        ("D, [2025-07-31T09:04:05 #7] DEBUG -- : up", "debug"),
        ("7:M 31 Jul 2025 09:04:05.000 # low", "warning"),
        ("<11>Jul 31 09:04:05 host pump[7]: down", "error"),
        ("<165>1 2025-07-31T09:04:05Z host pump 7 - - up", "info"),
        ("Jul 31 09:04:05 host pump[7]: E0731 09:04:05.000000 7 main.go:7] down", "error"),
        ('msg="level=error" lvl=dbug', "debug"),
        ('{"level":50,"msg":"down"}', "error"),
        ('{"s":"D2","msg":"up"}', "debug"),
        ('{"log":{"level":"WARN"},"message":"low"}', "warning"),
        ('{"__REALTIME_TIMESTAMP":"1753952645000000","PRIORITY":"2","MESSAGE":"down"}', "fatal"),
        (f"{AT} Error count is 0", None),
        (f"{AT} pump reported ERROR twice", None),
        (f"{AT} battery level=3", None),
        (f"{AT} I/O stalled", None),
        (f"{AT} 200 0 - GET /error", None),
        ('192.0.2.1 - - [31/Jul/2025:09:04:05 +0000] "GET /INFO HTTP/1.1" 200 5', None),
        ("Jul 31 09:04:05 host kernel: [ 1.5] disk: ERROR: bad block", None),
        ('{"level":2,"player":"ann","alert":{"severity":"error"}}', None),
    ],
)
def test_the_severity_of_a_line(line, severity):
    assert severities(read(line)) == [severity]


def test_a_plain_word_counts_where_entries_have_one_as_a_rule():
    assert severities(read(f"{AT} Info up\n{AT} Error down\n")) == ["info", "error"]
    assert severities(read(f"{AT} Pump up\n{AT} Info sent\n{AT} Pump down\n")) == [None] * 3


def test_a_severity_on_the_second_line():
    fields = read("Jul 31, 2025 9:04:05 AM shop.Pump run\nSEVERE: down\n" * 3)
    assert (roles(fields), severities(fields)[::2]) == ("BM" * 3, ["error"] * 3)
