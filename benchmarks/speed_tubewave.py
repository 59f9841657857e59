"""The 91 x 360 misfit map of three shots."""

from collections.abc import Callable, Iterator

import numpy as np

import anisotropy as an
from anisotropy.tubewave._forward import WATER, rays_of
from harness import Array, Ratio, best_times, speedup

SURVEY, HOST = (
    an.tubewave.Survey([500, 400, 600], [210, 110, 330]),
    an.Medium.isotropic(5970, 2880, 2656),
)
PLACE = {"survey": SURVEY, "depth": 300, "host": HOST}
RAYS = rays_of(SURVEY, 300, HOST, WATER, "physical")
DIP, DIRECTION = np.radians(np.arange(91))[:, None], np.radians(np.arange(360))


def numpy_map(ratios: Array) -> Array:
    total = np.zeros((91, 360))
    for ratio, angle, azimuth, factor in zip(ratios, *RAYS, strict=True):
        terms = np.stack([np.cos(DIRECTION - azimuth), np.ones(360)])
        top = (
            factor * np.hstack([np.cos(angle) * np.sin(DIP), -np.sin(angle) * np.cos(DIP)]) @ terms
        )
        top /= np.hstack([np.sin(angle) * np.sin(DIP), np.cos(angle) * np.cos(DIP)]) @ terms
        np.arctan(np.abs(top, out=top), out=top)
        top -= np.arctan(abs(ratio))
        total += np.square(top, out=top)
    return total


def _levels_ratio() -> Ratio:
    """One shot and one fracture, over the same stretch of hole."""
    survey, times = an.tubewave.Survey(400, 110), np.arange(900) / 2000

    def job(count: int) -> Callable[[], object]:
        depths = np.linspace(150, 450, count)[:, None]
        paths, apart = np.hypot(400, depths), np.abs(depths - 240) / 1415
        arrivals = [paths / 5970, paths / 2880, apart + 466.5 / 5970, apart + 466.5 / 2880]
        phases = np.pi * 130 * (times - 0.012 - np.array(arrivals))
        traces = np.random.default_rng(0).normal(
            ((1 - 2 * phases**2) * np.exp(-(phases**2))).sum(axis=0), 0.03
        )

        def run() -> None:
            field = {"survey": survey, "host": PLACE["host"]}
            sections = [an.tubewave.prepare(traces, depths[:, 0], 2000, band=(80, 200))]
            found = an.tubewave.find_fractures(sections, **field)
            np.testing.assert_allclose(found.depths, [240], atol=0.5)
            an.tubewave.measure_ratios(sections, found.depths, **field)

        return run

    few, many = best_times(job(100), job(1000), rounds=3)
    return Ratio("Sections of ten times the levels", "Time", many / few, high=11)


def ratios() -> Iterator[Ratio]:
    draws = an.tubewave.ratio(180, 45, **PLACE) * np.random.default_rng(0).normal(1, 0.1, (1000, 3))
    # An upright fracture that holds the ray has the ratio 0/0, so the last row is left out.
    np.testing.assert_allclose(
        an.tubewave.misfit(draws[0], **PLACE)[:90], numpy_map(draws[0])[:90], atol=1e-9
    )
    one, many, theirs = best_times(
        lambda: [an.tubewave.misfit(each, **PLACE)[0, 0] for each in draws[:50]],
        lambda: an.tubewave.best_nodes(draws, **PLACE),
        lambda: [numpy_map(each)[0, 0] for each in draws[:50]],
        rounds=15,
    )
    yield speedup("Tube-wave map", "NumPy", theirs / 50, one / 50, 3)
    yield speedup("Best nodes of 1,000 draws", "NumPy", theirs / 50, many / 1000, 20)
    yield _levels_ratio()
