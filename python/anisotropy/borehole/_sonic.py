"""From cross-dipole waveforms to an anisotropy log."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import alford
from .._arguments import Array, floats, number, positive, series
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Result,
    Texts,
    shaped,
)
from ..geometry import wrap_axial
from ._slowness import Dispersion, checked_array, dispersion, semblance

if TYPE_CHECKING:
    import pandas as pd

# The flexural wave is flat up to about this many Hz for each m/s of shear velocity, in an 8 in
# hole.
_FLAT = 1.2
_TRIALS = np.geomspace(1.5e-4, 2.5e-3, 240)


@dataclass(frozen=True, kw_only=True)
class Quality:
    """Boness & Zoback's three rules, with their thresholds as defaults. All are percentages.

    A depth is kept if its anisotropy exceeds `min_anisotropy`; its least cross energy is more than
    `min_energy_difference` below its greatest; and the least is under `max_cross_energy` of the
    total.
    """

    min_anisotropy: float = 2.0
    min_energy_difference: float = 50.0
    max_cross_energy: float = 15.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            number(name, value, 0, 100)


class SonicLog(Result):
    """At each depth. Slownesses are in s/m.

    Attributes
    ----------
    angle, angle_error : of the wave that is faster at low frequency, from X toward Y.
    anisotropy, anisotropy_error : 100 (V1 - V2) / mean. Errors come from the phases' scatter, and
        leave out any bias from dispersion.
    min_cross_energy, max_cross_energy : as shares of the total energy.
    high_frequency : in Hz, up to which the slownesses were measured.
    kind : "isotropic"; "anisotropic", split at low frequency; "oval_hole", split only above it; or
        "crossover", where the faster wave becomes the slower, the mark of stress.
    status : "ok", or the first rule that fails: "no_data", "low_anisotropy",
        "low_energy_difference" or "high_cross_energy". A rejected depth keeps its numbers.
    fast_dispersion, slow_dispersion : the two waves' curves.
    """

    _summary = ("angle", "anisotropy", "kind", "status")

    angle: Degrees
    angle_error: Degrees
    fast_slowness: Floats
    slow_slowness: Floats
    fast_slowness_error: Floats
    slow_slowness_error: Floats
    anisotropy: Floats
    anisotropy_error: Floats
    min_cross_energy: Floats
    max_cross_energy: Floats
    high_frequency: Floats
    kind: Texts
    status: Texts
    fast_dispersion: Dispersion
    slow_dispersion: Dispersion


def _below(data: Array, rate: float, high: Array) -> Array:
    """A sharp low-pass for each depth, since a gentle one lets the strong, slow frequencies in."""
    share = np.fft.rfftfreq(data.shape[-1], 1 / rate) / high[..., None, None]
    gain = np.sin(np.pi / 2 * np.minimum((1.15 - share) / 0.3, share / 0.15).clip(0, 1)) ** 2
    return np.fft.irfft(np.fft.rfft(data) * gain, data.shape[-1])


def _band_mean(
    curves: Dispersion, high: Array, low_share: float, high_share: float
) -> tuple[Array, Array]:
    """The relative split of a pair of curves over a band, and each one's error there."""
    share = curves.frequencies / high[..., None]
    inside = (share > low_share) & (share <= high_share)
    weights = inside / np.maximum(curves.error, 1e-4 * np.abs(curves.slowness)) ** 2
    joint = 1 / (1 / weights).sum(axis=0)
    split = 200 * np.diff(curves.slowness, axis=0)[0] / curves.slowness.sum(axis=0)
    total = weights.sum(axis=-1)
    errors = np.where(total > 0, total, np.nan) ** -0.5
    return (split * joint).sum(axis=-1) / joint.sum(axis=-1), errors


