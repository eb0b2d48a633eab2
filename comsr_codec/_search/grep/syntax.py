"""POSIX extended regular expressions, with GNU's escapes, in RE2's syntax. None matches a line feed."""

import re
from typing import NamedTuple

from ..._errors import OptionError

_ASCII_CLASSES = {
    **{name: f"[:{name}:]" for name in ("alnum", "alpha", "blank", "digit", "graph", "lower", "print")},
    **{name: f"[:{name}:]" for name in ("punct", "upper", "xdigit")},
    "cntrl": r"\x00-\t\x0b-\x1f\x7f",
    "space": r"\t\x0b-\r ",
}
_SPACES = r"\x{1680}\x{2000}-\x{2006}\x{2008}-\x{200a}\x{205f}\x{3000}"
_LETTERS, _SIGNS = r"\pL\p{Nl}", r"\pM\pP\pS\p{No}\p{Cf}\x{a0}\x{2007}\x{202f}"
_BEYOND_ASCII = {
    "alnum": _LETTERS + r"\p{Nd}",
    "alpha": _LETTERS,
    "blank": _SPACES,
    "cntrl": r"\x{80}-\x{9f}\x{2028}\x{2029}",
    "graph": _LETTERS + _SIGNS + r"\p{Nd}",
    "lower": r"\p{Ll}",
    "print": _LETTERS + _SIGNS + _SPACES + r"\p{Nd}",
    "punct": _SIGNS,
    "space": _SPACES + r"\x{2028}\x{2029}",
    "upper": r"\p{Lu}",
}
_ESCAPES = {"w": "[_[:alnum:]]", "W": "[^_[:alnum:]]", "s": "[[:space:]]", "S": "[^[:space:]]"}
_ANCHORS = {"^": "^", "$": "$", r"\`": "^", r"\'": "$", r"\b": r"\b", r"\B": r"\B"}
_REPEATS = {"*": ("0", ""), "+": ("1", ""), "?": ("0", "1")}
_REPEAT = re.compile(r"[*+?]|\{(\d*)(?:,(\d*))?\}")
_BRACKETS = re.compile(r"\[(\^?+)(\]?+(?:\[([:.=]).+?\3\]|(?!\[[:.=])[^\]])*+)\]", re.DOTALL)
_ELEMENT = r"\[:.+?:\]|\[\..+?\.\]|\[=.+?=\]|."
_MEMBER = re.compile(f"({_ELEMENT})(?:-({_ELEMENT}))?", re.DOTALL)
_WORDY_BRACKETS = re.compile(
    r"\[(?:\w-\w(?<!\d-\D)(?<![A-Z]-[^A-Z])|\w|\[:(?:aln|alp|dig|low|upp|xdi)\w+:\])+\]"
)
_MOST_REPEATS = 1000


class Node(NamedTuple):
    regex: str
    needles: tuple[str, ...] = ()
    """Every match holds one of these. With none, nothing is known."""
    is_plain: bool = False
    """Whether it matches its needles, and nothing else."""
    wordy: tuple[bool, bool] = (False, False)
    """Whether every match begins with a character of a word, and whether it ends with one."""


def _quoted(character: str) -> str:
    return f"\\x{{{ord(character):x}}}"


def any_of(nodes: list[Node]) -> Node:
    needles = [needle for node in nodes for needle in node.needles] * all(node.needles for node in nodes)
    first, last = (all(node.wordy[end] for node in nodes) for end in (0, 1))
    regex = f"(?:{'|'.join(node.regex for node in nodes)})"
    return Node(regex, (*dict.fromkeys(needles),), all(node.is_plain for node in nodes), (first, last))


def _in_a_row(nodes: list[Node]) -> Node:
    choices, run, is_plain = list[tuple[str, ...]](), "", True
    for node in nodes:
        if node.is_plain and len(node.needles) == 1:
            run += node.needles[0]
        else:
            choices += (run,), node.needles
            run, is_plain = "", False
    best = max([(run,), *choices], key=lambda own: min(map(len, own), default=0))
    wordy = (nodes[0].wordy[0], nodes[-1].wordy[1]) if nodes else (False, False)
    return Node("".join(node.regex for node in nodes), best if is_plain or all(best) else (), is_plain, wordy)


