"""The long-wave average of a well log."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, broadcast, finite, positive, speeds
from .._errors import InputError
from .._labels import labelled
from .._result import Floats, MetresPerSecond, Result, Texts
from ._transverse import thomsen_of


class Backus(Result):
    """The rock that a long wave sees about each depth. Its symmetry axis is normal to the layers.

    Attributes
    ----------
    vp, vs : ndarray
        Along that axis, in m/s.
    epsilon, delta, gamma : ndarray
        Thomsen's parameters.
    density : ndarray
        In kg/m³.
    status : ndarray
        "ok"; or "too_few", with NaN, where the log covers under half of the window.
    """

    vp: MetresPerSecond
    vs: MetresPerSecond
    epsilon: Floats
    delta: Floats
    gamma: Floats
    density: Floats
    status: Texts


def _window_sums(depth: Array, values: Array, length: float) -> Array:
    """Integrals over a window about each rising depth. A sample holds halfway to its neighbours."""
    steps = np.diff(depth)
    # Across a gap in the depths, a sample holds for no more than the usual step.
    halves = np.minimum(steps, 2 * np.median(steps)) / 2
    tops = depth - np.append(halves[0], halves)
    bottoms = depth + np.append(halves, halves[-1])
    before = np.cumsum(values * (bottoms - tops), axis=-1) - values * (bottoms - tops)

    def down_to(place: Array) -> Array:
        cell = (np.searchsorted(tops, place) - 1).clip(0)
        return before[..., cell] + values[..., cell] * (
            place.clip(tops[cell], bottoms[cell]) - tops[cell]
        )

    return down_to(depth + length / 2) - down_to(depth - length / 2)


@labelled()
def backus(
    depth: ArrayLike, vp: ArrayLike, vs: ArrayLike, density: ArrayLike, *, length: float
) -> Backus:
    """Average a log of thin isotropic layers over a running window, after Backus (1962).

    Parameters
    ----------
    depth : array_like
        Metres across the layers, rising or falling, (samples,).
    vp, vs, density : array_like
        In m/s and kg/m³, (..., samples). A sample that is NaN, or is no stable solid, is left out.
    length : float
        Of the window, in metres. A third of the shortest shear wavelength, or less, is usual.

    Returns
    -------
    Backus

    Notes
    -----
    With :math:`M = \\lambda + 2 \\mu` and brackets for the window's mean,

    .. math::

        C_{33} &= \\langle 1 / M \\rangle^{-1}, \\quad C_{44} = \\langle 1 / \\mu \\rangle^{-1},
        \\quad C_{66} = \\langle \\mu \\rangle, \\\\
        C_{13} &= C_{33} \\langle \\lambda / M \\rangle, \\quad
        C_{11} = \\langle M - \\lambda^2 / M \\rangle + C_{13}^2 / C_{33}.

    The layers are taken to be level, welded and elastic, and much thinner than a wavelength. The
    result has no errors, and noise in the log passes for layering.

    Examples
    --------
    >>> found = backus(range(100), [3000, 4000] * 50, [1500, 2400] * 50, 2400, length=20)
    >>> print(f"{found.gamma[50]:.3f}")
    0.119
    """
    depths = finite("depth", depth)
    window = positive("length", length)
    p, s, mass = broadcast(vp=vp, vs=vs, density=density)
    if depths.ndim != 1 or len(depths) < 2 or p.shape[-1:] != depths.shape:
        raise InputError(
            f"depth must have shape (samples,), two or more, and the logs (..., samples), not "
            f"{depths.shape} and {p.shape}"
        )
    way = 1 if depths[-1] > depths[0] else -1
    if (way * np.diff(depths) <= 0).any():
        raise InputError("depth must rise, or fall, from each sample to the next")
    if 0 < np.fmax.reduce(mass, axis=None, initial=0) < 30:
        raise InputError("density looks like g/cm³: give it in kg/m³")
    known = (speeds("vs", s) > 1) & (speeds("vp", p) > 1.155 * s) & (mass > 1)
    mass, p, s = (np.where(known, each, spare) for each, spare in ((mass, 1), (p, 2), (s, 1)))
    modulus, shear = mass * p**2, mass * s**2
    lame = modulus - 2 * shear
    terms = [mass, 1 / modulus, 1 / shear, shear, lame / modulus, modulus - lame**2 / modulus]
    covered, *sums = _window_sums(way * depths, known * np.array([1 + 0 * mass, *terms]), window)
    enough = covered >= window / 2 * (1 - 1e-9)
    mean_mass, soft, limp, c66, ratio, rest = sums / np.where(enough, covered, np.nan)
    moduli = np.stack([rest + ratio**2 / soft, 1 / soft, ratio / soft, 1 / limp, c66], axis=-1)
    fields = zip(
        ("vp", "vs", "epsilon", "delta", "gamma"),
        thomsen_of(moduli / mean_mass[..., None]),
        strict=True,
    )
    return Backus(**dict(fields), density=mean_mass, status=np.where(enough, "ok", "too_few"))
