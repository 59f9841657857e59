"""A station's joint fit, and the table of predicted times."""

from collections.abc import Iterator

import numpy as np
from obspy.taup import TauPyModel

import anisotropy as an
from anisotropy.catalog._earth import first_arrival
from harness import Ratio, best_times, slowdown
from teleseisms import unscreened

PHASES = ["SKS", "S", "ScS", "Sdiff"]


def ratios() -> Iterator[Ratio]:
    rng = np.random.default_rng(0)
    stream, picks = unscreened(rng, 10.0 * np.arange(36), [(20, 1.2), (70, 0.9)])

    def job() -> None:
        report = an.jobs.split(stream, picks=picks, stack=True, two_layers=True)
        assert abs(report.tables["station_summary"]["upper_fast_deg"][0] - 70) < 15

    (seconds,) = best_times(job, rounds=3)
    yield Ratio("36 core phases to rows and two layers", "s for the station", seconds, high=1)
    earth, distances = TauPyModel("iasp91"), rng.uniform(95, 115, 20)
    expected = earth.get_travel_times(200, distances[0], ["SKS"])[0].time
    assert abs(first_arrival(["SKS"], 2e5, distances[0]).time - expected) < 0.05
    theirs, ours = best_times(
        lambda: [earth.get_travel_times(200, each, PHASES) for each in distances],
        lambda: [first_arrival([name], 2e5, each) for each in distances for name in PHASES],
    )
    yield slowdown(
        "Four predicted times for a further station", "TauP", theirs / 20, ours / 20, 0.5
    )
