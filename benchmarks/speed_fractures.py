"""A whole fit of a splitting catalogue, and the same search with its plane waves from NumPy."""

from collections.abc import Iterator
from typing import Any
from unittest import mock

import numpy as np

import anisotropy as an
from anisotropy.fractures import _shear
from coverage_fractures import HOST, catalogue
from harness import Array, Ratio, best_times, speedup

VOIGT = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])


def numpy_waves(moduli: Array, directions: Array, **_: Any) -> dict[str, Array]:
    """Every Christoffel matrix by one matrix product, and then LAPACK."""
    tensors = moduli[:, VOIGT[:, :, None, None], VOIGT].transpose(0, 2, 4, 1, 3).reshape(-1, 9, 9)
    pairs = (directions[0, :, :, None] * directions[0, :, None]).reshape(-1, 9)
    values, vectors = np.linalg.eigh((pairs @ tensors).reshape(len(moduli), -1, 3, 3))
    with np.errstate(invalid="ignore"):
        speeds = np.sqrt(values[..., ::-1])
    return {"phase_velocity": speeds, "polarization": vectors[..., ::-1].swapaxes(-1, -2)}


def ours(data: an.fractures.Splitting) -> list[float]:
    cracks = an.fractures.fit(data, host=HOST).solutions[0].sets[0]
    return [cracks.dip_direction, cracks.dip, 1000 * cracks.crack_density["splitting"]]


def theirs(data: an.fractures.Splitting) -> list[float]:
    with mock.patch.object(_shear, "plane_waves", numpy_waves):
        return ours(data)


def ratios() -> Iterator[Ratio]:
    rock = an.cracks.kachanov(HOST, 0.05, normal=an.geometry.pole(130, 65))
    few, many = (catalogue(rock, np.random.default_rng(0), count) for count in (1000, 10_000))
    np.testing.assert_allclose([ours(few), ours(many)], [[130, 65, 50]] * 2, atol=1.5)
    np.testing.assert_allclose(theirs(few), ours(few), atol=0.02)
    small, large, rival = best_times(
        lambda: ours(few), lambda: ours(many), lambda: theirs(few), rounds=3
    )
    yield speedup("Fracture fit of 1,000 splittings", "NumPy", rival, small, 5)
    yield Ratio("Fracture fit of ten times as many", "Time", large / small, high=12)
