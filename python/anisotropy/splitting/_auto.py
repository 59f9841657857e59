"""The measurement of splitting with nothing chosen."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import (
    Array,
    is_scalar,
    limit_result,
    number,
    per_item,
    positive,
    series,
    thread_count,
)
from .._errors import InputError
from .._labels import labelled
from .._result import (
    Degrees,
    Floats,
    Hertz,
    Seconds,
    Texts,
    shaped,
)
from ..traces._filters import check_band
from ._measure import Measurement
from ._quality import Acceptance, thresholds
from ._search import STATUSES

# No shear wave is split by more, even through the whole upper mantle.
USUAL_MAX_DELAY = 4.0
LEAST_SNR = _core.least_arrival_snr
# The kernel's name for no filter, in cycles a sample.
_EVERY_FREQUENCY = (0.0, 0.5)


class Options(NamedTuple):
    """What a call gave for all of its records. The band is in cycles a sample."""

    rate: float
    band: tuple[float, float] | None
    max_delay: float
    acceptance: Acceptance

    @classmethod
    def checked(
        cls,
        sampling_rate: float,
        band: tuple[float, float] | None,
        max_delay: float | None,
        acceptance: Acceptance,
        *,
        filter: bool = True,
    ) -> "Options":
        rate = positive("sampling_rate", sampling_rate)
        if band is not None:
            low, high = check_band(band, rate)
            band = low / rate, high / rate
        limit = USUAL_MAX_DELAY if max_delay is None else positive("max_delay", max_delay)
        return cls(rate, band if filter else _EVERY_FREQUENCY, limit, acceptance)


class AutoMeasurement(Measurement):
    """Splitting by its likelihood, checked by the correlation method.

    An answer is right if it lies within 15 degrees, and a quarter of the delay, of the truth. Each
    field has the shape of the batch. Those that are not listed here are as in `Measurement`, and
    describe the filtered record in the window of the check, corrected by the answer.

    Attributes
    ----------
    fast, delay : ndarray
        The answer that is most likely to be right: degrees clockwise from north in [-90, 90), and
        seconds.
    fast_error, delay_error : ndarray
        The spread of the probability about the answer. Where `probability` is under 0.8, they are
        widened until two of them hold that share.
    probability : ndarray
        The chance that the answer is right.
    null_probability : ndarray
        The chance that a wave arrives and shows no splitting, because it has no delay or is
        polarised within 10 degrees of the fast or the slow direction.
    arrival_snr : ndarray
        The rms amplitude of the loudest two periods after the pick, over that of the noise.
    grade : ndarray of str
        "A" for a `probability` over 0.95, "B" for one over 0.8, and "N" for a `null`. "D" is for an
        `arrival_snr` under 2.5, a delay beyond `max_delay`, or a status. The rest are "C".
    band_low, band_high : ndarray
        The corners of the filter, in Hz.
    onset, pulse_end : ndarray
        The likeliest start and end of the fast wave in the filtered record, in seconds.
    pick, known_polarization : ndarray
        As they were given.
    period : ndarray
        The dominant period of the power that the pick adds, in seconds.
    max_delay : ndarray
        The longest delay that could be given as the answer, in seconds.
    null : ndarray of bool
        Whether `null_probability` is over 0.8, and `probability` is under 0.6.
    at_edge : ndarray of bool
        Whether the delay is more likely than not to be over `max_delay`.
    ambiguous : ndarray of bool
        Whether over a tenth of the probability lies on other directions and delays.
    window_start, window_end : ndarray
        The window of the check, which holds both waves, in seconds.
    status : ndarray of str
        "ok", or why the numbers are NaN: "not_finite"; "outside_record"; "dead_channel", which
        includes a horizontal that has failed; "gap" or "clipped", for a run of equal samples; or
        "glitch", for a spike or a step within one sample.
    """

    _summary = ("fast", "fast_error", "delay", "delay_error", "probability", "grade", "status")
    _shared = ("_options",)

    probability: Floats
    null_probability: Floats
    arrival_snr: Floats
    grade: Texts
    band_low: Hertz
    band_high: Hertz
    onset: Seconds
    pulse_end: Seconds
    pick: Seconds
    known_polarization: Degrees
    _options: Options


def _run(
    north: Array,
    east: Array,
    picks: Array,
    polarizations: Array,
    options: Options,
    *,
    posteriors: bool = False,
    threads: int = 1,
) -> dict[str, Array]:
    rate, band, max_delay, acceptance = options
    rule = thresholds(acceptance)
    return _core.splitting_auto(
        north, east, rate, picks, polarizations, band, max_delay, rule, posteriors, threads
    )


def measure_checked(
    north: Array,
    east: Array,
    picks: Array,
    polarizations: Array,
    options: Options,
    threads: int = 1,
) -> AutoMeasurement:
    """`measure_auto` of checked arguments, with one pick and polarisation for each record."""
    fields = _run(north, east, picks, polarizations, options, threads=threads)
    fields["status"] = STATUSES[fields["status"]]
    fields["grade"] = fields["grade"].view("U1")
    fields["pick"] = picks.copy()
    fields["known_polarization"] = polarizations.copy()
    return AutoMeasurement(**shaped(north.shape[:-1], **fields), _options=options)


def filtered(result: AutoMeasurement, north: Array, east: Array) -> Array:
    """North and east of a single result's record, in the band that it was measured in."""
    rate = result._options.rate
    band = float(result.band_low) / rate, float(result.band_high) / rate
    return _core.splitting_filter(north, east, _EVERY_FREQUENCY if math.isnan(band[0]) else band)


