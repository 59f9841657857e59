"""Synthetic trials of the tube-wave method: its confidence regions, and its whole chain.

python benchmarks/coverage_tubewave.py [REGION_TRIALS SECTION_TRIALS]
"""

import sys
from pathlib import Path

import numpy as np

from anisotropy import geometry, tubewave
from anisotropy.geometry._poles import angle_between

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from tubewave.sections import HOST, SURVEY, sections

RNG = np.random.default_rng(0)


def random_plane() -> tuple[float, float]:
    return RNG.uniform(0, 360), np.degrees(np.arccos(RNG.uniform()))


def regions(count: int) -> None:
    place = {
        "survey": tubewave.Survey([500, 400, 600], [210, 110, 330]),
        "depth": 300,
        "host": HOST,
    }
    for error in 0.03, 0.1:
        held = []
        for _ in range(count):
            ratios = tubewave.ratio(*(plane := random_plane()), **place) * RNG.normal(1, error, 3)
            held.append(
                tubewave.invert(ratios, errors=error * abs(ratios), **place).contains(*plane)
            )
        print(
            f"Errors of {error:.0%}: the 95% region holds the truth in {np.mean(held):.1%} of "
            f"{count}",
            flush=True,
        )


def chain(strength: float, count: int) -> None:
    """Three fractures, five shots, and noise of a tenth of P in every sample."""
    found_all, close = 0, {"joint": [], "rms": []}
    for seed in range(count):
        fractures = [(depth + RNG.uniform(-8, 8), *random_plane()) for depth in (235, 290, 370)]
        shots, place = sections(fractures, strength, seed), {"survey": SURVEY, "host": HOST}
        sources = tubewave.find_fractures(shots, **place)
        if (
            len(sources.depths) != 3
            or np.abs(sources.depths - np.array(fractures)[:, 0]).max() > 3.048
        ):
            continue
        found_all += 1
        for method, hits in close.items():
            measured = tubewave.measure_ratios(
                shots, sources.depths, tube_velocity=sources.tube_velocity, method=method, **place
            )
            for index, (_, *plane) in enumerate(fractures):
                found = tubewave.invert(
                    measured.ratio[index],
                    errors=measured.error[index],
                    depth=sources.depths[index],
                    **place,
                )
                poles = np.array([geometry.pole(s.dip_direction, s.dip) for s in found.solutions])
                hits.append(angle_between(poles, geometry.pole(*plane)).min() < 5)
    shares = ", ".join(f"{method} {sum(hits)} of {len(hits)}" for method, hits in close.items())
    print(
        f"Tube waves {strength}x: just the true depths in {found_all} of {count}; within 5°: "
        f"{shares}",
        flush=True,
    )


if __name__ == "__main__":
    region_trials, section_trials = map(int, sys.argv[1:] or (600, 15))
    regions(region_trials)
    for each in 3, 10:
        chain(each, section_trials)
