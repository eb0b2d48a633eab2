"""A line's template, from its mask.

The template is the message with `<*>` for each variable, less the header that says when, where
and how gravely it was logged. The mask has already left out numbers, times, paths, quoted text and
what follows `=`. This adds the variables that can only be told by the words around them.
"""

import re

from ...._items import charset
from ...._kernels import MASK_OF_KIND
from ..fields.times import MONTHS
from ..severities import LEVEL, LEVEL_IN_CAPITALS
from .folds import VARIABLE

LONGEST = 1000
"""Bytes of a template. What lies beyond counts as one variable."""

REACH = 16 * LONGEST
"""Bytes of a message that count."""

_V = "\x01"
"""Stands for a variable while a template is being made."""

_GROUP = r"\[(?:[^\[\]]|\[[^\[\]]*+\])*+\]"

_LEVEL = rf"(?:{LEVEL_IN_CAPITALS}|Info\b|{LEVEL}(?=\ ?\|))"
"""Any other, such as `Error`, may be a message's first word."""

COLOURS = re.compile(r"\x1b\[[\d;]*+m")
_BLANKS = re.compile(r"(?:[\0\x02- \x7f]|\xef\xbb\xbf|\xc2\xa0)+")
_ODD_BLANK = re.compile(r"[\0\x02-\x1f\x7f\xef\xc2]").search
_RUN = re.compile(rf"[-+/{_V}](?:(?<={_V})|(?<![\w/].){_V})(?:[-+ ,:;/|#@.*]*+{_V})*+")
_VARIABLES = re.compile(
    rf"""
    (?!(?<=[a-z])[a-z\ ])(?:                                                   # none starts within a word
      (?<![\w.$-])[a-z{_V}][a-z_-]*+(?:\.[a-z_-]++)*?\.[a-z]{{2,4}}(?![\w($-]|\.\w) # a host or a file
    | (?<!\w)(?:[A-Za-z]:|\\[\w?.\\]*+:?)\\[^\ "'\[\]();,]*+                   # a path of Windows
    | (?<![\w-])[\w-]++\++(?=[\ {_V}]) | (?<={_V})\+[\w+]++                    # a name with plus signs
    | (?<=CMD\ \().*(?=\)$)                                                    # cron's command
    | (?<![\w.+{_V}-])[\w.+{_V}-]++(?=@) | (?<=@)[\w.-]++ # the halves of an address
    | \b(?:true|false|null|True|False|None|NULL)\b
    | (?<=\ for\ )[\w.-]++(?=\ from\ {_V})                                     # who, from where
    | (?<={_V})(?:\ ?(?:[KMGT]i?B|[kB]B?|[mun]?s|[AP]M)\b | [A-Za-z%]++)       # a unit
    | (?<==<)[^<>\ ]*+(?=>) | (?<==\[)[^\[\]]++(?=\])               # a value in brackets
    | (?<=\bUSER\ )[a-z][\w.-]*+                                               # a login
    | (?<=\w=)(?=[ ,;]|$)                                                      # a value left empty
    | (?<={_V}\ )(?:-|\*++)(?=\ [-*"\[{_V}]|[\])]|$)                           # a value that is missing
    | ^<{_V}> | <\*>
    )""",
    re.VERBOSE | re.ASCII,
)
_ORIGIN = re.compile(
    rf"""
      (?:-\ )?{_V}(?:\ ?[\w.()/@{_V}-]++){{0,5}}?(?:\[{_V}\]:|(?<=[a-z])\[{_V}\])\ # a program's process
    | {_V}\ (?![A-Z]++\ |Info\ )(?:[\w.-]++\ )?(?:[\w.()/-]++|{_V}[\w()]*+)?:\ # the same without a process
    | {_V}\ (?:\S++\ ){{0,2}}\[{_V}\]\ (?=")               # a client, its user and the time of a request
    | {_V}\ [VDIWEF][\ /] # logcat's letter
    | {_V}\]\ # a place in the source
    | (?:\#*+<{_V}[^>]*+>|{_V})\ <\w++>\ .*>\ <(?=[^<>]*[A-Za-z]{{2}})(?P<bracketed>) # WebLogic's fields
    """,
    re.VERBOSE | re.ASCII,
)
_UP_TO_LEVEL = re.compile(
    rf"(?:(?>{_GROUP} |[^ a-z]++ |[^ ]++ [-|] |[^ .={_V}]*+[.={_V}][^ ]*+ )){{0,10}}?{_LEVEL}:?(?= )",
    re.ASCII,
)
_HEADER_PART = re.compile(
    rf"""
      [-:|,\ ]+ | {_V}(?=[|:]|\ [-|\[{_V}]) | {_GROUP}(?=[\ :\[]) | {_LEVEL}(?=[\ :|])
    | [\w${_V}]++(?:\.[\w${_V}]++)++(?<!Exception)(?<!Error)(?=:?\ )           # a logger
    | (?:{_V}\ )?[\w.]++:{_V}(?=\ -\ ) | <{_V}>(?=\ ) # a place in the source, or a process
    | (?<=\]\ )\([^()]++\)(?=\ ) # a thread after a logger
    | (?:ts?|time|timestamp|level|lvl)="?{_V}"?(?=\ )
    """,
    re.VERBOSE | re.ASCII,
)
_CLASS = re.compile(r"(?<![\w.$-])[a-z]\w*+(?:\.[\w$]++){2,}+(?<!Exception)(?<!Error)(?![(:])", re.ASCII)
_BRACES = re.compile("([{}])").split
_LIST = re.compile(rf"""(?<=\[)(?:["'(]?{_V}["')\]]?, ?)*+(?:["']{_V}["']|\({_V}[)\]]|{_V})?(?=\]|$)""")
_WORD = re.compile(r"[A-Za-z\x80-\xff]{2}")
_LIKE_A_DATE = re.compile(rf"{_V}\.? (?:de )?([A-Za-z\x80-\xff]{{3,10}}+)\.? (?:de )?(?={_V})")
_MONTHS = set(" ".join(MONTHS).split()) - {"ago", "gen", "may", "out", "set"}
"""Those that are left out are common words too."""