class Syntax(NamedTuple):
    """A pattern is given as characters, or if it is not `in_utf8` as a character for each byte."""

    in_utf8: bool
    ignores_case: bool
    is_wide: bool = False
    """Whether the classes go beyond ASCII. That is slow to compile, and so only for text that does."""

    def _literal(self, character: str) -> Node:
        regex, wordy = _quoted(character), (character.isalnum() or character == "_",) * 2
        if self.ignores_case and character.lower() != character.upper():
            if character.isascii():
                return Node(f"[{character.lower()}{character.upper()}]", (character.lower(),), True, wordy)
            if self.in_utf8:
                return Node(f"(?i:{regex})", wordy=wordy)
        return Node(regex, (character,), True, wordy)

    def fixed(self, pattern: str) -> Node:
        return _in_a_row([*map(self._literal, pattern)])

    def _member(self, low: str, high: str | None) -> str:
        if low.startswith("[:") and not high:
            if (name := low[2:-2]) not in _ASCII_CLASSES:
                raise OptionError(f"there is no character class {low}")
            return _ASCII_CLASSES[name] + _BEYOND_ASCII.get(name, "") * self.is_wide
        low, high = (own[2:-2] or own for own in (low, high or low))
        if len(low + high) > 2 or high < low:
            raise OptionError(f"{low}-{high} is no range of characters")
        ranges = [(low, "\t"), ("\v", high)] if low < "\n" < high else [(low, high)]
        return "".join(f"{_quoted(first)}-{_quoted(last)}" for first, last in ranges)

    def brackets(self, pattern: str, at: int = 0) -> tuple[Node, int]:
        if not (found := _BRACKETS.match(pattern, at)):
            raise OptionError("a [ is not closed")
        if re.fullmatch(r":[^\[-]*[^:\[-][^\[-]*:", found[2]):
            raise OptionError(f"a character class is written [[{found[2]}]], not [{found[2]}]")
        members = "".join(self._member(*own.groups()) for own in _MEMBER.finditer(found[2]))
        regex = f"[^\\n{members}]" if found[1] else f"[{members}]"
        wordy = (bool(_WORDY_BRACKETS.fullmatch(found[0])),) * 2
        return Node(f"(?i:{regex})" if self.ignores_case else regex, wordy=wordy), found.end()

    def _atom(self, pattern: str, at: int, depth: int) -> tuple[Node, int]:
        token = pattern[at : at + 1 + (pattern[at] == "\\")]
        if token == "(":
            node, at = self._choice(pattern, at + 1, depth + 1)
            if at == len(pattern):
                raise OptionError("a ( is not closed")
            return node, at + 1
        if token == "[":
            return self.brackets(pattern, at)
        if token == "\\":
            raise OptionError("a pattern ends in a backslash")
        if re.fullmatch(r"\\[1-9]", token):
            raise OptionError(
                f"back-references such as {token} are not supported, as they can take very long"
            )
        if token[1:] in _ESCAPES:
            node = self.brackets(_ESCAPES[token[1:]])[0]
        elif token in (".", r"\<", r"\>", *_ANCHORS):
            node = Node(_ANCHORS.get(token, token))
        else:
            node = self._literal(token[-1])
        return node, at + len(token)

    def _repeated(self, node: Node, found: re.Match[str]) -> Node:
        least, most = _REPEATS.get(found[0]) or (found[1] or "0", found[1] if found[2] is None else found[2])
        if max(len(least), len(most)) > 9 or max(int(least), int(most or 0)) > _MOST_REPEATS:
            raise OptionError(f"{found[0]} is beyond the {_MOST_REPEATS} repeats that are supported")
        if found[0] == "{}" or int(least) > int(most or least):
            raise OptionError(f"{found[0]} is no count of repeats")
        regex = f"(?:{node.regex}){{{int(least)},{most and int(most)}}}"
        return Node(regex, node.needles * all(node.needles), False, node.wordy) if int(least) else Node(regex)

    def _branch(self, pattern: str, at: int, depth: int) -> tuple[Node, int]:
        nodes: list[Node] = []
        while at < len(pattern) and pattern[at] != "|" and not (depth and pattern[at] == ")"):
            if found := _REPEAT.match(pattern, at):
                nodes[-1:], at = [self._repeated(nodes[-1] if nodes else Node(""), found)], found.end()
            else:
                node, at = self._atom(pattern, at, depth)
                nodes.append(node)
        for place, node in enumerate(nodes):  # RE2 knows a word's edge, but not which of its two
            if node.regex in (r"\<", r"\>"):
                is_end = node.regex == r"\>"
                beside = nodes[:place][-1:] if is_end else nodes[place + 1 :][:1]
                if not (beside and beside[0].wordy[is_end]):
                    raise OptionError(
                        rf"{node.regex} is supported only beside a letter or a digit; try \b or -w"
                    )
                nodes[place] = Node(r"\b")
        return _in_a_row(nodes), at

    def _choice(self, pattern: str, at: int, depth: int) -> tuple[Node, int]:
        branches = []
        while True:
            node, at = self._branch(pattern, at, depth)
            branches.append(node)
            if not pattern.startswith("|", at):
                return any_of(branches), at
            at += 1

    def extended(self, pattern: str) -> Node:
        try:
            return self._choice(pattern, 0, 0)[0]
        except RecursionError:
            raise OptionError("a pattern is nested too deeply") from None
