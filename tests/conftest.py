"""What every test shares: seeded Hypothesis, the command and the real data."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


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
