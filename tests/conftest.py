import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from anisotropy.cli import main

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def reference():
    folder = os.environ.get("ANISOTROPY_REFERENCE_DATA")
    if not folder:
        pytest.skip("ANISOTROPY_REFERENCE_DATA is unset")
    return Path(folder)


@pytest.fixture
def command(capsys):
    """Runs the command line, checks its exit status, and gives all that it printed."""

    def run(*parts, status=0):
        words = [
            w for part in parts for w in (part.split() if isinstance(part, str) else [str(part)])
        ]
        with pytest.raises(SystemExit) as stopped:
            main(words)
        printed = "".join(capsys.readouterr())
        assert stopped.value.code == status, printed
        return printed

    return run
