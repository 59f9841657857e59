"""The 240 two-point times of the Oroville survey, and first arrivals in a gradient."""

import dataclasses
import functools
import math
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp

import anisotropy as an
from anisotropy.examples._oroville import RECEIVERS, SOURCES, zone
from harness import Array, Ratio, best_times, peer, speedup

PEAK, WIDTH, DURATION = 0.05, 30, 0.06
SIDE, SPEED, GRADIENT = 160, 1500, 8
PATIENCE = 2.0  # seconds
ZONE = zone(an.rays.Gaussian(PEAK, WIDTH))
HOST, CHANGE = ZONE._model.series[:2, :4].tolist()


def scipy_ray(start: float, slowness: Array) -> Array:
    """One P ray in the fault's own frame, in plain floats, which beat NumPy at this size."""

    def slope(_: float, state: Array) -> list[float]:
        _, z, p, q = state.tolist()
        density = PEAK * math.exp(-((z / WIDTH) ** 2))
        a11, a33, a13, a44 = (a + density * b for a, b in zip(HOST, CHANGE, strict=True))
        d11, d33, d13, d44 = (-2 * z / WIDTH**2 * density * b for b in CHANGE)
        xx, zz, xz = (
            a11 * p * p + a44 * q * q - 1,
            a44 * p * p + a33 * q * q - 1,
            (a13 + a44) * p * q,
        )
        gx, gz, gxz = zz / (xx + zz), xx / (xx + zz), -xz / (xx + zz)
        force = (
            (d11 * p * p + d44 * q * q) * gx
            + (d44 * p * p + d33 * q * q) * gz
            + 2 * (d13 + d44) * p * q * gxz
        )
        return [
            p * (a11 * gx + a44 * gz) + (a13 + a44) * q * gxz,
            q * (a44 * gx + a33 * gz) + (a13 + a44) * p * gxz,
            0,
            -force / 2,
        ]

    return solve_ivp(
        slope, (0, DURATION), [0, start, *slowness], rtol=1e-8, atol=[1e-6, 1e-6, 1e-13, 1e-13]
    ).y[:, -1]


def _grid_ratio() -> Ratio:
    tilt, stretch, nodes = 30, 1.2, np.arange(0, 321, 5.0)
    options = {
        "epsilon": (stretch**2 - 1) / 2,
        "delta": (stretch**2 - 1) / 2,
        "axis": an.geometry.line(0, 90 - tilt),
    }
    grid = an.rays.Grid(np.full((65, 65), 4000), 2000, origin=(0, 0, 0), spacing=5, **options)
    apart = RECEIVERS - SOURCES[:, None]
    along = apart @ options["axis"]
    exact = np.sqrt(along**2 + ((apart**2).sum(axis=-1) - along**2) / stretch**2) / 4000
    np.testing.assert_allclose(
        an.rays.travel_times(grid, SOURCES, RECEIVERS).time, exact, atol=1e-6
    )
    (ours,), theirs = best_times(lambda: an.rays.travel_times(grid, SOURCES, RECEIVERS)), None
    if ttcrpy := peer("ttcrpy.rgrid"):
        other = ttcrpy.Grid2d(
            nodes,
            nodes,
            cell_slowness=True,
            method="SPM",
            aniso="tilted_elliptical",
            nsnx=10,
            nsnz=10,
        )
        other.set_slowness(np.full((64, 64), 1 / 4000 / stretch))
        other.set_xi(np.full((64, 64), stretch))
        other.set_tilt_angle(np.full((64, 64), -np.radians(tilt)))
        ends = np.tile(RECEIVERS[:, ::2], (20, 1)), np.repeat(SOURCES[:, ::2], 12, axis=0)
        np.testing.assert_allclose(other.raytrace(*ends), exact.ravel(), atol=2e-4)
        (theirs,) = best_times(lambda: other.raytrace(*ends), rounds=2)
    return speedup("240 rays in a tilted grid", "ttcrpy", theirs, ours, 100)


