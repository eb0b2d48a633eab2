"""comsr grep prints what grep -aE prints of the unpacked file."""

import bz2
import gzip
import lzma
import os
import random
import re
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
import zstandard
from helpers import LEVELS, ROOT, blocks, flipped, sample
from made_logs import RULE, made_log, packed

import comsr_codec as csr
from comsr_codec import _kernels
from comsr_codec._arrays import NO_STRINGS, to_strings
from comsr_codec._cli.comsr.grep import grep as command
from comsr_codec._cli.running import Failure
from comsr_codec._coding.block import BlockDecoder
from comsr_codec._layout.parts import Part

pytestmark = pytest.mark.usefixtures("here", "set_zone")
needs_grep = pytest.mark.skipif(not shutil.which("grep"), reason="needs GNU grep")

ODD = (
    "a b\nab_c aab\n\nA-B.é ÉCOLE\r\n{1} a)b [x]\n \t\nb*a a\0b\nécole 12 3\nabab ba\n".encode()
    + b"a\xffb c\nlast a"
)
ATOMS = [*"aabbc _.^$-é1", r"\.", r"\w", r"\W", r"\s", r"\S", "[ab]", "[^a]", "[]x]", "[a-c]", "[[:upper:]]"]
ATOMS += ["[[:alpha:]]", "[^[:space:]]", "[[:punct:][:digit:]]", "()", r"\)", r"[\]"]
FLAGS = ["-i", "-v", "-w", "-x", "-c", "-l", "-L", "-n", "-n", "-h", "-H", "-o", "-q", "-m1", "-m3", "-m40"]
FLAGS += ["-A1", "-B2", "-C0", "-C150", "-A90", "-B90", "-2", "--color=always"]


@pytest.fixture
def ours(capfdbinary):
    def search(*arguments):
        capfdbinary.readouterr()
        try:
            code = command.main([*map(str, arguments)], standalone_mode=False)
        except Failure as failure:
            code = failure.code
        printed = capfdbinary.readouterr()
        search.said = printed.err.decode()
        return code, printed.out

    return search


@pytest.fixture
def decoded(monkeypatch):
    seen, content = [], BlockDecoder.content
    monkeypatch.setattr(BlockDecoder, "content", lambda self: seen.append(self) or content(self))
    return seen


def theirs(*arguments, folder="plain"):
    syntax = [] if "-F" in arguments else ["-E"]
    done = subprocess.run(["grep", "-a", *syntax, *arguments], cwd=folder, capture_output=True)
    return done.returncode, done.stdout


def put(name, data, archive):
    Path("plain").mkdir(exist_ok=True)
    Path("plain", name).write_bytes(data)
    Path(name).write_bytes(archive)


def some_pattern(rng, depth=0):
    parts = []
    for _ in range(rng.randrange(1, 4)):
        atom = f"({some_pattern(rng, 1)})" if not depth and rng.random() < 0.2 else rng.choice(ATOMS)
        parts.append(atom + rng.choice([*[""] * 7, *"*+?", "{2}", "{,2}", "{1,}"]) * (atom not in "^$"))
    return "".join(parts) + (f"|{some_pattern(rng, 1)}" if rng.random() < 0.2 else "")


@needs_grep
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_any_pattern_and_flags(ours, monkeypatch, locale):
    monkeypatch.setenv("LC_ALL", locale)
    monkeypatch.setattr("locale.getencoding", lambda: locale[2:])
    rng = random.Random(locale)
    text = ODD if locale == "C" else ODD.replace(b"\xff", b"?")
    for name, options in (("a", {"block_size": 7, "format": "raw"}), ("b", {"block_size": 20}), ("c", {})):
        put(name, text, csr.compress(text, level="fast", **options))
    for _ in range(int(os.environ.get("COMSR_SEARCHES", 250))):
        flags, patterns = (
            rng.sample(FLAGS, rng.randrange(4)),
            [some_pattern(rng) for _ in range(rng.choice([1, 1, 2]))],
        )
        if "-i" in flags and locale == "C":  # RE2 would fold the bytes of Latin-1
            patterns = [own.replace("é", "e") for own in patterns]
        arguments = [*flags, *(f"-e{own}" for own in patterns), *rng.sample("abc", rng.choice([1, 1, 2]))]
        assert ours(*arguments) == theirs(*arguments), arguments


