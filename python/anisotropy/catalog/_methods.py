"""Measuring a prepared record: by its likelihood, in a given window, or in many windows."""

import math
from typing import NamedTuple

import numpy as np

from .. import splitting
from .._arguments import Array
from .._errors import InputError
from ..splitting import _auto
from ..traces import bandpass
from ..traces._filters import taper
from . import _choices
from ._prepare import Prepared
from ._settings import Settings
from ._task import Unmeasurable

# Periods before the pick whose noise the arrival is compared with, which must have been recorded.
_NOISE_PERIODS = 4
# Samples either side of the pick to look for a fault in, where no period could be found.
_NEAR_SAMPLES = 32
_FAULTS = {
    "dead_channel": "has failed: the noise and the wave lie on one line",
    "gap": "is padded or filled with one value near the pick",
    "clipped": "is clipped near the pick",
    "glitch": "has a spike or a step near the pick",
}


class Measured(NamedTuple):
    """`motion` is what the method was given: the likelihood filters it for itself."""

    result: splitting.Measurement
    motion: Array
    band: _choices.Band | None

    def filtered(self) -> Array:
        if isinstance(self.result, splitting.AutoMeasurement):
            return _auto.filtered(self.result, *self.motion)
        return self.motion

    @property
    def held_delay(self) -> float:
        """The longest delay at which the result's window holds both waves."""
        if isinstance(self.result, splitting.AutoMeasurement):
            return float(self.result.onset - self.result.window_start)
        return float(self.result.max_delay)


def _weighed(ready: Prepared, motion: Array, settings: Settings) -> splitting.AutoMeasurement:
    record = ready.record
    options = _auto.Options.checked(
        record.rate, settings.band, settings.max_delay, settings.acceptance, filter=settings.filter
    )
    given = np.array([ready.pick]), np.array([ready.polarization])
    return _auto.measure_checked(motion[0], motion[1], *given, options)


def _refuse_faults(ready: Prepared, result: splitting.AutoMeasurement) -> None:
    if result.status in _FAULTS:
        record = ready.record
        # The samples may show the cause, and the channel.
        near = _NEAR_SAMPLES / record.rate
        record.require_sound(max(ready.pick - near, 0), min(ready.pick + near, record.duration))
        channels = " or ".join(record.codes[:2])
        raise Unmeasurable(str(result.status), f"{channels} {_FAULTS[str(result.status)]}")


def _by_likelihood(ready: Prepared, settings: Settings) -> Measured:
    record = ready.record
    result = _weighed(ready, ready.motion, settings)
    _refuse_faults(ready, result)
    if result.status != "ok":
        raise Unmeasurable(
            "record_too_short",
            f"the record has {-ready.pick:.4g} to {record.duration - ready.pick:.4g} s about the "
            "pick, and three of the wave's periods are needed on each side",
        )
    noise = ready.pick - _NOISE_PERIODS * float(result.period)
    if record.is_padded(noise):
        _refuse_faults(ready, _weighed(ready, record.raw[:2], settings))
    # A gap may hide the noise, or a slow wave at any delay that was tried.
    start = min(noise, float(result.window_start))
    end = max(float(result.pulse_end + result.max_delay), float(result.window_end))
    record.require_sound(max(start, 0), min(end + ready.layer_delay, record.duration))
    band = (float(result.band_low), float(result.band_high)) if settings.filter else None
    return Measured(result, ready.motion, band)


def _tapered(motion: Array, rate: float, pick: float, core: float) -> Array:
    count = motion.shape[1]
    room = (pick - core) * rate, count - (pick + core) * rate
    return motion * taper(count, *(int(min(max(each, 0), count / 20)) for each in room))


def _zero_phase(ready: Prepared, settings: Settings) -> tuple[Array, _choices.Band | None, float]:
    """The motion to measure, its band, and its period if a choice will need that."""
    fixed = settings.window and settings.max_delay
    if fixed and not settings.filter:
        return ready.motion, None, math.nan
    rate, pick, far = ready.record.rate, ready.pick, ready.path.teleseismic
    core = settings.core(rate, far) if fixed else 0.8 * min(pick, ready.record.duration - pick)
    quiet = _tapered(ready.motion, rate, pick, core)
    band = settings.band or _choices.choose_band(quiet, rate, pick, far)
    filtered = bandpass(quiet, rate, band)
    period = math.nan if fixed else _choices.find_period(filtered, rate, pick, band)
    return (filtered, band, period) if settings.filter else (ready.motion, None, period)


def _by_eigenvalue(ready: Prepared, settings: Settings) -> Measured:
    record, pick = ready.record, ready.pick
    motion, band, period = _zero_phase(ready, settings)
    max_delay = settings.max_delay or _choices.choose_max_delay(period, record.rate)
    max_delay = round(max_delay * record.rate) / record.rate
    if settings.window:
        starts, ends = np.array([[pick - settings.window[0]], [pick + settings.window[1]]])
    else:
        duration = record.duration - ready.layer_delay
        starts, ends = _choices.choose_windows(period, pick, max_delay, duration)
    record.require_sound(starts[0], ends[-1] + max_delay + ready.layer_delay)
    given = motion[0], motion[1], record.rate
    rule = settings.acceptance
    try:
        if settings.window:
            window = starts[0], ends[0]
            result = splitting.measure(*given, window=window, max_delay=max_delay, acceptance=rule)
        else:
            result = splitting.measure_windows(
                *given, starts=starts, ends=ends, max_delay=max_delay, acceptance=rule
            )
    except InputError as error:  # the settings do not suit this record's sampling rate
        raise Unmeasurable("bad_grid", str(error)) from None
    if result.status != "ok":
        raise Unmeasurable(str(result.status), "")
    return Measured(result, motion, band)


def measure(ready: Prepared, settings: Settings) -> Measured:
    if settings.band and settings.band[1] >= ready.record.rate / 2:
        raise Unmeasurable(
            "band_too_high", f"the band must end under {ready.record.rate / 2:g} Hz on this record"
        )
    # A correction or a projection would hide a fault of the horizontals, and clustering sees none.
    changed = ready.layer or ready.frame == "ray" or not settings.by_likelihood
    if changed and not settings.window:
        _refuse_faults(ready, _weighed(ready, ready.record.raw[:2], settings))
    return (_by_likelihood if settings.by_likelihood else _by_eigenvalue)(ready, settings)