def _without_month(found: re.Match[str]) -> str:
    return f"{_V} " if charset.decode(found[1].encode("latin-1"), "").lower() in _MONTHS else found[0]


def _without_header(line: str) -> str:
    """Drop as much as leaves a word."""
    starts = [0]
    if found := _ORIGIN.match(line):
        starts.append(found.end())
        line = line.removesuffix(">") if found.lastgroup else line
    if found := _UP_TO_LEVEL.match(line, starts[-1]):
        starts.append(found.end())
    elif line.startswith(_V + " ") and not starts[-1]:
        starts.append(2)
    while found := _HEADER_PART.match(line, starts[-1]):
        starts.append(found.end())
    last_word = len(line) - found.end() if (found := _WORD.search(line[::-1])) else -1
    return next((line[start:].lstrip(" ") for start in reversed(starts) if start <= last_word), line)


def _without_data(line: str) -> str:
    """What a message has in braces is one variable. So is a list of values, and the full name of a class."""
    if (start := line.find("{", 1)) > 0 and _WORD.search(line, 0, start):
        parts, depth = [line[:start]], 0
        for part in _BRACES(line[start:]):
            depth -= part == "}" and depth > 0
            parts += [] if depth else [part + _V * (part == "{")]
            depth += part == "{"
        line = "".join(parts)
    line = _LIST.sub(_V, line) if "[" in line else line
    return _CLASS.sub(_V, line) if line.count(".") > 1 and " " in line else line


def template(mask: bytes) -> bytes:
    """The text is taken a character to a byte, so that it need not be valid UTF-8."""
    line = mask.decode("latin-1").rstrip("\r\n")
    if "  " in line or _ODD_BLANK(line):
        line = _BLANKS.sub(" ", COLOURS.sub("", line))
    line = line.strip(" ")
    if not mask or mask[0] != MASK_OF_KIND:
        line = _LIKE_A_DATE.sub(_without_month, _RUN.sub(_V, line)[: 2 * LONGEST])
        line = _without_data(_without_header(_RUN.sub(_V, _VARIABLES.sub(_V, line))))
    if len(line) > LONGEST:
        line = f"{line[:LONGEST].rpartition(' ')[0].rstrip(' ' + _V)} {_V}".lstrip(" ")
    return (line or _V).encode("latin-1").replace(_V.encode(), VARIABLE)
