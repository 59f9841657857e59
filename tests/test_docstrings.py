import doctest
import importlib
import pkgutil
import re
from pathlib import Path

import pytest

import anisotropy

ROOT = Path(__file__).parents[1]
PAGES = [
    p
    for p in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if b"```python" in p.read_bytes()
]


def test_the_examples_in_docstrings_run():
    names = [each.name for each in pkgutil.walk_packages(anisotropy.__path__, "anisotropy.")]
    results = [doctest.testmod(importlib.import_module(n)) for n in names if "__main__" not in n]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_in_the_manual_run(page, capsys):
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
        exec(code, names)
    assert capsys.readouterr().out or "figure" in names
