"""Synthetic measurements of cracked rock, from the public forward models."""

import numpy as np

import anisotropy as an

HOST = an.Medium.isotropic(5200, 3000, 2650)


def rock(plane, density=0.05, host=HOST, **options):
    return an.cracks.kachanov(host, density, normal=an.geometry.pole(*plane), **options)


def cone(rng, count, widest=40):
    sines = rng.uniform(np.cos(np.radians(widest)), 1, count)
    return an.geometry.line(rng.uniform(0, 360, count), np.degrees(np.arcsin(sines)))


def catalogue(medium, rng, count=150, widest=40, outliers=0.1):
    """The arguments of `Splitting`, with noise of 10° and 15%."""
    rays, length = cone(rng, count, widest), rng.uniform(3000, 6000, count)
    seen, wild = medium.splitting(rays, length), rng.random(count) < outliers
    fast = np.where(wild, rng.uniform(-90, 90, count), rng.normal(seen.fast, 10))
    delay = seen.delay * rng.normal(1, 0.15, count)
    delay = np.where(wild, rng.uniform(0, 3 * seen.delay.mean(), count), delay)
    errors = {"fast_error": 10, "delay_error": 0.15 * seen.delay}
    return {"directions": rays, "length": length, "fast": fast, "delay": delay} | errors


def off(cracks, plane):
    """Degrees between a fitted set's pole and a plane's."""
    cosine = an.geometry.pole(cracks.dip_direction, cracks.dip) @ an.geometry.pole(*plane)
    return np.degrees(np.arccos(min(abs(cosine), 1)))
