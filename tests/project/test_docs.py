"""The manual's examples run, and its links lead somewhere."""

import re

import pytest
from helpers import ROOT

PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("spec/**/*.md")]


def examples(path, language):
    return re.findall(rf"^```{language}\n(.*?)^```", path.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", ["README.md", "docs/library.md", "docs/dictionaries.md"])
def test_python_examples(here, page):
    code = "".join(examples(ROOT / page, "python"))
    assert "assert" in code
    exec(compile(code, page, "exec"), {})


@pytest.mark.parametrize(
    ("page", "shown"),
    [
        ("docs/commands.md", b"==> "),
        ("docs/logs.md", b"==> "),
        ("docs/coding-rules.md", b"#BITS SAVED"),
        ("docs/dictionaries.md", b"1 visit-b: surprise "),
    ],
)
def test_command_examples(run, here, page, shown):
    (here / "tools").symlink_to(ROOT / "tools")
    done = run("bash", "-euo", "pipefail", "-c", "".join(examples(ROOT / page, "sh")))
    assert shown in done.stdout
    assert done.stderr == ""


def test_the_readme_commands(run, here):
    install, main_job, tests = examples(ROOT / "README.md", "sh")
    [shown] = examples(ROOT / "README.md", "text")
    assert install in (ROOT / ".ci/run").read_text()
    assert tests in (ROOT / ".ci/run").read_text()
    done = run("bash", "-euo", "pipefail", "-c", main_job.replace(".venv/bin/", ""))
    assert "==> " in shown
    assert (done.stdout.decode(), done.stderr) == (shown + "\n", "")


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