@labelled("xx", "xy", "yx", "yy")
def sonic_log(
    xx: ArrayLike,
    xy: ArrayLike,
    yx: ArrayLike,
    yy: ArrayLike,
    sampling_rate: float,
    *,
    spacing: float,
    high_frequency: float | None = None,
    quality: Quality = Quality(),
    workers: int = 1,
) -> SonicLog:
    """Rotates each depth's array, and measures the two flexural waves.

    Parameters
    ----------
    xx, xy, yx, yy : (..., receivers, samples), with their gains taken out.
    spacing : metres between receivers.
    high_frequency : up to which the dispersion curves are flat. By default it is 1.2 Hz for each
        m/s of shear velocity, which suits an 8 in hole: lower it for a wider one.
    """
    data = checked_array(
        floats(
            "the waveforms",
            np.array([checked_array(each) for each in series(xx=xx, xy=xy, yx=yx, yy=yy)]),
        )
    )
    rate, batch, (receivers, count) = (
        positive("sampling_rate", sampling_rate),
        data.shape[1:-2],
        data.shape[-2:],
    )
    if not isinstance(quality, Quality):
        raise InputError(f"quality must be a borehole.Quality, not {quality!r:.60}")
    data = data.reshape(4, -1, receivers, count)

    def slowness(traces: Array, high: Array) -> Array:
        length = min(4e-3, count / rate / 2)
        return semblance(
            _below(traces, rate, high),
            rate,
            spacing=spacing,
            slownesses=_TRIALS,
            length=length,
            workers=workers,
        ).slowness

    high = np.full(
        data.shape[1],
        2000.0 if high_frequency is None else positive("high_frequency", high_frequency),
    )
    if high_frequency is None:
        high = np.nan_to_num(_FLAT / slowness(data[0] + data[3], high), nan=2000)
    # End to end, the receivers make one trace, and so share one angle.
    a, b, c, d = _below(data, rate, 4 * high).reshape(4, -1, receivers * count)
    turned = alford.rotate(a, b, c, d, rate, max_delay=count / rate / 16, workers=workers)
    pair = np.array([turned.fast_trace, turned.slow_trace]).reshape(2, -1, receivers, count)
    both = slowness(pair, high)
    swapped = both[0] > both[1]
    pair, both = (
        np.where(swapped[:, None, None], pair[::-1], pair),
        np.where(swapped, both[::-1], both),
    )
    with np.errstate(all="ignore"):
        curves = dispersion(pair, rate, spacing=spacing, near=1.3 * both.mean(axis=0))
        anisotropy, errors = (
            200 * (both[1] - both[0]) / both.sum(axis=0),
            _band_mean(curves, high, 0.15, 1)[1],
        )
        bands = [_band_mean(curves, high, *edges) for edges in ((1.2, 2), (2, 3))]
        splits = np.array(
            [np.where(np.abs(s) > 300 * np.hypot(*e) / both[0], s, 0) for s, e in bands]
        )
        difference = 100 * (1 - turned.min_cross_energy / turned.max_cross_energy)
    lost, split = (
        np.isnan(anisotropy) | ~curves.valid.all(axis=0),
        anisotropy > quality.min_anisotropy,
    )
    kinds = [
        lost,
        split & (splits.min(axis=0) < -1),
        split,
        np.abs(splits).max(axis=0) > quality.min_anisotropy,
    ]
    faults = [
        lost,
        ~split,
        ~(difference > quality.min_energy_difference) | np.isnan(turned.fast),
        100 * turned.min_cross_energy >= quality.max_cross_energy,
    ]
    fields = shaped(
        batch,
        angle=wrap_axial(np.where(lost, np.nan, turned.fast + 90 * swapped)),
        angle_error=np.where(lost, np.nan, turned.fast_error),
        fast_slowness=both[0],
        slow_slowness=both[1],
        fast_slowness_error=errors[0],
        slow_slowness_error=errors[1],
        anisotropy=anisotropy,
        anisotropy_error=200 * np.hypot(*errors) / both.sum(axis=0),
        min_cross_energy=turned.min_cross_energy,
        max_cross_energy=turned.max_cross_energy,
        high_frequency=high,
        kind=np.select(kinds, ["", "crossover", "anisotropic", "oval_hole"], "isotropic"),
        status=np.select(
            faults,
            ["no_data", "low_anisotropy", "low_energy_difference", "high_cross_energy"],
            "ok",
        ),
    )
    fast, slow = (
        Dispersion(
            curves.frequencies,
            **shaped(
                batch, slowness=curves.slowness[i], error=curves.error[i], valid=curves.valid[i]
            ),
        )
        for i in (0, 1)
    )
    return SonicLog(**fields, fast_dispersion=fast, slow_dispersion=slow)


def log_columns(found: SonicLog) -> "pd.DataFrame":
    """The columns of sonic.csv that need no depth and no orientation."""
    table = found.to_frame()
    table[["min_cross_energy", "max_cross_energy"]] *= 100
    units = {n: f"{n}_s_m" for n in table if "slowness" in n} | {
        n: f"{n}_percent" for n in table if "anisotropy" in n or "energy" in n
    }
    return table.rename(columns=units | {"high_frequency": "high_frequency_hz"})
