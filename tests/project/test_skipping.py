"""CI notices when the tests of the research data do not run."""

import os
import shutil
import sys

from helpers import ROOT

TESTS = """
import pytest
def test_data(shared): pytest.skip("a file is missing")
def test_other(): pytest.skip("another reason")
def test_deselected(shared): pass
"""


def test_only_a_skip_of_the_research_data_fails(run, here):
    shutil.copy(ROOT / "tests/conftest.py", here)
    (here / "test_it.py").write_text(TESTS)
    env = {**os.environ, "PYTHONPATH": str(ROOT / "tests"), "COMSR_REQUIRE_SHARED": "1"}
    done = run(sys.executable, "-m", "pytest", "-k", "not deselected", "test_it.py", code=1, env=env)
    assert b"so this test must run" in done.stdout
    assert b"1 skipped, 1 deselected" in done.stdout
