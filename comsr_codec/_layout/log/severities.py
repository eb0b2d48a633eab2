"""The words in which logs say how grave an entry is."""

_LEVELS = "TRACE|DEBUG|FINE|INFO|NOTICE|LOG|WARN|WARNING|ERR|ERROR|SEVERE|CRIT|CRITICAL|FATAL"

LEVEL = rf"(?:{_LEVELS}|{_LEVELS.title()})\b"
LEVEL_IN_CAPITALS = rf"(?:{_LEVELS})\b"
"""Only so is it a sign of a log by itself: `Error` and `Log` are common words."""
LEVEL_KEYS = "level_name levelname severitytext severity_text level severity log.level loglevel log_level lvl"
LEVEL_KEYS += " @l @level error_severity"

SEVERITIES = (None, "trace", "debug", "info", "warning", "error", "fatal")
"""By the number that `Fields.severities` holds."""

SEVERITY_SPELLINGS = {
    "trace": ("trace verbose finest finer trce trc vrb silly", "", "t v 10"),
    "debug": (
        "debug dbug dbg debu debug1 debug2 debug3 debug4 debug5",
        "fine",
        "d d1 d2 d3 d4 d5 . - 7 20 100",
    ),
    "info": ("info information informational notice note inf", "log config success", "i n * 5 6 30 200 250"),
    "warning": ("warn warning wrn", "", "w # 4 40 300"),
    "error": ("error err erro eror fail severe", "", "e 3 50 400"),
    "fatal": (
        "fatal critical crit emerg emergency panic dpanic ftl fata",
        "alert",
        "f a c 0 1 2 60 500 550 600",
    ),
}
"""Words for any header, words that count there only in capitals, and codes for where a severity must stand.

The codes are letters, Redis's signs, and the numbers of syslog, pino and Monolog.
"""
