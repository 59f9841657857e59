import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from anisotropy.cli import main
from chance import SEED

settings.register_profile(
    "quick",
    max_examples=25,
    deadline=None,
    derandomize=not SEED,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


def pytest_configure(config):
    if SEED:
        config.option.hypothesis_seed = SEED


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


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    """A folder of small input files for every command. Tests must not change it."""
    import cases

    folder = tmp_path_factory.mktemp("inputs")
    cases.write_inputs(folder)
    return folder


@pytest.fixture(scope="session")
def outputs(inputs, tmp_path_factory):
    """Gives the folder of a command's results on those files."""
    import cases

    root = tmp_path_factory.mktemp("outputs")

    def of(name):
        if not (root / name).exists():
            status, printed = cases.run(name, inputs, root / name)
            assert status == 0, printed
        return root / name

    return of
