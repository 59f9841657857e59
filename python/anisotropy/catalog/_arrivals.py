"""A station's records, read again as spectra for its joint fit."""

import contextlib
import dataclasses
import statistics
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ..splitting import _auto
from ..splitting._auto import LEAST_SNR
from ..splitting._pooled import Likelihood, from_posterior, from_spectrum
from ..splitting._spectra import Spectrum, spectrum
from ._instrument import instruments
from ._methods import measure
from ._prepare import Prepared, prepare
from ._record import Reader
from ._settings import Settings
from ._task import Row, Task, Unmeasurable

# A core phase begins within seconds of its predicted time, and lasts for about 20 s.
_CORE_WINDOW = (10.0, 25.0)
_CORE_BAND = (0.02, 0.35)
_SHORTEST_CORE_PERIOD = 3.0  # of a wave that this band holds
_KEPT_PERIODS = 60  # before a local pick, for its noise
_LONGEST_PERIODS = 16  # after it


class Entry(NamedTuple):
    position: int  # in the table
    task: Task
    row: Row


class Arrivals(NamedTuple):
    """`period` is the dominant one, and `longest` the longest delay that the windows hold."""

    entries: list[Entry]
    spectra: list[Spectrum]
    period: float
    longest: float
    likelihoods: tuple[Likelihood, ...] = ()  # of the phases that are not from the core


def is_usable(row: Row) -> bool:
    """Whether a wave arrived, and nothing has ruled it out. Its own grade may well be poor."""
    if row["status"] != "ok" or row["frame"] == "sensor" or row.get("screened"):
        return False
    if row.get("final"):
        return True
    return row["arrival_snr"] >= LEAST_SNR if "arrival_snr" in row else row["grade"] != "D"


def _prepared(entry: Entry, settings: Settings, reader: Reader) -> Prepared:
    task = entry.task
    time = sum(task.span) // 2 if task.pick.time is None else task.pick.time
    (own,) = (each for each in instruments(task, time) if each.name == entry.row["instrument"])
    return prepare(task, own, settings, reader)


def _placed(found: Spectrum, axes: Array, polarization: float) -> Spectrum:
    """With the matrix that takes an azimuth to its line among the two components."""
    (a, b), (c, d) = axes[:, :2]
    projection = np.array([[d, -c], [-b, a]])
    return dataclasses.replace(found, polarization=polarization, projection=projection)


def core_arrivals(entries: list[Entry], run: Settings) -> Arrivals:
    reader = Reader()
    kept, spectra = [], []
    for entry in entries:
        row = entry.row
        settings = run.of(entry.task)
        with contextlib.suppress(Unmeasurable):
            ready = _prepared(entry, settings, reader)
            before, after = settings.window or _CORE_WINDOW
            band = settings.band or _CORE_BAND
            if not settings.window and row["period_s"] < _SHORTEST_CORE_PERIOD:
                before, after = row["window_before_s"], row["window_after_s"] + row["period_s"]
                band = row.get("band_low_hz", 0), row.get("band_high_hz", np.inf)
            after = min(after, row.get("next_phase_s", np.inf) - 1)
            window = max(ready.pick - before, 0), min(ready.pick + after, ready.record.duration)
            ready.record.require_sound(*window)
            if found := spectrum(ready.motion, ready.record.rate, window, band):
                kept.append(entry)
                spectra.append(_placed(found, ready.axes, row["back_azimuth_deg"]))
    period = statistics.median(entry.row["period_s"] for entry in kept) if kept else np.nan
    return Arrivals(kept, spectra, period, min(_auto.USUAL_MAX_DELAY, period))


class _Pulse(NamedTuple):
    """A filtered stretch of record. Times are seconds after its first sample."""

    entry: Entry
    motion: Array
    rate: float
    axes: Array
    band: tuple[float, float]
    start: float
    end: float  # of the fast wave
    period: float
    delay: float
    is_sure: bool
    likelihood: Likelihood | None  # None where the window is given


def _pulse(entry: Entry, settings: Settings, reader: Reader) -> _Pulse:
    """Each is measured again with no largest delay, so that the fit cannot depend on that."""
    free = dataclasses.replace(settings, max_delay=None, method="likelihood")
    settings = settings if settings.window else free
    ready = _prepared(entry, settings, reader)
    measured = measure(ready, settings)
    rate = ready.record.rate
    result = measured.result
    period = float(result.period)
    start = float(result.window_start)
    end = float(result.window_end)
    is_sure = entry.row["grade"] in "AB"
    likelihood = None
    if isinstance(result, _auto.AutoMeasurement):
        start = min(float(result.onset), ready.pick) - period
        end = float(result.pulse_end) + period
        is_sure = result.grade in ("A", "B")
        likelihood = from_posterior(result, measured.motion)
    first = max(round((start - _KEPT_PERIODS * period) * rate), 0)
    last = round((end + _LONGEST_PERIODS * period) * rate)
    return _Pulse(
        entry=entry,
        motion=measured.filtered()[:, first:last].copy(),
        rate=rate,
        axes=ready.axes,
        band=measured.band or (0.25 / period, 4 / period),
        start=start - first / rate,
        end=end - first / rate,
        period=period,
        delay=float(result.delay),
        is_sure=bool(is_sure),
        likelihood=likelihood,
    )


def other_arrivals(entries: list[Entry], run: Settings) -> Arrivals:
    """Of phases whose polarisation is not known. Each window is lengthened by the usual delay."""
    reader = Reader()
    pulses = []
    for entry in entries:
        with contextlib.suppress(Unmeasurable):
            pulses.append(_pulse(entry, run.of(entry.task), reader))
    if not pulses:
        return Arrivals([], [], np.nan, np.nan)
    period = statistics.median(each.period for each in pulses)
    delay = statistics.median([each.delay for each in pulses if each.is_sure] or [period / 2])
    longest = max(3 * delay, period)
    kept, spectra, likelihoods = [], [], []
    for each in pulses:
        window = each.start, each.end + 1.25 * delay
        if found := spectrum(each.motion, each.rate, window, each.band):
            kept.append(each.entry)
            spectra.append(_placed(found, each.axes, each.entry.task.pick.polarization))
            own = each.likelihood or from_spectrum(found, each.period, longest)
            likelihoods.append(own._replace(projection=spectra[-1].projection))
    return Arrivals(kept, spectra, period, longest, tuple(likelihoods))