def _peer_settings(dimensions: int) -> Iterator[tuple[list[int], dict[str, Any]]]:
    """For each method, the nodes a side that are tried in turn, and its options."""
    for count in (8, 10, 12, 14, 16, 20) if dimensions == 2 else (12, 16):
        secondary = dict.fromkeys(["nsnx", "nsnz", "nsny"][:dimensions], count)
        yield [5, 7, 9, 11, 13, 17, 21], {"method": "SPM", **secondary}
    yield [21, 41, 61, 81], {"method": "FSM", "weno": True}


def _cheapest_peer(ttcrpy: Any, ends: list[Array], exact: Array) -> tuple[float, str]:
    """Its least time within 0.1%, on a grid of any size. Past `PATIENCE`, that is a lower bound."""
    dimensions, best, setting = ends[0].shape[1], PATIENCE, "no setting is within 0.1% in this time"
    for sizes, options in _peer_settings(dimensions):
        for size in sizes:
            nodes = np.linspace(0, SIDE, size)
            kind = ttcrpy.Grid2d if dimensions == 2 else ttcrpy.Grid3d
            other = kind(*[nodes] * dimensions, cell_slowness=False, tt_from_rp=False, **options)
            other.set_slowness(np.tile(1 / (SPEED + GRADIENT * nodes), size ** (dimensions - 1)))
            start = time.perf_counter()
            off = np.abs(other.raytrace(*ends) / exact - 1).max()
            taken = time.perf_counter() - start
            if off < 1e-3 and taken < 2 * best:
                (taken,) = best_times(functools.partial(other.raytrace, *ends), rounds=3)
                best, setting = min((best, setting), (taken, f"{size} nodes a side, {options}"))
            if off < 1e-3 or taken > best:
                break
    return best, setting


def _first_arrival_ratio(dimensions: int) -> Ratio:
    """Four sources with 40 receivers each, where rays are circles."""
    across = dimensions == 3
    sources = np.linspace([13, 37 * across, 11], [13, 37 * across, 101], 4)
    receivers = np.linspace([147, 20 * across, 7], [147, 140 * across, 113], 40)
    start, end = np.repeat(sources, 40, axis=0), np.tile(receivers, (4, 1))
    product = (SPEED + GRADIENT * start[:, 2]) * (SPEED + GRADIENT * end[:, 2])
    exact = (
        np.arccosh(1 + GRADIENT**2 * ((end - start) ** 2).sum(axis=1) / (2 * product)) / GRADIENT
    )
    speeds = np.broadcast_to(SPEED + GRADIENT * np.linspace(0, SIDE, 41), (41,) * dimensions)
    grid = an.rays.Grid(speeds, speeds / 2, origin=(0, 0, 0), spacing=SIDE / 40)
    job = functools.partial(an.rays.first_arrivals, grid, sources, receivers)
    np.testing.assert_allclose(job().time.ravel(), exact, rtol=1e-4)
    theirs, setting = None, ""
    if ttcrpy := peer("ttcrpy.rgrid"):
        kept = [0, 1, 2] if across else [0, 2]
        theirs, setting = _cheapest_peer(ttcrpy, [start[:, kept], end[:, kept]], exact)
    (ours,) = best_times(job, rounds=15)
    ratio = speedup(f"160 first arrivals in {dimensions}-D", "ttcrpy", theirs, ours, 5)
    return dataclasses.replace(ratio, detail=f"{ratio.detail}; {setting}")


def ratios() -> Iterator[Ratio]:
    shot = an.rays.fan(ZONE, SOURCES[8], an.geometry.line(180, 72), duration=DURATION)
    across = shot.slowness[0] @ ZONE.normal
    ray = (
        float(ZONE.distance(SOURCES[8])),
        np.array([np.sqrt(shot.slowness[0] @ shot.slowness[0] - across**2), across]),
    )
    np.testing.assert_allclose(scipy_ray(*ray)[1], ZONE.distance(shot.position[-1]), atol=0.01)
    ours, theirs = best_times(
        lambda: an.rays.travel_times(ZONE, SOURCES, RECEIVERS), lambda: scipy_ray(*ray), rounds=15
    )
    yield speedup("240 P rays in a fault zone", "three SciPy rays", 3 * theirs, ours, 1)
    yield _grid_ratio()
    yield from map(_first_arrival_ratio, (2, 3))
