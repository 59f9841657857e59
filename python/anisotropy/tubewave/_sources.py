"""The fractures that a set of sections shows."""

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, finite, number, positive
from .._result import (
    UNKNOWN,
    Floats,
    Metres,
    Result,
)
from ..medium import Medium
from ._detection import MIN_STRENGTH, detect, wavefields
from ._forward import WATER, Fluid, Survey
from ._hole import FRACTURE, OTHER, Hole
from ._sections import Section
from ._wavefield import Wavefield


class Sources(Result):
    """The fractures where tube waves start, from the top down.

    Attributes
    ----------
    depths : ndarray, shape (fractures,)
        In metres along the hole.
    strength : ndarray
        The tube wave's peak over the P wave's, in the shot where it is clearest.
    snr : ndarray
        That peak over the noise of its estimate.
    tube_velocity, quality : float
        The tube wave's fitted speed in m/s, and its Q.
    p_times : tuple of ndarray
        For each shot, the time of the P wave's strongest swing at each level, in seconds.
    changes : tuple of float
        The depths of other places that send or reflect tube waves.
    change_kinds : tuple of str
        For each of those, "casing_shoe", "radius_change", "listed" or "other".
    fits : tuple of ndarray
        For each shot, the fitted section, with the shape of its traces.
    """

    _batch_field = "depths"
    _shared = ("tube_velocity", "p_times", "changes", "change_kinds", "quality", "fits")
    _summary = ("depths", "strength", "snr", "tube_velocity")

    depths: Metres
    strength: Floats
    snr: Floats
    tube_velocity: float
    p_times: tuple[Array, ...]
    changes: tuple[float, ...] = ()
    change_kinds: tuple[str, ...] = ()
    quality: float = UNKNOWN
    fits: tuple[Array, ...] = ()


def fitted_section(field: Wavefield, hole: Hole) -> Array:
    """The tube waves, and what is left of all that is faster than the fan."""
    tubes = field.series(hole.waves(field).tubes)
    rest = dataclasses.replace(field.section, traces=field.section.traces - tubes)
    return tubes + rest.fan(field.fan_velocity)[0]


def find_fractures(
    sections: Sequence[Section],
    *,
    survey: Survey,
    host: Medium,
    fluid: Fluid = WATER,
    fan_velocity: float | None = None,
    min_snr: float = 6.0,
    min_strength: float = MIN_STRENGTH,
    changes: ArrayLike = (),
) -> Sources:
    r"""Find the depths that send a tube wave both up and down as P or S passes.

    Parameters
    ----------
    sections : sequence of Section
        One for each shot of the survey, from `prepare`.
    survey : Survey
        The shots.
    host : Medium
        The average rock. The P wave is sought within about 40% of its straight-ray time.
    fluid : Fluid, optional
        The fluid in the hole. The default is water.
    fan_velocity : float, optional
        The speed that parts tube waves from body waves, in m/s. By default its slowness is midway
        between the tube wave's and the S wave's.
    min_snr : float, default: 6
        The least peak of a tube wave that counts, over the noise of its estimate.
    min_strength : float, default: 0.15
        The least such peak, over the P wave's.
    changes : array_like, optional
        Depths where the hole's radius or casing is known to change, in metres. A lone step sends
        the waves of a level fracture, and can be told from one only if it is listed.

    Returns
    -------
    Sources

    Notes
    -----
    At each frequency, a section is fitted as the body waves, plus one tube wave from each source at
    a depth :math:`z_j`, with a complex wavenumber :math:`k`:

    .. math:: p(z) = P(z) + S(z) + \sum_j s_j e^{-i k |z - z_j|}

    Sources are added one at a time, until the next is too weak. They must lie two levels apart, and
    three from the ends. Spatial aliasing gets a warning. This fit is our own, and is not in Lee &
    Toksöz.

    Examples
    --------
    This synthetic fracture at 300 m sends a tube wave half as strong for S as for P.

    >>> import anisotropy as an
    >>> host, survey = an.Medium.isotropic(5400, 3100, 2650), Survey(400, 20)
    >>> depths, times = np.arange(200.0, 400, 3)[:, None], np.arange(800) / 2000
    >>> tube = abs(depths - 300) / an.tubewave.tube_velocity(host)
    >>> traces = np.random.default_rng(0).normal(0, 0.02, (len(depths), 800))
    >>> for speed, size in (5400, 2), (3100, 1):
    ...     traces += an.traces.ricker(times - np.hypot(400, depths) / speed, 130)
    ...     traces += size * an.traces.ricker(times - 500 / speed - tube, 130)
    >>> sections = [an.tubewave.prepare(traces, depths[:, 0], 2000, band=(80, 200))]
    >>> found = find_fractures(sections, survey=survey, host=host)
    >>> ratios = an.tubewave.measure_ratios(sections, found.depths, survey=survey, host=host)
    >>> print(f"{found.depths[0]:.0f} {ratios.ratio[0, 0]:.1f}")
    300 0.5
    """
    limits = positive("min_snr", min_snr), number("min_strength", min_strength, 0)
    fields, theory = wavefields(sections, survey, host, fluid, fan_velocity)
    hole, shown = detect(fields, theory, fluid, finite("changes", changes).ravel(), *limits)
    fractures = [index for index in shown if hole.nodes[index].kind == FRACTURE]
    snr, strength = np.reshape([shown[index] for index in fractures], (-1, 2)).T
    others = [node for index, node in enumerate(hole.nodes) if index not in fractures]
    return Sources(
        depths=hole.depths[fractures],
        strength=strength,
        snr=snr,
        tube_velocity=hole.velocity(*fields[0].depths[[0, -1]]),
        p_times=tuple(field.p_times for field in fields),
        changes=tuple(node.depth for node in others),
        change_kinds=tuple(OTHER if node.kind == FRACTURE else node.kind for node in others),
        quality=1 / np.tan(np.pi * hole.loss) if hole.loss > 0 else np.nan,
        fits=tuple(fitted_section(field, hole) for field in fields),
    )