def mixed_log():
    rng, lines = random.Random(1), made_log(orders=500)[0].splitlines(keepends=True)
    values = [
        b"0x00FE%04X",
        b"-%d.50",
        b"k%da/b",
        b"[::%x]:80",
        b"Mar %d 01:02:03",
        b"\x01%d\xc3\xa9",
        b"%07d",
        b'"u %d"',
    ]
    for at in rng.sample(range(len(lines)), 150):
        word = bytes(rng.choices(b"abcxyzABC", k=rng.randrange(1, 9)))
        lines[at] = b"%b %b%b\n" % (
            lines[at][:-1],
            word + rng.choice([b" ", b"=", b"\t", b""]),
            rng.choice(values) % rng.randrange(999),
        )
    return b"".join(lines)


@needs_grep
@pytest.mark.parametrize(
    ("level", "block_size"), [*zip([*LEVELS, "fast"], [9000, 3000, 12_000, 30_000, 20_000], strict=True)]
)
def test_skipping_never_loses_a_line(ours, level, block_size):
    rng, text = random.Random(block_size), mixed_log()
    put("a", text, packed(text, level, block_size))
    lines = text.decode().split("\n")[:-1]
    for _ in range(int(os.environ.get("COMSR_SEARCHES", 250)) // (4 if level == "fast" else 15)):
        line = rng.choice(lines if rng.random() < 0.3 else sorted(lines, key=len)[-150:])
        end = rng.choice([len(line), rng.randrange(1, len(line))])
        needle, flags = (
            line[max(end - rng.choice([3, 6, 10, 20, 80]), 0) : end],
            rng.sample(FLAGS, rng.randrange(3)),
        )
        arguments = [*flags, "-F", "-e", needle.swapcase() if "-i" in flags else needle, "a"]
        assert ours(*arguments, "-T", rng.choice([1, 3])) == theirs(*arguments), arguments


@pytest.mark.parametrize(
    ("level", "arguments"),
    [
        ("fast", ["-F", "10.7.300.12"]),
        ("fast", ["-iw", "QUARANTINED|nowhere"]),
        ("fast", ["was quarantined +[0-9]+", "--since", "2020-01-01"]),
        ("default", ["quarantined"]),
    ],
)
def test_only_the_block_that_has_it_is_decoded(ours, decoded, level, arguments):
    lines = made_log()[0].splitlines(keepends=True)
    rare = b"2023-12-31 20:00:00 INFO request_id=req-00001 Basket was quarantined 5 from 10.7.300.12\n"
    Path("a").write_bytes(packed(b"".join([*lines[:3000], rare, *lines[3000:]]), level, 1 << 16))
    decoded.clear()
    assert ours("-n", *arguments, "a") == (0, b"3001:" + rare)
    assert len(decoded) <= 2 < len(blocks(Path("a").read_bytes())) - 2


def test_a_form_that_is_cut_short_is_not_read_past_its_end():
    assert not _kernels.forms_may_hold(
        b"a\2", False, NO_STRINGS, to_strings([b"\1S\n", b"a\1", b"\2"]), NO_STRINGS, 0, False, b""
    )


def test_the_grams_of_a_long_log_spare_its_forms(ours, monkeypatch):
    monkeypatch.setattr("comsr_codec._layout.splitter._LONG_INPUT", 0)
    text = mixed_log()
    Path("a").write_bytes(archive := packed(text, "default", 40_000))
    assert all(Part.GRAMS in block.parts for block in blocks(archive))
    for word in sorted({*re.findall(rb"[A-Za-z]{4,}", text)})[::9]:
        count = sum(word.lower() in line for line in text.lower().splitlines())
        assert ours("-ci", word.decode().swapcase(), "a") == (0, b"%d\n" % count)
    monkeypatch.setattr("comsr_codec._search.grep.forms.forms_of", None)
    assert ours("quarantined", "a") == (1, b"")


@pytest.mark.parametrize("flags", [["-q"], ["-l"], ["-m", 2]])
def test_it_stops_early(ours, decoded, flags):
    Path("a").write_bytes(packed(made_log()[0]))
    decoded.clear()
    assert ours(*flags, "-T1", "Charged", "a", "a")[0] == 0
    assert len(decoded) <= 2


@needs_grep
def test_every_vector_gives_its_lines(ours):
    for path in sorted((ROOT / "spec/vectors").glob("good-*.csr")):
        archive = path.read_bytes()
        if len(archive) < 3000 and not any(own.summary.source.encoding for own in blocks(archive)):
            put("a", csr.decompress(archive), archive)
            assert ours("-n", "[ae1]", "a") == theirs("-n", "[ae1]", "a"), path


@needs_grep
def test_a_rotated_folder(ours, monkeypatch):
    text = sample("log", 30_000)
    packers = [bytes, gzip.compress, bz2.compress, lzma.compress, zstandard.compress, csr.compress]
    for folder in ("logs/old", "plain/logs/old"):
        Path(folder).mkdir(parents=True)
    for number, pack in enumerate([*packers, lambda data: gzip.compress(csr.compress(data))]):
        put(f"logs/old/{number}.log", text, pack(text))
    put("logs/empty", b"", csr.compress(b""))
    Path("logs/link").symlink_to("old")
    for flags in (["-rn", "declined"], ["-rc", "declined"], ["-rL", "declined"]):
        (code, printed), (wanted_code, wanted) = ours(*flags, "logs"), theirs(*flags, "logs")
        assert (code, sorted(printed.splitlines())) == (wanted_code, sorted(wanted.splitlines()))
    counts = ours("-rch", "--severity", "error", "logs")[1].split()
    assert counts == [b"0", *[b"%d" % (3 * text.count(b"ERROR"))] * 7]
    monkeypatch.chdir("logs")
    assert ours("-rl", "declined")[1].startswith(b"old/0.log\n")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "cp1251"])
