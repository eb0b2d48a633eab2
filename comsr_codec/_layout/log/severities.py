"""The words in which logs say how grave an entry is."""

_LEVELS = "TRACE|DEBUG|FINE|INFO|NOTICE|LOG|WARN|WARNING|ERR|ERROR|SEVERE|CRIT|CRITICAL|FATAL"

LEVEL = rf"(?:{_LEVELS}|{_LEVELS.title()})\b"
LEVEL_IN_CAPITALS = rf"(?:{_LEVELS})\b"
"""Only so is it a sign of a log by itself: `Error` and `Log` are common words."""
LEVEL_KEYS = frozenset({"level", "severity", "levelname", "loglevel", "lvl", "@l", "error_severity"})
