"""How times are spelled. The patterns are those of _native/layout/times/times.h."""

import time
from collections.abc import Callable
from functools import cache

from .... import _kernels
from ...._arrays import Strings
from ...._items import charset
from .facts import Facts
from .patterns import word_table

DATES = (
    ("Y/m/d",),
    ("BgdgY",),
    ("Bgd",),
    ("dgBgY",),
    ("dgB",),
    ("dgBgy",),
    ("YgBgd",),
    ("Y12",),
    ("Yugmugdu",),
    (r"m\/d\/Y", r"d\/m\/Y"),
    ("d/m/Y", "m/d/Y"),
    (r"d\.m\.y", r"y\.m\.d"),
    ("m/d/y", "d/m/y", "y/m/d"),
    ("y12",),
    (r"1\-2",),
    ("1/2", "2/1"),
    ("12",),
)
"""The first that fits counts. Those in one row look alike, and the first is assumed if nothing tells."""

CLOCKS = ("H;M;SF", "H:4:5F", "345f", "H;4")
"""Only the first counts without a year."""

MONTHS = (
    "jan january janv janvier januar jän jänner ene enero gen gennaio janeiro januari sty янв",
    "feb february fév févr février februar febrero febbraio fev fevereiro februari lut фев",
    "mar march mars mär märz mrz marzo março mrt maart marts мар",
    "apr april avr avril abr abril aprile kwi апр",
    "may mai mayo mag maggio maio mei maj май мая",
    "jun june juin juni junio giu giugno junho cze июн",
    "jul july juil juill juillet juli julio lug luglio julho lip июл",
    "aug august aoû août ago agosto augustus augusti sie авг",
    "sep sept september septembre septiembre set settembre setembro wrz сен",
    "oct october octobre okt oktober octubre ott ottobre out outubro paź окт",
    "nov november novembre noviembre novembro lis ноя",
    "dec december déc décembre dez dezember dic diciembre dicembre dezembro gru дек",
)
"""In English, French, German, Spanish, Italian, Portuguese, Dutch, Swedish, Danish, Polish and Russian."""

FILLERS = (
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday "
    "lun mer jeu ven sam dim mo di mi do fr sa so mié jue vie sáb dom gio sab at um à time"
)
"""Words that may stand before a date or a time of day."""

ZONES = """Z 0 UT 0 UTC 0 GMT 0 WET 0 WEST 1 CET 1 CEST 2 MEZ 1 MESZ 2 EET 2 EEST 3 MSK 3 SAST 2 IDT 3
    PKT 5 ICT 7 WIB 7 HKT 8 SGT 8 JST 9 KST 9 AWST 8 ACST 9.5 ACDT 10.5 AEST 10 AEDT 11 NZST 12 NZDT 13 BRT -3
    NST -3.5 NDT -2.5 ADT -3 EST -5 EDT -4 CDT -5 MST -7 MDT -6 PST -8 PDT -7 AKST -9 AKDT -8 HST -10"""
"""Each name and its hours east of UTC."""

SHARED_ZONES = {"CST": (-6, 8, -5), "IST": (5.5, 1, 2), "BST": (1, 6), "AST": (-4, 3)}
"""Names of several zones. The first is assumed, unless the reader's own zone has the name."""

_PARTS = {"Y": "year", "y": "year", "m": "month", "1": "month", "d": "day", "2": "day"}
_YEAR = 31_556_952 * 10**6


def _shared_zones() -> tuple[float, ...]:
    own = {time.tzname[1]: -time.altzone / 3600, time.tzname[0]: -time.timezone / 3600}
    return tuple(own[name] if own.get(name) in hours else hours[0] for name, hours in SHARED_ZONES.items())


@cache
def _time_words(encoding: str, shared: tuple[float, ...]) -> Strings:
    words = dict.fromkeys(FILLERS.split(), (_kernels.WORD_FILLER, 0))
    words |= {"am": (_kernels.WORD_HALF_DAY, 0), "pm": (_kernels.WORD_HALF_DAY, 12)}
    words |= {name: (_kernels.WORD_MONTH, n) for n, names in enumerate(MONTHS, 1) for name in names.split()}
    zones = zip(ZONES.split()[::2], map(float, ZONES.split()[1::2]), strict=True)
    words |= {name: (_kernels.WORD_ZONE, int(64 + 4 * hours)) for name, hours in zones}
    for kind, (name, hours) in enumerate(zip(SHARED_ZONES, shared, strict=True), _kernels.WORD_ZONE + 1):
        words[name] = kind, int(64 + 4 * hours)
    return word_table(words, [encoding] if charset.is_code_page(encoding) else ["cp1252", "utf-8"])


def time_words(encoding: str) -> Strings:
    return _time_words(encoding, _shared_zones())


def zone_notes(facts: Facts) -> list[str]:
    used = facts.column("zone")
    return [
        f"{name} names several zones, and was taken for UTC{hours:+g}; TZ chooses another of that name"
        for kind, (name, hours) in enumerate(
            zip(SHARED_ZONES, _shared_zones(), strict=True), _kernels.WORD_ZONE + 1
        )
        if kind in used
    ]


def doubtful_dates(dates: tuple[str, ...], facts: Facts) -> tuple[str, ...]:
    """Return the patterns in use that others look like. The facts were read by `dates`."""
    used = facts.column("spelling")
    return tuple(date for row in DATES if len(row) > 1 for date in row if dates.index(date) + 1 in used)


def choose_dates(
    dates: tuple[str, ...], facts: Facts, read: Callable[[tuple[str, ...]], Facts]
) -> tuple[tuple[str, ...], list[str]]:
    """Put first the order of day, month and year that fits the facts, and say if that is a guess.

    It is the one under which most dates exist, and then the one that keeps them closest together. Of two
    years, the later is likelier, unless it is still to come.
    """
    used, notes = {dates[number - 1] for number in set(facts.column("spelling")) if number}, []
    for rivals in (row for row in DATES if len(row) > 1 and used.intersection(row)):
        start = min(map(dates.index, rivals))
        trials = []
        for first in dates[start : start + len(rivals)]:
            order = (*dates[:start], first, *(r for r in rivals if r != first), *dates[start + len(rivals) :])
            found = read(order)
            written, lacks, _ = found.times()
            rows = zip(memoryview(written).cast("q"), lacks, found.column("spelling"), strict=True)
            times = [at for at, lack, n in rows if n == start + 1 and lack != _kernels.LACKS_TIME] or [0]
            year = max(times) // _YEAR if "y" in first and max(times) < time.time() * 1e6 + _YEAR else 0
            trials.append(((-len(times), not times[0], max(times) - min(times), -year), times, order))
        best, times, dates = min(trials, key=lambda trial: trial[0])
        if any(merit[:2] == best[:2] and others != times for merit, others, _ in trials):
            parts = ", ".join(_PARTS[step] for step in dates[start] if step in _PARTS)
            notes.append(f"the dates can be read in more than one order, and were taken as {parts}")
    return dates, notes
