"""Thomsen's parameters from plugs that are cut at angles to a rock's symmetry axis."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, choice, finite, floats, mass_density, per_item, speeds
from .._errors import InputError
from .._labels import labelled
from .._result import Floats, Result, Speed
from .._warnings import warn
from ..geometry import line
from ..medium import Medium
from ..medium._transverse import is_stable, squared_speeds, thomsen_of, voigt_matrix
from ._linear import MAX_READINGS

_WAVES = ("P", "SV", "SH")
# A reading is oblique from this many degrees off the axis and off its normal.
_OBLIQUE = 5
# With no shear reading, δ is found for this vs / vp, which it hardly feels.
_USUAL_RATIO = 3**-0.5
_STEP = 1e-6
_CHANCE = 1e-3
_FINEST = 1e-4  # a share of the velocity, which is finer than any pulse on a plug is timed


class TransverseFit(Result):
    """The transversely isotropic rock that best gives the plugs' velocities.

    What the readings do not fix is NaN. Each `_error` is one linearised standard error, from the
    stated errors or from the scatter, whichever is larger; it is NaN if there is neither.

    Attributes
    ----------
    medium : Medium or None
        Its axis lies along z. It is None unless all five constants are known.
    vp, vs, vp_error, vs_error : float
        The velocities along the axis, in m/s.
    epsilon, delta, gamma, epsilon_error, delta_error, gamma_error : float
        Thomsen's parameters, as fractions.
    stiffness, stiffness_error : ndarray, shape (5,)
        C11, C33, C13, C44 and C66, in Pa.
    residual : float
        The rms difference in velocity, in m/s.
    status : str
        "ok"; "incomplete" if a constant is not fixed; "impossible" if no stable rock gives the
        oblique readings, which are then left out; or "poor_fit" if they miss their errors by far.
    """

    _batch_field = "residual"
    _shared = ("medium", "stiffness", "stiffness_error")
    _summary = ("epsilon", "delta", "gamma", "status")

    medium: Medium | None
    vp: Speed
    vs: Speed
    epsilon: float
    delta: float
    gamma: float
    vp_error: Speed
    vs_error: Speed
    epsilon_error: float
    delta_error: float
    gamma_error: float
    stiffness: Floats
    stiffness_error: Floats
    residual: Speed
    status: str


class _Readings(NamedTuple):
    """Velocities are in units of their mean, and angles are radians from 0 to a right angle."""

    angle: Array
    wave: Array
    velocity: Array
    weight: Array

    def where(self, kept: Array) -> "_Readings":
        return _Readings(*(each[kept] for each in self))

    @property
    def oblique(self) -> Array:
        """Those that feel C13."""
        return (self.wave < 2) & (np.abs(self.angle - np.pi / 4) < np.radians(45 - _OBLIQUE))


def _moduli(x: Array) -> Array:
    """Only (C13 + C44)² is felt, so that it is the unknown. Its positive root is taken."""
    return np.array([x[0], x[1], np.sqrt(max(x[2], 0)) - x[3], x[3], x[4]])


def _velocities(x: Array, readings: _Readings, group: bool) -> Array:
    moduli = _moduli(x)
    result = np.empty(len(readings.angle))
    for kind in np.unique(readings.wave).tolist():
        own = readings.wave == kind
        along = np.cos(readings.angle[own]) ** 2
        result[own] = np.sqrt(squared_speeds(moduli, _WAVES[kind], along).clip(0))
        # Along the axis and across it, a ray is its own phase direction.
        rays = own & (np.sin(2 * readings.angle) > 1e-9)
        if group and rays.any():
            ends = line(0, 90 - np.degrees(readings.angle[rays]))
            request = 0 * ends, ends, np.array([0, len(ends)]), 0, 1
            result[rays] = (
                1 / _core.first_in_rock(moduli[None], np.eye(3)[2:], kind, request)["time"]
            )
    return np.nan_to_num(result)


def _ellipse(readings: _Readings) -> Array:
    """A start from the readings nearest to the axis and to its normal."""

    def nearest(kinds: list[int], angle: float, default: float) -> float:
        own = np.isin(readings.wave, kinds)
        if not own.any():
            return default
        return readings.velocity[own][np.abs(readings.angle[own] - angle).argmin()] ** 2

    a33 = nearest([0], 0, 1)
    a11 = nearest([0], np.pi / 2, 1)
    a44 = nearest([1, 2], 0, _USUAL_RATIO**2 * min(a11, a33))
    return np.array([a11, a33, abs((a11 - a44) * (a33 - a44)), a44, nearest([2], np.pi / 2, a44)])


def _solved(readings: _Readings, group: bool) -> tuple[Array, Array, Array]:
    """The unknowns, the weighted residuals and their derivatives."""
    from scipy.optimize import least_squares

    x = _ellipse(readings)
    shear = (readings.wave > 0).any()
    # SV may have cusps on the way, so that it joins in once P has set the shape.
    stages = [readings.where(~readings.oblique | (readings.wave == 0))] if group else []
    for part in [*stages, readings]:
        free = np.array([True, True, part.oblique.any(), shear, (part.wave == 2).any()])

        def off(values: Array, part: _Readings = part, free: Array = free) -> Array:
            tried = x.copy()
            tried[free] = values
            return (_velocities(tried, part, group) - part.velocity) * part.weight

        found = least_squares(
            off, x[free], "3-point", (0, np.inf), ftol=1e-12, xtol=1e-12, gtol=1e-14
        )
        x[free] = found.x
    slopes = np.zeros((len(found.fun), 5))
    slopes[:, free] = found.jac
    return x, found.fun, slopes


def _is_possible(x: Array) -> bool:
    return bool(x[2] > 1e-5 * x[1] ** 2 and is_stable(_moduli(x)) and x[3] < min(x[:2]))


def _derived(x: Array) -> Array:
    """vp, vs, ε, δ, γ and the five moduli."""
    return np.append(thomsen_of(_moduli(x)), _moduli(x))


def _checked(
    angles: ArrayLike, given: dict[str, Any], errors: Any
) -> tuple[_Readings, float, float]:
    """The readings, the unit of their velocities, and the error of one with a weight of 1."""
    degrees = np.atleast_1d(finite("angles", angles))
    if degrees.ndim != 1 or len(degrees) > MAX_READINGS:
        raise InputError(
            f"angles must be a list of up to {MAX_READINGS:,}, not of shape {degrees.shape}"
        )
    if len(degrees) > 2 and 0 < np.abs(degrees).max() < 3.2:
        raise InputError(f"angles reach only {np.abs(degrees).max():g}: give degrees, not radians")
    values, sigmas = np.full((2, 3, len(degrees)), np.nan)
    for kind, (name, each) in enumerate(given.items()):
        own = values[kind] if each is None else np.atleast_1d(speeds(name, floats(name, each)))
        if own.shape != degrees.shape or (own < 20).any():
            raise InputError(
                f"{name} must be a velocity in m/s, or NaN, for each of {len(degrees)} angles"
            )
        stated = errors.get(name, np.nan) if isinstance(errors, dict) else errors
        values[kind], sigmas[kind] = (
            own,
            per_item("errors", 1 if errors is None else stated, degrees.shape),
        )
    known = ~np.isnan(values)
    if not known[0].any():
        raise InputError("vp has no reading")
    if not (sigmas[known] > 1e-9).all():
        raise InputError("errors must be above zero, in m/s, for every reading")
    if np.fmax.reduce(values[1:], axis=None, initial=0) >= np.nanmax(values[0]):
        raise InputError("a shear velocity is as high as the highest vp: are they swapped?")
    unit = float(np.nanmean(values[0]))
    wave, plug = np.nonzero(known)
    angle = np.radians(90 - np.abs(degrees % 180 - 90))
    least = sigmas[known].min()
    if errors is not None and sigmas[known].max() < _FINEST * unit:
        warn(f"errors are in m/s, and {least:g} is too small for a plug: is it in km/s?")
    return _Readings(angle[plug], wave, values[known] / unit, least / sigmas[known]), unit, least


@labelled()
def fit_transverse(
    angles: ArrayLike,
    density: float,
    *,
    vp: ArrayLike,
    vsh: ArrayLike | None = None,
    vsv: ArrayLike | None = None,
    errors: ArrayLike | dict[str, ArrayLike] | None = None,
    velocity: str = "phase",
) -> TransverseFit:
    r"""Fit a transversely isotropic rock to the velocities of plugs.

    Parameters
    ----------
    angles : array_like
        Of each plug from the symmetry axis, in degrees. 0 is across the bedding.
    density : float
        In kg/m³.
    vp, vsh, vsv : array_like
        In m/s, one for each angle, with NaN where there is none. SH moves within the bedding.
    errors : array_like or dict, optional
        Standard errors in m/s: one for all, one for each angle, or such by "vp", "vsh" and "vsv".
    velocity : {"phase", "group"}, default: "phase"
        Transducers as wide as the plug is long give phase velocities, and small ones group
        velocities. Taking one for the other can move δ by 0.3.

    Returns
    -------
    TransverseFit

    Notes
    -----
    The plugs are taken to be of one uniform rock. Its exact phase velocities (Thomsen 1986) are
    fitted by least squares. With :math:`s = \sin^2 \theta` and :math:`c = \cos^2 \theta`, they are

    .. math::

        \rho v_{SH}^2 &= C_{66} s + C_{44} c, \\
        2 \rho v_{P, SV}^2 &= C_{11} s + C_{33} c + C_{44} \pm
        \sqrt{[(C_{11} - C_{44}) s - (C_{33} - C_{44}) c]^2 + 4 (C_{13} + C_{44})^2 s c}.

    P at 0°, 45° and 90° with SH at 0° and 90° is enough. The positive root of
    :math:`(C_{13} + C_{44})^2` is taken. With no shear reading, δ is that of a rock with
    vp / vs = √3. The errors are linearised, and come from `errors` or from the scatter, whichever
    is larger.

    Examples
    --------
    >>> nan = float("nan")
    >>> found = fit_transverse([0, 45, 90], 2400, vp=[3000, 3250, 3600], vsh=[1500, nan, 1650])
    >>> print(f"{found.epsilon:.3f} {found.gamma:.3f}")
    0.220 0.105
    """
    from scipy.special import chdtrc

    choice("velocity", velocity, ("phase", "group"))
    mass = mass_density("density", density)
    group = velocity == "group"
    readings, unit, least_error = _checked(angles, {"vp": vp, "vsv": vsv, "vsh": vsh}, errors)
    x, off, slopes = _solved(readings, group)
    possible = _is_possible(x)
    if not possible and readings.where(~readings.oblique).wave.min(initial=1) == 0:
        readings = readings.where(~readings.oblique)
        x, off, slopes = _solved(readings, group)
    _, sizes, axes = np.linalg.svd(slopes / readings.weight[:, None], full_matrices=False)
    felt = axes[sizes > 1e-4 * sizes[0]]
    steps = _STEP * np.eye(5)
    gradients = np.array([(_derived(x + s) - _derived(x - s)) / (2 * _STEP) for s in steps]).T
    if not (readings.wave > 0).any():
        gradients[3, 3] = 0  # δ is given for the usual ratio
    unfelt = np.linalg.norm(gradients - gradients @ felt.T @ felt, axis=1)
    known = unfelt <= 1e-2 * np.linalg.norm(gradients, axis=1)
    known[[3, 7]] &= possible
    freedom = len(off) - len(felt)
    stated = np.nan if errors is None else (least_error / unit) ** 2
    scatter = off @ off / freedom if freedom else np.nan
    spreads = np.linalg.norm(gradients @ felt.T @ np.linalg.pinv(slopes @ felt.T), axis=1)
    scales = np.where(known, [unit, unit, 1, 1, 1, *[mass * unit**2] * 5], np.nan)
    values = scales * _derived(x)
    spreads = scales * spreads * np.sqrt(np.fmax(stated, scatter))
    poor = freedom and scatter > 4 * stated and chdtrc(freedom, off @ off / stated) < _CHANCE
    status = "poor_fit" if poor else "ok" if known.all() else "incomplete"
    names = ("vp", "vs", "epsilon", "delta", "gamma")
    return TransverseFit(
        medium=Medium(voigt_matrix(values[5:]), mass) if known.all() else None,
        **dict(zip(names, values, strict=False)),
        **{f"{name}_error": each for name, each in zip(names, spreads, strict=False)},
        stiffness=values[5:],
        stiffness_error=spreads[5:],
        residual=unit * np.sqrt(np.mean((off / readings.weight) ** 2)),
        status=status if possible else "impossible",
    )
