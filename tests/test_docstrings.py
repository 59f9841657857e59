import doctest
import importlib
import pkgutil

import anisotropy


def test_the_examples_in_docstrings_run():
    names = [each.name for each in pkgutil.walk_packages(anisotropy.__path__, "anisotropy.")]
    results = [doctest.testmod(importlib.import_module(n)) for n in names if "__main__" not in n]
    assert sum(result.attempted for result in results) > 10
    assert sum(result.failed for result in results) == 0
