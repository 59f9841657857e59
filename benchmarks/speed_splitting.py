"""Splitting: 1400 samples, 101 lags and 180 angles, by both methods, on synthetic records."""

import functools
from collections.abc import Iterator

import numpy as np

import anisotropy as an
from harness import Array, Ratio, best_times, peak_memory, peer, slowdown, speedup

RATE, LAGS, BEGIN, END = 2000, 101, 300, 1700
OPTIONS = {"window": (BEGIN / RATE, END / RATE), "max_delay": (LAGS - 1) / RATE}
STARTS, ENDS = np.arange(210, 400, 20), np.arange(1610, 1800, 20)
TWICE = np.radians(2 * np.arange(-90, 90))
BASIS = np.stack([np.ones(180), np.cos(TWICE), np.sin(TWICE)])


def records(count: int) -> tuple[Array, Array]:
    rng = np.random.default_rng(1)
    fast, delay = rng.uniform(-90, 90, count), rng.uniform(0.006, 0.014, count)
    polarization = fast + rng.uniform(25, 65, count)
    return an.splitting.synthetic(
        fast, delay, polarization, sampling_rate=RATE, frequency=20, noise=0.04, rng=rng
    )


def numpy_surfaces(north: Array, east: Array, begin: int, end: int) -> tuple[Array, Array]:
    """Both surfaces from lagged moments: the fastest form that we found in NumPy."""
    count = end - begin
    n, e = (x[begin : end + LAGS - 1] - x[begin:end].mean() for x in (north, east))
    running = np.zeros((5, len(n) + 1))
    np.cumsum([n, e, n * n, n * e, e * e], axis=1, out=running[:, 1:])
    sum_n, sum_e, nn, ne, ee = running[:, count:] - running[:, :LAGS]
    nn, ne, ee = nn - sum_n**2 / count, ne - sum_n * sum_e / count, ee - sum_e**2 / count
    (xnn, xne), (xen, xee) = ([np.correlate(b, a[:count]) for b in (n, e)] for a in (n, e))
    scale = 0.25 / (count - 1)  # halves of the covariances save a pass below
    fast = scale * np.array([nn[0] + ee[0], nn[0] - ee[0], 2 * ne[0]]) @ BASIS
    slow = scale * np.column_stack([nn + ee, ee - nn, -2 * ne]) @ BASIS
    cross = 2 * scale * np.column_stack([xne - xen, xne + xen, xee - xnn]) @ BASIS
    cross *= cross
    eigenvalue = slow - fast
    eigenvalue *= eigenvalue
    eigenvalue += cross
    np.subtract(slow, np.sqrt(eigenvalue, out=eigenvalue), out=eigenvalue)
    eigenvalue += fast
    slow *= 4 * fast
    cross /= slow
    return eigenvalue, np.sqrt(cross, out=cross)


@functools.cache
def swspy_seconds() -> float | None:
    """SWSPy's grid search alone, for one window. It shares nothing between windows."""
    swspy = peer("swspy")
    if swspy is None:
        return None
    (north,), (east,) = records(1)
    grids = np.zeros((2, 1, LAGS, 180))
    edges = np.array([BEGIN]), np.array([END])
    search = swspy.splitting.split._phi_dt_grid_search
    (seconds,) = best_times(lambda: search(north, east, *edges, LAGS, 180, 1, RATE, 1.0, *grids))
    return seconds


def ratios() -> Iterator[Ratio]:
    north, east = records(4000)
    ours = an.splitting.surfaces(north[0], east[0], RATE, **OPTIONS)
    theirs = numpy_surfaces(north[0], east[0], BEGIN, END)
    np.testing.assert_allclose([ours.eigenvalue, ours.correlation], theirs, atol=1e-10)

    def measure(count: int, workers: int = 1) -> object:
        return an.splitting.measure(north[:count], east[:count], RATE, workers=workers, **OPTIONS)

    def windows() -> object:
        options = {"starts": STARTS / RATE, "ends": ENDS / RATE, "max_delay": OPTIONS["max_delay"]}
        return an.splitting.measure_windows(north[:10], east[:10], RATE, **options)

    def baseline() -> object:
        return [numpy_surfaces(north[0], east[0], a, b)[0].argmin() for a in STARTS for b in ENDS]

    def singly() -> object:
        pairs = zip(north[:400], east[:400], strict=True)
        return [an.splitting.measure(*pair, RATE, **OPTIONS) for pair in pairs]

    small, single, many, numpy = best_times(
        lambda: measure(400), singly, windows, baseline, rounds=20
    )
    swspy = swspy_seconds()
    yield speedup("Splitting with errors", "NumPy's surfaces", numpy / 100, small / 400, 4)
    yield speedup("Splitting with errors", "SWSPy's grid", swspy, small / 400, 3500)
    yield slowdown("Splitting, one record", "its share of a batch", small / 400, single / 400, 2.5)
    yield speedup("100 windows, clustered", "NumPy's surfaces", numpy, many / 10, 35)
    yield speedup("100 windows, clustered", "SWSPy's grid", swspy and 100 * swspy, many / 10, 3000)

    tenth, one, two = best_times(
        lambda: [measure(400) for _ in range(10)], lambda: measure(4000), lambda: measure(4000, 2)
    )
    yield speedup("Splitting, two threads", "one", one / 4000, two / 4000, 1.7)
    yield Ratio("Splitting, time for 10x the batch", "1x", 10 * one / tenth, 8, 12)
    before, after = peak_memory(
        "import numpy as np, anisotropy as an; an.splitting\n"
        "x = np.random.default_rng(0).standard_normal((2, 20000, 2000), np.float32)",
        f"an.splitting.measure(*x, {RATE}, **{OPTIONS})",
    )
    yield Ratio("Splitting, memory added", "its float32 input", (after - before) / 320e6, high=0.05)
