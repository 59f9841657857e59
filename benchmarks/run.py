"""Runs the benchmarks, or those named, and prints ratios measured in this one run.

    python benchmarks/run.py [TOPIC ...]

Each checks its answers first. The exit status is 1 if a target is missed.
"""

import importlib
import os
import sys
from pathlib import Path


def main() -> int:
    # Every comparison is of one core with one core. Set before NumPy loads.
    for name in "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "NUMBA_NUM_THREADS":
        os.environ[name] = "1"
    known = sorted(path.stem[6:] for path in Path(__file__).parent.glob("speed_*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark {', '.join(unknown)}. The topics are {', '.join(known)}.")
    print("| Job | Against | Ratio | Target | Per item |\n|---|---|---|---|---|")
    missed = False
    for topic in sys.argv[1:] or known:
        for ratio in importlib.import_module(f"speed_{topic}").ratios():
            print(ratio, flush=True)
            missed |= ratio.missed
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
