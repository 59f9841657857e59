"""Love-type waves that are trapped in a fault zone or between layers."""

from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import Array, choice, floats, limit_result, thread_count, whole
from .._errors import InputError
from .._labels import labelled
from .._result import Hertz, Integers, MetresPerSecond, Result, Texts
from .._warnings import warn
from ._fault import FaultZone
from ._layers import Layers
from ._model import FAR

_MOST_MODES = 1000
# Each uniform sheet of a profile spans this share of its range, or this ratio of a layer's speeds.
_SHEET_SHARE, _SHEET_RATIO = 1 / 300, 1.002


class GuidedModes(Result):
    """The dispersion of Love-type modes. Each field has the shape (modes, frequencies).

    Attributes
    ----------
    mode : ndarray
        Counted from 0, the fundamental.
    frequency : ndarray
        In Hz.
    phase_velocity, group_velocity : ndarray
        Along the fault or the layers, in m/s.
    status : ndarray
        "ok"; or, with NaN, "below_cut_off", "not_trapped" or "not_finite".
    """

    _summary: ClassVar[tuple[str, ...]] = ("phase_velocity", "group_velocity", "status")

    mode: Integers
    frequency: Hertz
    phase_velocity: MetresPerSecond
    group_velocity: MetresPerSecond
    status: Texts


def _sheets(edges: Array, moduli: Array, density: Any) -> Array:
    """Rows of thickness, C44, C66 and density."""
    return np.column_stack(
        np.broadcast_arrays(np.diff(edges), moduli[:, 3] * density, moduli[:, 4] * density, density)
    )


def _zone_sheets(zone: FaultZone) -> Array:
    model = zone._model
    densities = model.profile(model.distances)
    parts = 1 + np.abs(np.diff(densities)) // (_SHEET_SHARE * np.ptp(densities) + 1e-300)
    counts = np.append(0, np.cumsum(parts))
    inner = np.interp(np.arange(counts[-1] + 1), counts, model.distances)
    edges = np.concatenate([[inner[0] - 2], inner, [inner[-1] + 2]])
    return _sheets(edges, model.moduli((edges[1:] + edges[:-1]) / 2), zone.host.density)


def _layer_sheets(layers: Layers, free_surface: bool) -> Array:
    beds = layers._model
    if beds.tilted:
        raise InputError("Love-type modes need layers whose symmetry axes are all vertical")
    inner = np.unique(np.append(beds.nodes(FAR, _SHEET_RATIO)[0][1:-1], layers.tops[0]))
    edges = np.concatenate([[inner[0] - 2], inner, [inner[-1] + 2]])
    middles = (edges[1:] + edges[:-1]) / 2
    density = np.array([each.density for each in layers.media])
    sheets = _sheets(
        edges,
        beds._at(np.outer(middles, [0, 0, 1]))[0],
        density[np.searchsorted(layers.tops[1:], middles)],
    )
    if free_surface:
        sheets[0] = 0
    return sheets


def _why_not_trapped(model: FaultZone | Layers, free_surface: bool) -> str:
    if isinstance(model, FaultZone) and model.aligned:
        return (
            "cracks that all lie parallel to the fault leave C66 as it was, and so trap no "
            "Love-type wave. Cracks with random normals do: give aligned=False"
        )
    reason = "no Love-type wave is trapped, since SH along the layers is slowest in a wall"
    if isinstance(model, Layers) and not free_surface:
        return f"{reason}. If the first top is the ground's surface, give free_surface=True"
    return reason


@labelled()
def guided_modes(
    model: FaultZone | Layers,
    frequencies: ArrayLike,
    *,
    modes: int = 1,
    free_surface: bool = False,
    workers: int = 1,
) -> GuidedModes:
    """Find the phase and group velocities of trapped Love-type waves.

    Parameters
    ----------
    model : FaultZone or Layers
        Layers must have vertical axes.
    frequencies : array_like
        In Hz.
    modes : int, default: 1
        How many, from the fundamental.
    free_surface : bool, default: False
        Makes the first top of `Layers` the ground's surface, for Love waves proper.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    GuidedModes
        With NaN below a mode's cut-off. If nothing is trapped, a warning says why.

    Notes
    -----
    The motion :math:`u(z)` lies in the fault, across the direction of travel, and obeys

    .. math:: (C_{44} u')' = \\omega^2 (C_{66} p^2 - \\rho) u

    with the phase velocity :math:`1 / p`. A mode is trapped only where :math:`C_{66} / \\rho` is
    lower than in both walls. The rock is cut into thin uniform sheets, across each of which the
    motion is carried exactly. The rock is elastic, and the same all along the guide.

    Examples
    --------
    >>> from anisotropy import Medium
    >>> wall, gouge = Medium.isotropic(5000, 3000, 2600), Medium.isotropic(3500, 2000, 2400)
    >>> guided_modes(Layers([wall, gouge, wall], [0, 100, 150]), 20).phase_velocity.round()
    array([2579.])
    """
    hertz = floats("frequencies", frequencies)
    count = whole("modes", modes, 1, _MOST_MODES)
    choice("free_surface", free_surface, (False, True))
    if (hertz <= 0).any():
        raise InputError(f"frequencies must be above zero, but one is {np.nanmin(hertz):g}")
    limit_result("the modes", 12 * count * hertz.size)
    if isinstance(model, Layers):
        sheets = _layer_sheets(model, free_surface)
    elif not isinstance(model, FaultZone):
        raise InputError(f"model must be a FaultZone or Layers, not {model!r:.60}")
    elif free_surface:
        raise InputError("a FaultZone has no surface: free_surface is for Layers")
    else:
        sheets = _zone_sheets(model)
    speeds = np.divide(
        sheets[:, 2], sheets[:, 3], np.full(len(sheets), np.inf), where=sheets[:, 3] > 0
    )
    trapped = speeds.min() < (1 - 1e-12) * speeds[[0, -1]].min()
    if not trapped:
        warn(_why_not_trapped(model, free_surface))
    found = _core.love_modes(sheets, hertz.ravel() * trapped, count, thread_count(workers))
    found = {name: values.reshape(count, *hertz.shape) for name, values in found.items()}
    mode, frequency = np.broadcast_arrays(np.arange(count).reshape(-1, *[1] * hertz.ndim), hertz)
    status = np.select(
        [np.isnan(frequency), np.isfinite(found["phase_velocity"])],
        ["not_finite", "ok"],
        "below_cut_off" if trapped else "not_trapped",
    )
    return GuidedModes(mode=mode.copy(), frequency=frequency.copy(), **found, status=status)