def posterior(result: AutoMeasurement, north: Array, east: Array) -> tuple[Array, Array, Array]:
    """A single result's trial delays and directions, and the probability at each pair of them."""
    given = np.array([result.pick]), np.array([result.known_polarization])
    found = _run(north, east, *given, result._options, posteriors=True)
    if not np.isclose(found["probability"][0], result.probability, atol=0.01):
        raise InputError("north and east must be the raw components that this result is of")
    shares = found["shares"][0]
    return found["delays"][0], np.linspace(-90, 90, shares.shape[1], endpoint=False), shares


@labelled("north", "east")
def measure_auto(
    north: ArrayLike,
    east: ArrayLike,
    sampling_rate: float,
    *,
    pick: ArrayLike,
    band: tuple[float, float] | None = None,
    max_delay: float | None = None,
    polarization: ArrayLike | None = None,
    acceptance: Acceptance = Acceptance(),  # noqa: B008
    workers: int = 1,
) -> AutoMeasurement:
    r"""Measure splitting from a pick alone, with the probability that the answer is right.

    Every fast direction and delay is weighed by how well it explains the record from the onset
    on, over all plausible onsets, pulse lengths and polarisations.

    Parameters
    ----------
    north, east : array_like, shape (..., samples)
        Raw components. Any leading axes are a batch. A record needs three dominant periods on
        each side of its pick, and does best with twenty before it and ten after. A NaN from
        four periods before the pick to ten after it gives a status, and others are bridged.
    sampling_rate : float
        In Hz.
    pick : array_like
        The shear wave's onset, in seconds after the first sample, for all records or for each.
        It should be good to about one period.
    band : (float, float), optional
        Corners of a causal filter, in Hz. By default they are chosen for each record, from the
        octaves whose power rises at the pick.
    max_delay : float, optional
        The longest delay that is thought possible, in seconds; 4 by default. No delay of over
        six dominant periods is tried.
    polarization : array_like, optional
        Azimuth of the wave before it was split, for all records or for each, and NaN where it is
        not known. For SKS and SKKS it is the back-azimuth.
    acceptance : Acceptance, optional
        Thresholds for `accepted`. They do not affect the answer or its grade.
    workers : int, default: 1
        Threads; -1 for every core.

    Returns
    -------
    AutoMeasurement

    Notes
    -----
    Each hypothesis parts the record into noise, pulse, quiet and coda. The samples :math:`u` of
    each set :math:`k` are Gaussian, with a variance of their own, so that its likelihood is

    .. math:: \ln L \propto -\sum_k \sum_{u \in k} \left( \ln \sigma_k^2 + u^2 / \sigma_k^2 \right).

    The model is of one layer, and of two waves that are alike. The errors are the spread of the
    probability about the answer. The method is this package's own, and the manual gives its priors.

    Examples
    --------
    >>> import obspy
    >>> _, north, east = obspy.read()
    >>> result = measure_auto(north.data, east.data, 100, pick=5.7)
    >>> print(f"{result.fast:.0f} {result.delay:.2f} {result.grade}")
    75 0.09 A
    """
    north, east = series(north=north, east=east)
    batch = north.shape[:-1]
    limit_result("the measurements", 64 * math.prod(batch))
    options = Options.checked(sampling_rate, band, max_delay, acceptance)
    picks = per_item("pick", pick, batch)
    duration = north.shape[-1] / options.rate
    # A pick for all records is an argument; a record's own is part of that item.
    if is_scalar(pick) and not 0 < (time := number("pick", pick)) < duration:
        raise InputError(
            f"pick is {time:g} s, but the record runs from 0 to {duration:g} s. Times are seconds "
            "after the first sample"
        )
    known = per_item("polarization", np.nan if polarization is None else polarization, batch)
    return measure_checked(north, east, picks, known, options, thread_count(workers))
