"""How often a fitted parameter lies within two errors of the truth, on synthetic Oroville picks.

Picks have 0.5 ms of noise. The profile's parameters and the host's two moduli start 30% off.

    python benchmarks/coverage_rays.py [TRIALS]
"""

import contextlib
import dataclasses
import sys
import warnings

import numpy as np

import anisotropy as an
from anisotropy.examples._oroville import RECEIVERS, SOURCES, zone
from anisotropy.rays._zone_parameters import values_of

WAVES = np.array(["P", "SV", "SH"])[:, None, None]
PROFILES = [
    an.rays.Gaussian(0.05, 30),
    an.rays.Composite(
        0.05, 25, hanging_edge=15, foot_edge=20, hanging_gradient=4e-4, foot_gradient=8e-4
    ),
]


def poor_start(
    profile: an.rays.Gaussian | an.rays.Composite, rng: np.random.Generator
) -> an.rays.FaultZone:
    names = [name for name in vars(profile) if name not in ("background", "rounding")]
    while True:
        off = {name: getattr(profile, name) * rng.choice([0.7, 1.3]) for name in names}
        with contextlib.suppress(ValueError):  # that host cannot bear that many cracks
            model = zone(dataclasses.replace(profile, **off), *np.sqrt(rng.choice([0.7, 1.3], 2)))
            an.rays.travel_times(model, SOURCES[0], RECEIVERS[0])
            return model


def trials(profile: an.rays.Gaussian | an.rays.Composite, count: int) -> None:
    truth = zone(profile)
    exact = np.array(
        [an.rays.travel_times(truth, SOURCES, RECEIVERS, wave=w).time for w in WAVES.flat]
    )
    held, resolved, rms = [], [], []
    for seed in range(count):
        rng = np.random.default_rng(seed)
        picks, model = exact + rng.normal(0, 5e-4, exact.shape), poor_start(profile, rng)
        fit = an.rays.invert(model, SOURCES[:, None], RECEIVERS, picks, wave=WAVES, errors=5e-4)
        held.append(
            np.abs(fit.values - [values_of(truth)[name] for name in fit.names]) < 2 * fit.errors
        )
        resolved.append([name not in fit.unresolved for name in fit.names])
        rms.append(fit.rms)
    print(
        f"{type(profile).__name__}: {np.mean(np.array(rms) < 5.5e-4):.1%} of {count} fits reach "
        "the noise"
    )
    for name, inside, known in zip(
        fit.names, np.transpose(held), np.transpose(resolved), strict=True
    ):
        print(
            f"  {name}: resolved in {known.sum()}, held in "
            f"{inside[known].sum() / max(known.sum(), 1):.1%} of those and {inside.mean():.1%} "
            "of all",
            flush=True,
        )


def shale_trials(count: int) -> None:
    """Between two wells, with 0.2 ms of noise whose size the fit is not told."""
    well = np.outer(np.linspace(0, 200, 13), [0, 0, 1])
    ends = well[:, None], well + np.array([80, 0, 5])
    shale = an.Medium.from_thomsen(3000, 1500, 2400, epsilon=0.2, delta=0.1)
    exact = an.rays.travel_times(shale, *ends, paired=True).time
    start = an.Medium.isotropic(3400, 1500, 2400)
    fits = [
        an.rays.invert(start, *ends, np.random.default_rng(seed).normal(exact, 2e-4))
        for seed in range(count)
    ]
    held = np.mean([np.abs(fit.values - [3000, 0.2, 0.1]) < 2 * fit.errors for fit in fits], axis=0)
    poor = np.mean([fit.status != "ok" for fit in fits])
    print(f"Shale: vp, epsilon and delta are held in {held} of {count}; {poor:.1%} are called poor")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    count = int(sys.argv[1]) if sys.argv[1:] else 200
    shale_trials(5 * count)
    for each in PROFILES:
        trials(each, count)
