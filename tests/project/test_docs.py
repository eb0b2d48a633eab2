"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import sys

import pytest
from helpers import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("spec/**/*.md")]


def examples(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page",
    [
        "README.md",
        "docs/guide.md",
        "docs/library.md",
        "docs/entries.md",
        "docs/search.md",
        "docs/how-it-works.md",
    ],
)
def test_examples(run, here, page):
    """A page's commands run in order, and then its Python. In their output, `...` stands for any text."""
    (here / "tools").symlink_to(ROOT / "tools")
    for example in examples(ROOT / page, "console"):
        assert example.startswith("$ ")
        for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", example, re.MULTILINE):
            printed = run("bash", "-c", f"exec 2>&1; {command}").stdout.decode()
            assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), (command, printed)
    code = "".join(examples(ROOT / page, "python"))
    assert "assert" in code
    (here / "example.py").write_text(code)
    run(sys.executable, "example.py")


def test_the_example_for_duckdb_and_pm4py(run, here):
    """They are too large for the test extra."""
    pytest.importorskip("duckdb")
    pytest.importorskip("pm4py")
    test_examples(run, here, "docs/entries.md")
    [code] = examples(ROOT / "docs/entries.md", "py")
    exec(code, {})


def test_the_readme_commands(run, here):
    install, main_job, tests = examples(ROOT / "README.md", "sh")
    [shown] = examples(ROOT / "README.md", "text")
    assert install in (ROOT / ".ci/run").read_text()
    assert tests in (ROOT / ".ci/run").read_text()
    done = run("bash", "-euo", "pipefail", "-c", main_job.replace(".venv/bin/", ""))
    assert "==> " in shown
    assert (done.stdout.decode(), done.stderr) == (shown, "")


@pytest.mark.parametrize("page", PAGES, ids=lambda path: str(path.relative_to(ROOT)))
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", prose):
        path = page.parent / target if target else page
        assert path.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]
