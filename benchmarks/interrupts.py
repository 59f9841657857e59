"""Sends Ctrl-C into each long kernel, and prints the seconds that it took to stop.

The one argument is the number of threads.
"""

import _thread
import functools
import signal
import sys
import threading
import time
from collections.abc import Callable

import numpy as np

import anisotropy as an
from anisotropy import _core

noise = np.random.default_rng(0).normal(size=(4, 1_020_000))


def many(count: int, *shape: int) -> np.ndarray:
    return np.broadcast_to(noise.ravel()[: np.prod(shape)].reshape(shape), (count, *shape))


long = np.broadcast_to(noise[:, None], (4, 999, 1_020_000))
host, rock = an.Medium.isotropic(5e3, 3e3, 2e3), an.Medium.from_thomsen(5e3, 3e3, 2e3, gamma=0.1)
zone = an.rays.FaultZone(
    host, normal=(0, 0, 1), origin=(0, 0, 0), crack_density=an.rays.Gaussian(0.05, 30)
)
points, survey = 50 * noise[:3, :3000].T, an.tubewave.Survey(np.arange(100.0, 1100), 9)
search = {"sampling_rate": 1, "max_delay": 2e4, "workers": int(sys.argv[1])}
workers = {"workers": search["workers"]}
jobs = {
    "splitting_measure": lambda: an.splitting.measure(*long[:2], window=(0, 1e6), **search),
    "splitting_surfaces": lambda: an.splitting.surfaces(
        *long[:2], window=(0, 1e6), angle_step=90, **search
    ),
    "splitting_auto": lambda: an.splitting.measure_auto(
        *many(10**5, 2, 10**6).swapaxes(0, 1), 5000, pick=100, **workers
    ),
    "splitting_windows": lambda: an.splitting.measure_windows(
        *long[:2], starts=[0, 9], ends=[1e6], **search
    ),
    "alford_rotate": lambda: an.alford.rotate_windows(*long, centres=[5e5], length=1e6, **search),
    "least_squares": lambda: an.fabric.fit(noise[:3, :99_999].T, many(10**6, 99_999), **workers),
    "ray_two_point": lambda: an.rays.travel_times(
        zone, points[:300], points[:300], fan_density=8, tolerance=1e-13, **workers
    ),
    "ray_paths": lambda: an.rays.fan(
        zone,
        [0, 0, 0],
        noise[:3].T * [1, 1, 0.1],
        duration=1,
        samples=2,
        tolerance=1e-13,
        **workers,
    ),
    "tubewave_misfit": lambda: an.tubewave.best_nodes(
        many(5000, 1000), survey=survey, depth=300, host=host, **workers
    ),
    "semblance": lambda: an.borehole.semblance(
        np.broadcast_to(noise[0, :65_536], (9, 300, 65_536)),
        1e5,
        spacing=0.1,
        slownesses=np.linspace(0, 1e-3, 9999),
        length=0.1,
        **workers,
    ),
    "reflection_scatter": lambda: an.reflection.coefficients(
        host, rock, np.linspace(0, 80, 2 * 10**6), 9, **workers
    ),
}
sent = [0.0]
# A shell starts its background jobs with Ctrl-C ignored.
signal.signal(signal.SIGINT, signal.default_int_handler)


def interrupted(kernel: Callable[..., object], *arguments: object) -> object:
    threading.Timer(0.1, _thread.interrupt_main).start()
    sent[0] = time.perf_counter() + 0.1
    return kernel(*arguments)


for name, job in jobs.items():
    setattr(_core, name, functools.partial(interrupted, getattr(_core, name)))
    try:
        job()
    except KeyboardInterrupt:
        print(name, time.perf_counter() - sent[0], flush=True)
