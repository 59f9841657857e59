"""Two anisotropic layers, seen as one whose splitting changes with the polarisation."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import SMALLEST, Array, broadcast, number, pair, positive
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Angle,
    Duration,
    Result,
)
from ..geometry import axial_mean, wrap_axial

_FEWEST = 5
_SEARCHED = 60  # measurements used to choose the starts; the refinement uses all


class TwoLayers(Result):
    """The best two layers under a station. The wave crosses the lower one first.

    Attributes
    ----------
    lower_fast, upper_fast, lower_fast_error, upper_fast_error : float
        The fast directions in degrees, in [-90, 90), and their standard errors.
    lower_delay, upper_delay, lower_delay_error, upper_delay_error : float
        The delays in seconds, and their standard errors.
    misfit, one_layer_misfit : float
        χ² per degree of freedom, for two layers and for one.
    p_value : float
        The F-test's chance that one layer would gain as much from a second.
    ambiguous : bool
        Whether a clearly different pair of layers fits as well, at 95%, or a direction's error is
        over 15 degrees.
    count : int
        The number of measurements that were used.
    """

    _batch_field = "misfit"
    _summary = ("lower_fast", "lower_delay", "upper_fast", "upper_delay", "misfit", "p_value")

    lower_fast: Angle
    lower_delay: Duration
    upper_fast: Angle
    upper_delay: Duration
    lower_fast_error: Angle
    lower_delay_error: Duration
    upper_fast_error: Angle
    upper_delay_error: Duration
    misfit: float
    one_layer_misfit: float
    p_value: float
    ambiguous: bool
    count: int


def _apparent(polarization: Array, period: Array, *layers: Array) -> tuple[Array, Array]:
    lower_fast, lower_delay, upper_fast, upper_delay = layers
    a1 = np.radians(2 * (lower_fast - polarization))
    a2 = np.radians(2 * (upper_fast - polarization))
    t1, t2 = np.pi * lower_delay / period, np.pi * upper_delay / period
    both = np.sin(t1) * np.sin(t2)
    upper = np.cos(t1) * np.sin(t2)
    lower = np.cos(t2) * np.sin(t1)
    # The wave leaves as (along + i cosine, across + i sine) in the frame of its polarisation.
    along = np.cos(t1) * np.cos(t2) - both * np.cos(a2 - a1)
    across = -both * np.sin(a2 - a1)
    cosine = upper * np.cos(a2) + lower * np.cos(a1)
    sine = upper * np.sin(a2) + lower * np.sin(a1)
    alpha = np.arctan2(across**2 + sine**2, across * along + sine * cosine)
    theta = np.arctan2(across**2 + sine**2, np.sin(alpha) * (sine * along - across * cosine))
    # A wave that leaves as it came is a null. Its angles above are those of rounding errors.
    is_null = across**2 + sine**2 < 1e-20
    alpha = np.where(is_null, 0, alpha)
    theta = np.where(is_null, np.arctan2(cosine, along) % np.pi, theta)
    # A phase past a quarter turn is the lesser delay of the other axis.
    swapped = theta > np.pi / 2
    fast = polarization + np.degrees(alpha) / 2 + 90 * swapped
    return wrap_axial(fast), np.where(swapped, np.pi - theta, theta) * period / np.pi


@labelled()
def apparent(
    polarization: ArrayLike,
    period: ArrayLike,
    *,
    lower: tuple[ArrayLike, ArrayLike],
    upper: tuple[ArrayLike, ArrayLike],
) -> tuple[Array, Array]:
    """Give the splitting of the one layer that mimics two.

    Parameters
    ----------
    polarization : array_like
        The wave's azimuth before it is split, in degrees.
    period : array_like
        In seconds.
    lower, upper : (array_like, array_like)
        Each layer's fast direction in degrees, and its delay in seconds.

    Returns
    -------
    fast, delay : ndarray
        In degrees and seconds, with the shape to which all the arguments broadcast.

    Notes
    -----
    These are the formulas of Silver & Savage (1994). They hold at one period, and for summed delays
    under half of it.

    Examples
    --------
    >>> fast, delay = apparent(10, 8, lower=(40, 0.5), upper=(40, 0.7))
    >>> print(f"{fast:.1f} {delay:.2f}")
    40.0 1.20
    """
    first = pair("lower", lower, "(fast, delay)")
    second = pair("upper", upper, "(fast, delay)")
    arrays = broadcast(
        polarization=polarization,
        period=period,
        lower_fast=first[0],
        lower_delay=first[1],
        upper_fast=second[0],
        upper_delay=second[1],
    )
    if (arrays[1] <= 0).any():
        raise InputError(f"period must be above zero, not {np.nanmin(arrays[1]):g}")
    return _apparent(*arrays)


def _starts(residuals: Callable[..., Array], max_delay: float, held: float | None) -> list[Array]:
    """The best nodes of a coarse grid, for each of the most promising pairs of directions."""
    angles = np.arange(-90.0, 90, 10)
    delays = np.linspace(0, max_delay, 10)[1:]
    uppers = angles if held is None else [held]
    best = []
    for lower_fast in angles:
        grid = np.meshgrid(lower_fast, delays, uppers, delays, indexing="ij")
        nodes = np.stack(grid, axis=-1).swapaxes(1, 2).reshape(len(uppers), -1, 4)
        cost = np.log1p(residuals(np.moveaxis(nodes, -1, 0)[..., None]) ** 2).sum(axis=-1)
        best += [(row.min(), node[row.argmin()]) for row, node in zip(cost, nodes, strict=True)]
    return [node for _, node in sorted(best, key=lambda each: each[0])[:16]]


@labelled()
def fit_two_layers(
    polarization: ArrayLike,
    fast: ArrayLike,
    delay: ArrayLike,
    *,
    period: ArrayLike,
    fast_error: ArrayLike,
    delay_error: ArrayLike,
    upper_fast: float | None = None,
    max_delay: float | None = None,
) -> TwoLayers:
    r"""Fit two layers to one station's measurements at several polarisations.

    Parameters
    ----------
    polarization, fast : array_like
        In degrees, one for each measurement. Leave out the nulls. Those with NaN are skipped.
    delay, period : array_like
        In seconds.
    fast_error, delay_error : array_like
        Standard errors, in degrees and seconds.
    upper_fast : float, optional
        Holds the upper layer's fast direction at this azimuth.
    max_delay : float, optional
        The most that each layer's delay may be. The default is twice the median measured delay.

    Returns
    -------
    TwoLayers

    Notes
    -----
    The fit minimises the misfit to `apparent`, after Silver & Savage (1994):

    .. math:: \chi^2 = \sum (\Delta\phi / \sigma_\phi)^2 + (\Delta\delta t / \sigma_{\delta t})^2

    The errors come from its Jacobian, and are scaled up where the misfit exceeds the measurements'
    errors. At a single period, the data fix only three combinations of the four parameters. A weak
    pull toward small delays then chooses among the layers that fit, and the errors are wide.
    Periods that differ, or a known `upper_fast`, resolve the fourth.

    Examples
    --------
    >>> azimuths = np.arange(5, 180, 10)
    >>> fast, delay = apparent(azimuths, 8, lower=(70, 1.0), upper=(30, 0.6))
    >>> found = fit_two_layers(
    ...     azimuths, fast, delay, period=8, fast_error=3, delay_error=0.1, upper_fast=30
    ... )
    >>> print(f"{found.lower_fast:.0f} {found.lower_delay:.1f}")
    70 1.0
    """
    from scipy.optimize import least_squares
    from scipy.special import fdtrc

    columns = broadcast(
        polarization=polarization,
        period=period,
        fast=fast,
        delay=delay,
        fast_error=fast_error,
        delay_error=delay_error,
    )
    data = np.stack(columns).reshape(6, -1)
    data = data[:, ~np.isnan(data).any(axis=0)]
    if (data[[1, 4, 5]] < SMALLEST).any():
        raise InputError("period, fast_error and delay_error must all be above zero")
    # The pattern repeats every 90 degrees of polarisation.
    sectors = len(np.unique(data[0] % 90 // 15))
    if data.shape[1] < _FEWEST or sectors < 3:
        raise InputError(
            f"two layers need {_FEWEST} measurements, in three 15-degree sectors of polarization "
            f"(modulo 90); there are {data.shape[1]} in {sectors}"
        )
    bound = positive("max_delay", 2 * np.median(data[3]) if max_delay is None else max_delay)

    def residuals(layers: Array, data: Array = data) -> Array:
        angle, time = _apparent(data[0], data[1], *layers)
        parts = [wrap_axial(angle - data[2]) / data[4], (time - data[3]) / data[5]]
        return np.concatenate(parts, axis=-1)

    some = data[:, np.argsort(data[0] % 90)[:: -(-data.shape[1] // _SEARCHED)]]
    limits = [-np.inf, 0, -np.inf, 0], [np.inf, bound, np.inf, bound]
    scale = np.array([20, bound / 4, 20, bound / 4])
    held = None if upper_fast is None else number("upper_fast", upper_fast)

    def pulled(layers: Array) -> Array:
        hold = 0 if held is None else 100 * wrap_axial(layers[2] - held)
        return np.append(residuals(layers), [*layers[1::2] / bound, hold])

    fits = [
        least_squares(pulled, start, bounds=limits, x_scale=scale)
        for start in _starts(lambda layers: residuals(layers, some), bound, held)
    ]
    best = min(fits, key=lambda fit: fit.cost)

    count = data.shape[1]
    one = [
        axial_mean(data[2], weights=data[4] ** -2).mean,
        np.average(data[3], weights=data[5] ** -2),
    ]
    single = np.sum(
        (wrap_axial(one[0] - data[2]) / data[4]) ** 2 + ((one[1] - data[3]) / data[5]) ** 2
    )
    misfit = max(2 * best.cost / (2 * count - 4), 1e-300)
    _, values, axes = np.linalg.svd(best.jac * scale, full_matrices=False)
    errors = scale * np.sqrt(
        max(misfit, 1) * ((axes.T / np.maximum(values, 1e-9)) ** 2).sum(axis=1)
    )
    errors = np.minimum(errors, [45, bound / 2, 45, bound / 2])
    rivals = [fit.x - best.x for fit in fits if 2 * (fit.cost - best.cost) < 9.49 * max(misfit, 1)]
    return TwoLayers(
        lower_fast=np.float64(wrap_axial(best.x[0])),
        lower_delay=best.x[1],
        upper_fast=np.float64(wrap_axial(best.x[2])),
        upper_delay=best.x[3],
        lower_fast_error=errors[0],
        lower_delay_error=errors[1],
        upper_fast_error=errors[2],
        upper_delay_error=errors[3],
        misfit=misfit,
        one_layer_misfit=single / (2 * count - 2),
        p_value=fdtrc(2, 2 * count - 4, max(single - 2 * best.cost, 0) / 2 / misfit),
        ambiguous=bool(errors[::2].max() > 15)
        or any(np.abs(wrap_axial(offset[::2])).max() > 15 for offset in rivals),
        count=count,
    )