@pytest.mark.parametrize("options", [None, {"format": "raw", "block_size": 333}, {"block_size": 999}])
def test_other_encodings_are_matched_as_text(ours, encoding, options):
    lines = [f"2024-01-01 10:00:{n % 60:02} INFO заказ {n} оплачен\n" for n in range(200)]
    data = "".join(["\ufeff" * encoding.endswith("-be"), *lines]).encode(encoding)
    if encoding == "cp1251":
        options = {"encoding": encoding, "block_size": 999}
    Path("a").write_bytes(data if options is None else csr.compress(data, **options))
    assert ours("^2.*з 1?0 ", "a") == (0, (lines[0] + lines[10]).encode())
    assert ours("-c", "", "a") == (0, b"200\n")


@pytest.mark.parametrize("block_size", [5000, 30_000])
def test_filters_select_whole_entries(ours, block_size):
    data, made = made_log()
    Path("a").write_bytes(archive := packed(data, block_size=block_size))
    late = made[2000].time

    def numbered(passes, word=""):
        lines = (own for e in made if passes(e) for own in enumerate(e.text.splitlines(), e.line))
        return 0, "".join(f"{number}:{line}\n" for number, line in lines if word in line).encode()

    assert len(blocks(archive)) > 8
    assert ours("-n", "--severity", "error", "a") == numbered(lambda own: own.severity == "error")
    assert ours("-n", "--breaks", RULE, "", "a") == numbered(lambda own: own.is_broken)
    assert ours("-n", "--since", late, "frame1(", "-F", "a") == numbered(
        lambda own: own.time >= late, "frame1("
    )
    assert ours("-nv", "INFO", "--until", late, "a")[1].count(b"\n") == sum(
        own.text.count("\n") for own in made if own.time < late and own.severity != "info"
    )
    first = next(own for own in made if own.case == made[2000].case)
    around = data.splitlines(keepends=True)[first.line - 501 : first.line + 500]
    assert ours("--id", first.case, "-m1", "-C500", "a") == (0, b"".join(around))
    assert ours("--id", "nobody", "a") == (1, b"")


