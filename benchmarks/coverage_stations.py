"""How often a station's stated region holds the truth, on synthetic archives of core phases.

python benchmarks/coverage_stations.py [STATIONS]
"""

import sys
import warnings
from typing import Any

import numpy as np
import pandas as pd

import anisotropy as an
from teleseisms import Layer, unscreened

REGION = 2.5


def ground(rng: np.random.Generator, count: int) -> list[Layer]:
    fast = rng.uniform(-90, 90)
    if count == 1:
        return [(fast, rng.uniform(0.8, 1.8))]
    upper = fast + rng.choice([-1, 1]) * rng.uniform(40, 60)
    return [(fast, rng.uniform(1, 1.4)), (upper, rng.uniform(0.7, 1.1))]


def back_azimuths(rng: np.random.Generator, cover: str) -> Any:
    if cover == "36 from two directions":
        return rng.uniform(0, 360) + rng.choice([0, 60], 36) + rng.normal(0, 5, 36)
    return rng.uniform(0, 360, int(cover.split()[0]))


def trial(rng: np.random.Generator, count: int, cover: str) -> dict[str, float]:
    layers, turn = ground(rng, count), rng.uniform(-80, 80)
    stream, picks = unscreened(rng, back_azimuths(rng, cover), layers, turn)
    report = an.jobs.split(stream, picks=picks, stack=True, two_layers=True)
    found = report.tables["station_summary"].iloc[0]
    names = ["stack"] if count == 1 else ["lower", "upper"]
    errors = np.array([found[[f"{n}_fast_error_deg", f"{n}_delay_error_s"]] for n in names], float)
    misses = np.array([found[[f"{n}_fast_deg", f"{n}_delay_s"]] for n in names], float) - layers
    misses[:, 0] = an.geometry.wrap_axial(misses[:, 0])
    miss = abs(an.geometry.wrap_axial(found["misalignment_deg"] - turn))
    return {
        "holds": not (np.abs(misses) > REGION * errors).any(),
        "fast error": errors[:, 0].max(),
        "delay error": errors[:, 1].max(),
        "second layer": found["layers_p_value"] < 0.01,
        "resolved": found["layers_ambiguous"] is np.False_ or found["layers_ambiguous"] is False,
        "turn within 3": miss <= 3,
    }


def main(stations: int) -> None:
    warnings.simplefilter("ignore", an.AnisotropyWarning)
    rng = np.random.default_rng(0)
    for count in 1, 2:
        for cover in "36 all round", "36 from two directions", "12 all round":
            trials = pd.DataFrame([trial(rng, count, cover) for _ in range(stations)]).astype(float)
            values = trials.mean().to_dict() | trials.filter(like="error").median().to_dict()
            print(f"{count}, {cover}:", ", ".join(f"{k} {v:.3g}" for k, v in values.items()))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
