"""The scripts behind the manual's figures use private names, which nothing else holds still."""

import runpy
from pathlib import Path

import pytest

FOLDER = Path(__file__).parents[1] / "benchmarks"


@pytest.mark.parametrize(
    ("topic", "study"),
    [
        ("fractures", "coverage"),
        ("rays", "trials"),
        ("splitting", "coverage"),
        ("stations", "trial"),
        ("tubewave", "regions"),
    ],
)
def test_a_coverage_script_loads(topic, study):
    assert callable(runpy.run_path(str(FOLDER / f"coverage_{topic}.py"))[study])
