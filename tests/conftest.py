"""What every test shares: seeded Hypothesis, the command, a browser and the real data."""

import gc
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Before Numba is imported, here or in a command that a test runs: see `jit.CHECKED`.
os.environ.setdefault("NUMBA_BOUNDSCHECK", "1")
# As the command does, and for its reasons: see `cli.main`.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(100_000)

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

WARM_UP = """
import sys, ringfence
for model in sys.argv[1:]:
    ringfence.compare(ringfence.load("city", {"uncertainty": {}}), model=model, replicates=1)
"""


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than the cores, since many tests wait for a browser or a command."""
    return (os.cpu_count() or 1) + 1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes():
    """Compile each engine once, and not in every worker. The tests report any failure."""
    halves = (["network", "mixing"], ["branching", "workforce"])
    for process in [subprocess.Popen([sys.executable, "-c", WARM_UP, *half]) for half in halves]:
        process.wait()


@pytest.fixture
def cli(tmp_path):
    """Runs `ringfence` as a user would, in an empty folder."""

    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "ringfence", *map(str, arguments)],
            cwd=tmp_path,
            capture_output=True,
            encoding="utf-8",
            env=os.environ | {"PYTHONIOENCODING": "utf-8"},
            timeout=600,
        )
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def shared_data():
    """The folder of real outbreak files, which keep their own licences and are not shipped."""
    folder = os.environ.get("RINGFENCE_DATA")
    if not folder:
        pytest.skip("set RINGFENCE_DATA to the folder of real outbreak files")
    return Path(folder).resolve()


@pytest.fixture(scope="module")
def browser():
    """Playwright driving the `chromium` on PATH, with its own background traffic turned off.

    It lasts for one module, because Playwright's event loop occupies the thread until it stops.
    """
    program = shutil.which("chromium")
    if program is None:
        reason = "no chromium on PATH; on Debian: apt-get install chromium fonts-noto-cjk"
        if os.environ.get("RINGFENCE_REQUIRE_BROWSER") == "1":
            pytest.fail(reason)
        pytest.skip(reason)
    from playwright.sync_api import sync_playwright

    quiet = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--no-first-run",
        "--no-pings",
        "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=program, args=quiet, timeout=180_000)
        yield launched
        launched.close()
