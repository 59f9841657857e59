"""Timing and reporting that the benchmarks share."""

import importlib
import importlib.util
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass(frozen=True)
class Ratio:
    """One line of the report. It holds when `low <= value <= high`."""

    job: str
    against: str
    value: float | None  # None where the peer is not installed
    low: float = 0
    high: float = float("inf")
    detail: str = ""

    @property
    def missed(self) -> bool:
        return self.value is not None and not self.low <= self.value <= self.high

    def __str__(self) -> str:
        target = " to ".join(f"{x:,g}" for x in (self.low, self.high) if 0 < x < float("inf"))
        target = "≤ " * (self.low == 0 and target != "") + target
        if self.value is None:
            value = "not installed"
        else:
            value = f"{self.value:,.{0 if self.value >= 100 else 2}f}" + " MISSED" * self.missed
        return f"| {self.job} | {self.against} | {value} | {target} | {self.detail} |"


def best_times(*jobs: Callable[[], object], rounds: int = 7) -> list[float]:
    """The least time of each job. They take turns, so that drift in the machine hits all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def speedup(job: str, against: str, theirs: float | None, ours: float, target: float) -> Ratio:
    if theirs is None:
        return Ratio(job, against, None, target)
    return Ratio(
        job, against, theirs / ours, target, detail=f"{_time(ours)} against {_time(theirs)}"
    )


def slowdown(job: str, against: str, theirs: float, ours: float, target: float) -> Ratio:
    detail = f"{_time(ours)} against {_time(theirs)}"
    return Ratio(f"{job}, time", against, ours / theirs, high=target, detail=detail)


def _time(seconds: float) -> str:
    unit, size = next(
        (u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6), ("ns", 0)) if seconds >= s
    )
    return f"{seconds / (size or 1e-9):.3g} {unit}"


def peer(name: str) -> ModuleType | None:
    return importlib.import_module(name) if importlib.util.find_spec(name.split(".")[0]) else None


def peak_memory(setup: str, job: str) -> tuple[float, float]:
    """Peak resident bytes of a new process after `setup`, and after `job` too. Linux only."""
    peak = "print([l.split()[1] for l in open('/proc/self/status') if 'VmHWM' in l][0])"
    script = "\n".join([setup, peak, job, peak])
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    before, *_, after = run.stdout.split()
    return 1024 * float(before), 1024 * float(after)
