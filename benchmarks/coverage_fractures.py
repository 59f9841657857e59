"""How often a joint fit's 95% regions hold the truth, and the error of the crack model itself.

All data are synthetic. Splitting has noise of 10° and 15%, and a tenth of outliers.

    python benchmarks/coverage_fractures.py [TRIALS]
"""

import sys
import warnings
from typing import Any

import numpy as np

import anisotropy as an
from anisotropy import fractures, geometry

HOST = an.Medium.isotropic(5200, 3000, 2650)
SURVEY = an.tubewave.Survey([250, 400, 350], [20, 150, 260])


def catalogue(rock: an.Medium, rng: np.random.Generator, count: int = 150) -> fractures.Splitting:
    """Rays at all azimuths, within 40° of the vertical."""
    plunges = np.degrees(np.arcsin(rng.uniform(np.cos(np.radians(40)), 1, count)))
    rays, length = geometry.line(rng.uniform(0, 360, count), plunges), rng.uniform(3e3, 6e3, count)
    seen, wild = rock.splitting(rays, length), rng.random(count) < 0.1
    fast = np.where(wild, rng.uniform(-90, 90, count), rng.normal(seen.fast, 10))
    skipped = rng.uniform(0, 3 * seen.delay.mean(), count)
    delay = np.where(wild, skipped, seen.delay * rng.normal(1, 0.15, count))
    return fractures.Splitting(
        rays, length, fast, delay, fast_error=10, delay_error=0.15 * seen.delay
    )


def others(plane: Any, rng: np.random.Generator) -> list[Any]:
    place = {"survey": SURVEY, "depth": 300, "host": HOST}
    ratios = an.tubewave.ratio(*plane, **place) * np.exp(rng.normal(0, 0.1, 3))
    core = an.cracks.kachanov(HOST, 0.1, normal=geometry.pole(*plane), random=0.3)
    directions = an.fabric.sphere_directions()
    return [
        fractures.TubeWaves(ratios, errors=0.1 * np.abs(ratios), **place),
        fractures.Core(directions, rng.normal(core.waves(directions).phase_velocity[:, 0], 60)),
    ]


def coverage(trials: int, joint: bool) -> None:
    rows = []
    for seed in range(trials):
        rng = np.random.default_rng(seed)
        plane, density = (rng.uniform(0, 360), rng.uniform(30, 90)), rng.uniform(0.04, 0.08)
        rock = an.cracks.kachanov(HOST, density, normal=geometry.pole(*plane))
        data = [catalogue(rock, rng, 40), *others(plane, rng)] if joint else catalogue(rock, rng)
        found = fractures.fit(data, host=HOST, force=True)
        low, high = found.solutions[0].sets[0].crack_density_range["splitting"]
        alarms = bool(found.conflicts), found.second_set
        rows.append([found.contains(*plane), low < density < high, *alarms])
    pole, interval, conflict, second = np.mean(rows, axis=0)
    print(
        f"{'40 rays, tube waves and a core' if joint else '150 rays'}: pole held in {pole:.1%}, "
        f"density in {interval:.1%}; false conflicts {conflict:.1%}, second sets {second:.1%}",
        flush=True,
    )


def model_error(trials: int, fill: str, dips: tuple[int, int]) -> None:
    """Kachanov's cracks, fitted with Hudson's."""
    angles, shares = [], []
    for seed in range(trials):
        rng = np.random.default_rng(seed)
        normal = geometry.pole(rng.uniform(0, 360), rng.uniform(*dips))
        density, poisson = rng.uniform(0.04, 0.08), rng.uniform(0.25, 0.3)
        host = an.Medium.isotropic(3000 * np.sqrt((1 - poisson) / (0.5 - poisson)), 3000, 2650)
        data = catalogue(an.cracks.kachanov(host, density, normal=normal, fill=fill), rng)
        found = fractures.fit(data, host=host, model="hudson", fill=fill).solutions[0].sets[0]
        cosine = geometry.pole(found.dip_direction, found.dip) @ normal
        angles.append(np.degrees(np.arccos(min(abs(cosine), 1))))
        shares.append(found.crack_density["splitting"] / density)
    print(
        f"Hudson's model, {fill}, dips {dips[0]}-{dips[1]}: pole within {max(angles):.1f}°, "
        f"density {min(shares):.2f} to {max(shares):.2f} of the truth",
        flush=True,
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    count = int(sys.argv[1]) if sys.argv[1:] else 400
    for each in "dry", "wet":
        for span in (60, 90), (45, 60), (20, 45):
            model_error(max(count // 16, 1), each, span)
    coverage(count, joint=False)
    coverage(count, joint=True)
