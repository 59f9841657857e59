"""How often the truth lies within two stated errors, in synthetic trials.

A 20 Hz Ricker pulse at 2 kHz; any fast direction; delays of 6-14 ms between samples, searched to
25 ms; a polarisation 25-65 degrees from the fast direction. The noise has the pulse's spectrum,
or is white.
"""

import numpy as np

import anisotropy as an

TRIALS, RATE = 4000, 2000


def coverage(peak: int, window: float | None, white: bool) -> str:
    rng = np.random.default_rng(peak)
    fast, delay = rng.uniform(-90, 90, TRIALS), rng.uniform(0.006, 0.014, TRIALS)
    polarization = fast + rng.uniform(25, 65, TRIALS) * rng.choice([-1, 1], TRIALS)
    shaped = 0 if white else 1 / peak
    record = an.splitting.synthetic(
        fast, delay, polarization, sampling_rate=RATE, frequency=20, noise=shaped, rng=rng
    )
    north, east = record + white * rng.normal(0, 1 / peak, np.shape(record))
    options = {"max_delay": 0.025, "workers": -1}
    if window is None:
        starts, ends = np.linspace(0.4, 0.45, 10), np.linspace(0.56, 0.66, 10)
        result = an.splitting.measure_windows(
            north, east, RATE, starts=starts, ends=ends, **options
        )
    else:
        edges = 0.5 - window / 2, 0.5 + window / 2
        result = an.splitting.measure(north, east, RATE, window=edges, **options)
    off = np.abs([an.geometry.wrap_axial(result.fast - fast), result.delay - delay])
    errors = [result.fast_error, result.delay_error]
    usual = [result.f_test_fast_error, result.f_test_delay_error]
    held = [np.mean(off <= 2 * np.array(each), axis=1) for each in (errors, usual)]
    cells = [f"{peak}{', white' * white}", f"{window} s" if window else "chosen"]
    return "| " + " | ".join(cells + [f"{100 * share:.1f}" for share in np.ravel(held)]) + " |"


if __name__ == "__main__":
    print("| Peak/noise | Window | Fast, % | Delay, % | F-test fast, % | F-test delay, % |")
    print("|---|---|---|---|---|---|")
    for peak, white in (70, False), (25, False), (10, False), (5, False), (25, True):
        for window in 0.13, 0.7, None:
            print(coverage(peak, window, white), flush=True)
