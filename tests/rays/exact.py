"""The Oroville survey, and travel times found without tracing a ray."""

import itertools

import numpy as np
from scipy.optimize import brentq

import anisotropy as an
from rocks import oroville

SOURCES = np.outer(np.linspace(60, 230, 20), [1, 0, 0])
RECEIVERS = np.outer(np.linspace(90, 305, 12), [0, 0, 1])
NORMAL, ORIGIN = an.geometry.pole(180, 60), np.array([0, 0, 305.0])
NODES, WEIGHTS = np.polynomial.legendre.leggauss(160)


def zone(profile, **options):
    return an.rays.FaultZone(
        oroville(), **{"normal": NORMAL, "origin": ORIGIN, "crack_density": profile} | options
    )


def moduli(density):
    """Hudson's dry first order in the Oroville host: A11, A33, A13, A44, A66."""
    lame, mu = 68.7e9, 11e9
    m = lame + 2 * mu
    u3, u1 = 4 / 3 * m / (lame + mu) * density / mu, 16 / 3 * m / (3 * lame + 4 * mu) * density
    return (
        np.array(
            [m - lame**2 * u3, m - m * m * u3, lame - lame * m * u3, mu - mu * u1, mu + 0 * u1]
        )
        / 2500
    )


def squared_across(p, density, wave):
    a11, a33, a13, a44, a66 = moduli(density)
    if wave == "SH":
        return (1 - a66 * p * p) / a44
    b = a33 * (a11 * p * p - 1) + a44 * (a44 * p * p - 1) - (a13 + a44) ** 2 * p * p
    root = np.sqrt(b * b - 4 * a33 * a44 * (a11 * p * p - 1) * (a44 * p * p - 1) + 0j)
    return (-b + (root if wave == "SV" else -root)) / (2 * a33 * a44)


def quadrature(profile, wave, source, receiver, slowness, turns):
    """The time of the ray near a given one, by integrals at constant slowness along the fault."""
    start, end = (np.array([source, receiver]) - ORIGIN) @ NORMAL
    along, guess = np.linalg.norm(np.cross([receiver - source, slowness], NORMAL), axis=1)

    def integrals(p):
        stops, side = [start], np.sign(slowness @ NORMAL)
        for _ in range(int(turns)):
            stops.append(
                brentq(
                    lambda z: squared_across(p, profile(z), wave).real, 0, side * 400, xtol=1e-13
                )
            )
            side = -side
        total = 0
        stops = [*stops, end]
        stops = np.insert(
            stops, np.flatnonzero(np.diff(np.sign(stops))) + 1, 0
        )  # the fault may be a kink
        for a, b in itertools.pairwise(stops):
            # The substitution takes the singularity out of a turning point.
            z = (a + b) / 2 + (b - a) / 2 * np.sin(np.pi / 2 * NODES)
            dz = abs(b - a) * np.pi / 4 * np.cos(np.pi / 2 * NODES) * WEIGHTS
            total += np.sqrt(squared_across(p * (1 + 1e-30j), profile(z), wave) + 0j) @ dz
        return total.real, -total.imag / (p * 1e-30)

    # The time is stationary in p, so the guess's own error hardly matters.
    delay, distance = integrals(guess)
    return delay + guess * along, distance - along


def first_by_scanning(profile, wave, source, receiver):
    """The earliest ray with up to one turn, from a scan of slownesses and a grid of distances."""
    start, end = (np.array([source, receiver]) - ORIGIN) @ NORMAL
    along, best = np.linalg.norm(np.cross(receiver - source, NORMAL)), np.inf
    index = {"P": 0, "SV": 3}[wave]
    for side in 1, -1:
        outer = side * max(side * start, side * end, 0)
        # The slowness of a ray that turns at each distance, or that never does.
        reach = outer + side * np.linspace(0, 8, 300) ** 2
        p = moduli(profile(reach))[index] ** -0.5
        times = p * along
        for begin in start, end:
            z = begin + (reach[:, None] - begin) * np.sin(np.pi / 4 * (NODES + 1))
            dz = (
                np.abs(reach[:, None] - begin)
                * np.pi
                / 4
                * np.cos(np.pi / 4 * (NODES + 1))
                * WEIGHTS
            )
            square = squared_across(p[:, None], profile(z), wave).real
            times = times + np.where(
                (square > -1e-18).all(axis=1), (np.sqrt(np.abs(square)) * dz).sum(axis=1), np.nan
            )
        inner = times[1:-1]
        best = min(
            best, inner[(inner < times[:-2] - 1e-12) & (inner <= times[2:])].min(initial=np.inf)
        )
    return best
