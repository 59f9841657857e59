"""Plane waves in a tilted medium, and the fabric of 100,000 synthetic spheres."""

from collections.abc import Iterator

import numpy as np

import anisotropy as an
from anisotropy.medium._tensors import VOIGT, full, strain
from harness import Array, Ratio, best_times, speedup

COUNT = 100_000


def numpy_waves(medium: an.Medium, directions: Array) -> tuple[Array, Array, Array]:
    n = directions / np.linalg.norm(directions, axis=1)[:, None]
    half = (n @ full(medium.stiffness / medium.density).reshape(27, 3).T).reshape(-1, 3, 3, 3)
    squares, vectors = np.linalg.eigh(np.einsum("nijk,nj->nik", half, n))
    speed, motion = np.sqrt(squares[:, ::-1]), vectors.swapaxes(1, 2)[:, ::-1]
    stress = (motion @ half.reshape(-1, 3, 9)).reshape(-1, 3, 3, 3)
    return speed, motion, np.einsum("nwjk,nwk->nwj", stress, motion) / speed[..., None]


def numpy_fabric(directions: Array, velocities: Array) -> tuple[Array, ...]:
    design = strain(directions, directions)
    tensors = velocities @ np.linalg.pinv(design).T
    values, axes = np.linalg.eigh(tensors[:, VOIGT])
    left = tensors @ design.T
    left -= velocities
    return values[:, ::-1], axes, np.abs(left, out=left).mean(axis=1)


def ratios() -> Iterator[Ratio]:
    rng = np.random.default_rng(0)
    medium = an.Medium.from_thomsen(3400, 1800, 2500, epsilon=0.2, gamma=0.1, axis=(1, 2, 3))
    directions = rng.normal(size=(COUNT, 3))
    np.testing.assert_allclose(
        medium.waves(directions).group_velocity[:, 0],
        numpy_waves(medium, directions)[2][:, 0],
        atol=1e-7,
    )
    ours, theirs = best_times(
        lambda: medium.waves(directions), lambda: numpy_waves(medium, directions)
    )
    yield speedup("Plane waves", "NumPy", theirs / COUNT, ours / COUNT, 10)

    sphere = an.fabric.sphere_directions()
    velocities = sphere**2 @ [3300, 3100, 2800] + rng.normal(0, 30, (COUNT, 132))
    np.testing.assert_allclose(
        an.fabric.fit(sphere, velocities).values, numpy_fabric(sphere, velocities)[0]
    )
    ours, theirs = best_times(
        lambda: an.fabric.fit(sphere, velocities), lambda: numpy_fabric(sphere, velocities)
    )
    yield speedup("Fabric", "NumPy", theirs / COUNT, ours / COUNT, 6)
