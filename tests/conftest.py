import os
import subprocess
import sysconfig
import time
from pathlib import Path

import pytest
from helpers import ROOT
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=60,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("quick"), derandomize=False, max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]


@pytest.fixture
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("needs the research data in ../shared, which is not part of the project")
    return folder


@pytest.fixture
def set_zone(monkeypatch):
    """Sets TZ, which starts as UTC."""

    def set_to(name):
        monkeypatch.setenv("TZ", name)
        time.tzset()

    set_to("UTC")
    yield set_to
    monkeypatch.undo()
    time.tzset()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """With COMSR_REQUIRE_SHARED set, a test of the research data may not skip. Any other still may."""
    report = yield
    skipped = report.skipped and not hasattr(report, "wasxfail")
    if skipped and "shared" in item.fixturenames and os.environ.get("COMSR_REQUIRE_SHARED"):
        report.outcome = "failed"
        report.longrepr = f"COMSR_REQUIRE_SHARED is set, so this test must run. {report.longrepr[-1]}"
    return report


@pytest.fixture
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    monkeypatch.chdir(tmp_path)
    return Path()


@pytest.fixture
def run(here):
    """Run a command, check its exit code, and check that it did not crash."""

    def run(*command, code=0, input=b"", **options):
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(
            list(map(str, command)), input=input, stderr=subprocess.PIPE, timeout=300, **options
        )
        done.stderr = done.stderr.decode()
        assert "Traceback" not in done.stderr
        assert done.returncode == code, done.stderr
        return done

    return run
