"""What the library costs a program that hosts it: the import, and the wait after Ctrl-C."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from harness import Ratio

IMPORT = """import time, numpy
start = time.perf_counter()
import anisotropy
print(time.perf_counter() - start)"""


def _lines(*arguments: str | Path) -> list[str]:
    words = [sys.executable, *arguments]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()


def ratios() -> Iterator[Ratio]:
    added = min(float(_lines("-c", IMPORT)[0]) for _ in range(5))
    yield Ratio("import anisotropy", "ms after NumPy's import", 1e3 * added, high=50)
    waits = dict(map(str.split, _lines(Path(__file__).with_name("interrupts.py"), "2")))
    assert len(waits) == 11
    slowest = max(waits, key=lambda name: float(waits[name]))
    yield Ratio("Ctrl-C in the kernels", "s to stop", float(waits[slowest]), high=1, detail=slowest)