@pytest.mark.parametrize("filters", [[], ["--since", "2020-01-01"], ["--severity", "info"]])
@pytest.mark.parametrize("place", ["body", "first body", "head", "header", "index", "cut"])
def test_damage_is_named_and_the_rest_is_searched(ours, place, filters):
    data = made_log()[0]
    own = blocks(archive := packed(data, block_size=30_000))
    body = archive.index(own[0 if place == "first body" else 3].body)
    at = {"head": archive.rindex(b"Bk", 0, body) + 9, "header": 3, "index": body - 5}.get(place, body + 50)
    Path("a").write_bytes(archive[:body] if place == "cut" else flipped(archive, at))
    sizes = [block.summary.source.size for block in own]
    lost = {"first body": (0, 1), "cut": (3, len(own)), "header": (0, 0), "index": (0, 0)}.get(place, (3, 4))
    start, end = (sum(sizes[:bound]) for bound in lost)
    code, printed = ours("request", *filters, "a")
    kept = [line for line in (data[:start] + data[end:]).splitlines(keepends=True) if b"request" in line]
    assert (code, printed) == (2, b"".join(kept))
    assert {"header": "header", "first body": "block 0"}.get(place, "block 3") in ours.said


@pytest.mark.parametrize(
    ("pattern", "cause"),
    [
        (r"(a)\1", "back-references"),
        ("a(", "not closed"),
        ("[a", "not closed"),
        ("a{2000}", "repeats"),
        ("[[:word:]]", "no character class"),
        ("[:alpha:]", "is written"),
        ("[b-a]", "no range"),
        ("a\\", "backslash"),
        (r"\<.", "beside a letter"),
        ("(a{900}){900}", "cannot be used"),
        ("(" * 2000, "too deeply"),
    ],
    ids=lambda own: own[:20],
)
def test_what_cannot_be_matched_is_refused(run, pattern, cause):
    assert cause in run("comsr", "grep", pattern, code=2).stderr


@needs_grep
@pytest.mark.parametrize(
    "pattern",
    [r"\<ab", r"[a-c]+\>", r"\bb\B", "*a", "a{1", "a)b", r"\`a|b\'", "[[.-.][=a=]]B", "(a*)*(a|aa)+$"],
)
def test_rarer_syntax(ours, pattern):
    text = ODD.replace(b"\xff", b"?") + b"\n" + b"a" * 60 + b"!\n"
    put("a", text, text)
    assert ours("-n", "--", pattern, "a") == theirs("-n", "--", pattern, "a")


def test_exit_statuses_and_standard_input(run):
    text = sample("log", 30_000)
    Path("a.csr").write_bytes(csr.compress(text))
    Path("patterns").write_bytes(b"".join(b"order %d\n" % number for number in range(70_001, 70_030)))
    wanted = b"%d\n" % sum(70_001 <= int(own[:5]) < 70_030 for own in text.split(b"order ")[1:])
    for data in (text, gzip.compress(text), Path("a.csr").read_bytes()):
        assert run("comsr", "grep", "-cf", "patterns", "--color", input=data).stdout == wanted
    assert run("comsr", "grep", "-Hc", "--id", "x", "-", input=text, code=1).stdout == b"(standard input):0\n"
    done = run("comsr", "grep", "-l", "INFO", "absent", ".", "a.csr", code=2)
    assert (done.stdout, done.stderr.count("\n")) == (b"a.csr\n", 2)
    assert run("comsr", "grep", "-s", "INFO", "absent", code=2).stderr == ""
    assert (
        "is taken as the pattern" in run("comsr", "grep", "--since", "-1h", "a.csr", "a.csr", code=1).stderr
    )
    assert "No such file" in run("comsr", "grep", "--since", "-1h", "absent.csr", code=2).stderr
    Path("Card").touch()
    assert run(
        "comsr", "grep", "-c", "--since", "2024-01-01", "Card", input=text
    ).stdout == b"%d\n" % text.count(b"Card")
    run("comsr", "grep", "-q", "INFO", "absent", "a.csr")
    assert "cut short" in run("comsr", "grep", "INFO", input=gzip.compress(text)[:-9], code=2).stderr
    assert "no entries" in run("comsr", "grep", "--since", "today", input=sample(), code=2).stderr
    with open("out", "wb") as out:
        assert "input itself" in run("comsr", "grep", "INFO", "out", stdout=out, code=2).stderr


def test_a_pipe_is_answered_as_it_comes_and_a_closed_one_ends_the_search():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with subprocess.Popen(["comsr", "grep", "b"], **pipes) as process:
        process.stdin.write(b"a\nb\n")
        assert process.stdout.readline() == b"b\n"
        process.stdout.close()
        process.stdin.write(b"b again\n")
        assert (process.wait(60), process.stderr.read()) == (-signal.SIGPIPE, b"")
