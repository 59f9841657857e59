"""Layer stripping, for a fast direction that changes with depth."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .._arguments import Array, floats, listed, positive, series
from .._labels import labelled
from ..geometry import rotate_pair
from ..traces import shift
from ..traces._filters import taper
from ._rotate import Rotation, rotate

_BAND = 0.05  # of the peak's power, over which a frequency is in the signal's band
# Shares of the noise and of the energy that fixes the angle, which one direction may leave.
_NOISY, _FAINT = 0.1, 0.002
_LOSSY = 0.2  # nepers between the two waves, past which stripping leaves a trace
_LEFT = 0.1  # of the energy that fixes the angle


def _mended(data: Array, found: Rotation, rate: float) -> Array:
    """Without the faults that the rotation has found. `data` is (receivers, sources, ...)."""
    turn, static = np.nan_to_num([found.fast - found.receiver_angle, found.source_static])
    balance = np.nan_to_num(found.source_balance, nan=1)[..., None]
    second = shift(data[:, 1], rate, -static) / balance if static.any() else data[:, 1] / balance
    along, across = np.stack([data[:, 0], second], axis=1)
    return np.array(rotate_pair(along, across, -turn))


def _loss(found: Rotation, rate: float, window: tuple[float, float]) -> tuple[Array, Array, Array]:
    """The slow wave's excess of t*, in seconds, and the middle and the top of the band, in rad/s.

    Its amplitude is the fast wave's times exp(-ω t* / 2). A slope that noise could give is shrunk.
    """
    first, last = (round(edge * rate) for edge in window)
    late = shift(np.nan_to_num(np.asarray(found.slow_trace)), rate, -np.nan_to_num(found.delay))
    pair = np.nan_to_num([np.asarray(found.fast_trace), late])[..., first:last]
    pair /= np.abs(pair).max(axis=(0, -1), keepdims=True).clip(1e-300)
    edge = (last - first) // 10
    power = np.abs(np.fft.rfft(pair * taper(last - first, edge, edge))) ** 2 + 1e-30
    turns = 2 * np.pi * np.fft.rfftfreq(last - first, 1 / rate)
    weights = 1 / (1 / power).sum(axis=0)
    weights *= weights > _BAND * weights.max(axis=-1, keepdims=True)
    count = np.count_nonzero(weights, axis=-1)
    weights /= weights.sum(axis=-1, keepdims=True)
    middle = weights @ turns
    ratio = np.log(power[1] / power[0])
    offsets = turns - middle[..., None]
    ratio -= np.vecdot(weights, ratio)[..., None]
    spread = np.vecdot(weights, offsets**2) + 1e-30
    slope = np.vecdot(weights, offsets * ratio) / spread
    variance = (np.vecdot(weights, ratio**2) / spread - slope**2) / np.maximum(count - 2, 1e-9)
    trusted = np.maximum(1 - variance / (slope**2 + 1e-300), 0) * (count > 3)
    return -slope * trusted, middle.clip(1e-30), (turns * (weights > 0)).max(axis=-1)


def _stripped(data: Array, found: Rotation, rate: float, losses: tuple[Array, ...]) -> Array:
    from scipy import fft

    fast, delay = np.nan_to_num([found.fast, found.delay])
    loss, middle, top = (each[..., None] for each in losses)
    count = data.shape[-1]
    size = fft.next_fast_len(2 * count, real=True)
    turns = 2 * np.pi * np.fft.rfftfreq(size, 1 / rate)
    # The delay was measured at the band's middle. Past its top there is only noise to amplify.
    inside = np.minimum(turns, 1.5 * top)
    exponent = inside / 2 - 1j * inside / np.pi * np.log(inside.clip(1e-30) / middle)
    # One way, and shared between the two waves, so that neither one's noise grows much.
    exponent = (loss * (delay != 0)[..., None] * exponent) / 4
    gain = np.exp(exponent.real.clip(-3, 3) + 1j * exponent.imag)
    for _ in "receivers", "sources":
        early, late = rotate_pair(data[0], data[1], fast)
        pair = early, shift(late, rate, -delay / 2)
        early, late = (
            fft.irfft(fft.rfft(each, size) * factor, size)[..., :count]
            for each, factor in zip(pair, (1 / gain, gain), strict=True)
        )
        data = np.array(rotate_pair(early, late, -fast)).swapaxes(0, 1)
    return data


def _allowing(found: Rotation, is_lossy: Array) -> Rotation:
    """Attenuation is stripped only roughly. What it leaves is a larger error, and no new layer."""
    with np.errstate(invalid="ignore", divide="ignore"):
        strength = found.max_cross_energy - found.min_cross_energy
        left = np.maximum(found.min_cross_energy - 2 * found.asymmetry, 0) / strength
    # As much again could lie along the signal, where it turns the angle unseen.
    error = np.hypot(found.fast_error, is_lossy * np.degrees(np.sqrt(left)) / 4).clip(max=45)
    is_excused = is_lossy & (found.status == "layered") & (left < _LEFT)
    return replace(found, fast_error=error, status=np.where(is_excused, "ok", found.status)[()])


@labelled("s11", "s12", "s21", "s22")
def strip_layers(
    s11: ArrayLike,
    s12: ArrayLike,
    s21: ArrayLike,
    s22: ArrayLike,
    sampling_rate: float,
    *,
    windows: Sequence[tuple[float, float]],
    max_delay: float,
    neighbours: int = 0,
    workers: int = 1,
) -> list[Rotation]:
    r"""Find each layer's own fast direction and two-way delay, from the top down.

    Parameters
    ----------
    s11, s12, s21, s22, sampling_rate, max_delay, neighbours, workers
        As in `rotate`.
    windows : sequence of (float, float)
        For each layer, the start and end of a window about the reflection from its base, in seconds
        of the fast wave's time.

    Returns
    -------
    list of Rotation
        One for each layer. Its traces hold from that layer's top down to its base. Below a layer
        that could not be measured, "ok" and "isotropic" become "not_stripped".

    Notes
    -----
    Once a layer is measured, half its delay is taken from the slow source and half from the slow
    receiver. On its principal axes, the data :math:`S` become

    .. math:: S' = D S D, \qquad D = \operatorname{diag} (1, e^{i \omega \Delta t / 2}),

    and the rock below then looks as if it began at the surface. Any difference in the two waves'
    attenuation is taken out likewise, for a constant Q. That difference is known only roughly, so
    what it leaves on the cross traces is added to the errors below.

    Examples
    --------
    >>> import anisotropy as an
    >>> def rock(vs, strike):
    ...     host = an.Medium.isotropic(2 * vs, vs, 2400)
    ...     return an.cracks.hudson(host, 0.04, normal=an.geometry.pole(strike + 90, 90))
    >>> layers = [rock(1500, 20), rock(2000, 60), rock(2600, 60)]
    >>> data = an.reflection.synthetic(
    ...     layers, [300, 500], sampling_rate=500, frequency=25, duration=1.2
    ... )
    >>> found = strip_layers(*data, 500, windows=[(0.3, 0.55), (0.8, 1.05)], max_delay=0.05)
    >>> [round(float(layer.fast), -1) for layer in found]
    [20.0, 60.0]
    """
    data = floats("the traces", np.array(series(s11=s11, s12=s12, s21=s21, s22=s22)))
    rate = positive("sampling_rate", sampling_rate)
    data = data.reshape(2, 2, *data.shape[1:])
    layers = []
    is_lossy = is_spoiled = np.zeros(data.shape[2:-1], bool)
    spans = listed("windows", windows, "(start, end) in seconds")
    for window in spans:
        (a, b), (c, d) = data
        found = rotate(
            a,
            b,
            c,
            d,
            sampling_rate,
            max_delay=max_delay,
            window=window,
            neighbours=neighbours,
            workers=workers,
        )
        own = _allowing(found, is_lossy)
        is_doubted = is_spoiled & np.isin(own.status, ["ok", "isotropic"])
        layers.append(replace(own, status=np.where(is_doubted, "not_stripped", own.status)[()]))
        if len(layers) == len(spans):
            break
        is_spoiled = is_spoiled | ~np.isin(own.status, ["ok", "isotropic", "on_axis"])
        with np.errstate(over="ignore"):
            losses = _loss(found, rate, (0, data.shape[-1] / rate) if window is None else window)
        is_lossy = is_lossy | ((np.abs(losses[0] * losses[1]) / 2 > _LOSSY) & (found.delay > 0))
        data = _stripped(_mended(data, found, rate), found, rate, losses)
    return layers


def turning_sample(data: Array) -> int | None:
    """The last reflection down to which one direction clears (4, traces, samples)."""
    from scipy.ndimage import gaussian_filter1d
    from scipy.signal import find_peaks

    s11, s12, s21, s22 = np.nan_to_num(data.astype(float))
    a, b, k = np.array([s11 - s22, s12 + s21, s12 - s21]) / max(np.abs(s11).max(), 1e-300)
    aa, bb, ab, skew = np.cumsum([a * a, b * b, a * b, k * k], axis=-1)
    strength = np.hypot(aa - bb, 2 * ab)
    excess = ((aa + bb - strength) / 2 - skew).sum(axis=0)
    allowed = _NOISY * skew.sum(axis=0) + _FAINT * strength.sum(axis=0)
    quiet = np.flatnonzero(excess <= allowed + _FAINT**2 * strength[:, -1].sum())
    if not len(quiet) or quiet[-1] == len(excess) - 1:
        return None
    # A turn shows only in the first reflection below it, which may come much later.
    energy = gaussian_filter1d(((s11 + s22) ** 2).sum(axis=0), len(excess) / 150)
    peaks = find_peaks(energy[: quiet[-1]])[0]
    strong = peaks[energy[peaks] > energy[peaks].max(initial=0) / 8]
    return int(strong[-1]) if len(strong) else None
