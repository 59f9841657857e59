"""One layer from records whose own splitting scatters about it, as local earthquakes' does.

Their paths differ, and at short periods a tenth more delay is much of a cycle. So each record's
likelihood is averaged over the scatter before they are multiplied, and the scatter is fitted too.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._arguments import Array
from ..geometry import wrap_axial
from . import _auto
from ._misfit import Misfit
from ._spectra import Spectrum

_FASTS = np.arange(-90.0, 90, 2)
_TURNS = (0.0, 7.0, 16.0)  # degrees of scatter that are tried
_STRETCHES = (0.0, 0.12, 0.3)  # and shares of the delay
_STRAY_SHARE = 0.1  # of records, which have nothing to do with the rest
_NEEDED = 30.0  # the odds at which splitting is taken to be seen
# Records of one source share their errors, which no number of them averages out.
_LEAST_ERRORS = (0.7, 0.015)  # degrees, and a share of the delay
_REGION = 2.5  # errors, which must hold this much of the probability:
_HELD = 0.95


class Likelihood(NamedTuple):
    """One record's, over its delays and the directions among its components. Its mean is one."""

    delays: Array  # from zero
    angles: Array
    values: Array
    projection: Array = np.eye(2)  # as a Spectrum's


def _prior(delays: Array, period: float) -> Array:
    """Of each delay, as `measure_auto` has it."""
    prior = np.gradient(delays) * (1 + (delays / period) ** 2) ** -1.25
    prior[0] = prior[1:].sum() / 9
    return prior / prior.sum()


def from_posterior(result: _auto.AutoMeasurement, motion: Array) -> Likelihood:
    delays, angles, shares = _auto.posterior(result, motion[0], motion[1])
    values = shares * len(angles) / _prior(delays, float(result.period))[:, None]
    return Likelihood(delays, angles, values.astype(np.float32))


def from_spectrum(record: Spectrum, period: float, longest: float) -> Likelihood:
    """For a record whose window is given."""
    delays = np.linspace(0, longest, int(np.clip(32 * longest / period, 24, 96)))
    angles = np.arange(-90.0, 90, 3)
    models = np.zeros((len(delays), len(angles), 5))
    models[..., 0], models[..., 1] = angles, delays[:, None]
    costs = Misfit([replace(record, projection=np.eye(2), polarization=math.nan)])(models)
    values = np.exp((costs.min() - costs) / 2)
    values /= _prior(delays, period) @ values.mean(axis=1)
    return Likelihood(delays, angles, values.astype(np.float32))


@dataclass(frozen=True, kw_only=True)
class Pooled:
    """`scatter` is that of the records, in degrees and as a share of the delay."""

    fast: float
    delay: float
    fast_error: float
    delay_error: float
    scatter: tuple[float, float]
    is_split: bool
    at_edge: bool
    surface: tuple[
        Array, Array, Array
    ]  # delays, directions, and the rise of -2 ln of the likelihood


def _weights(offsets: Array, widths: Array | float, cells: Array | float = 1.0) -> Array:
    weights = np.exp(-((offsets / widths) ** 2).clip(max=200) / 2) * cells
    return weights / weights.sum(axis=1, keepdims=True)


@functools.lru_cache(maxsize=8)
def _angle_weights(projection: tuple[float, ...], count: int) -> list[Array]:
    """For each scatter, what takes a record's directions to the station's."""
    azimuths = np.radians(_FASTS)
    first, second = np.reshape(projection, (2, 2)) @ [np.cos(azimuths), np.sin(azimuths)]
    angles = np.linspace(-90, 90, count, endpoint=False)
    offsets = wrap_axial(np.degrees(np.arctan2(second, first))[:, None] - angles)
    return [_weights(offsets, math.hypot(turn, 90 / count)).T for turn in _TURNS]


def _logarithms(record: Likelihood, delays: Array) -> Array:
    """Of the record's likelihood, shaped (stretches, turns, delays, directions)."""
    cells = np.gradient(record.delays)
    found = np.empty((len(_STRETCHES), len(_TURNS), len(delays), len(_FASTS)))
    turned = _angle_weights(tuple(record.projection.ravel()), len(record.angles))
    nearest = np.interp(delays, record.delays, cells)
    # Past its longest delay, a record says nothing.
    is_known = (delays <= record.delays[-1])[:, None]
    for i, stretch in enumerate(_STRETCHES):
        widths = np.hypot(stretch * delays, nearest / 2)[:, None]
        smooth = _weights(delays[:, None] - record.delays, widths, cells) @ record.values
        for j, weights in enumerate(turned):
            found[i, j] = np.where(is_known, smooth @ weights, 1)
    return np.log((1 - _STRAY_SHARE) * found + _STRAY_SHARE)


def _error(offsets: Array, shares: Array) -> float:
    """The spread about the answer, or more where far values hold much of the probability."""
    order = np.argsort(np.abs(offsets))
    reach = np.abs(offsets)[order][
        np.searchsorted(np.cumsum(shares[order]), _HELD).clip(max=len(order) - 1)
    ]
    near = np.abs(offsets) <= 2 * reach
    return max(math.sqrt(shares[near] @ offsets[near] ** 2), reach / _REGION)


def dissenting(records: Sequence[Likelihood], pooled: Pooled) -> list[Likelihood]:
    """Those that rule the answer out, for all its scatter."""
    turn, stretch = pooled.scatter
    column = np.abs(wrap_axial(_FASTS - pooled.fast)).argmin()
    cell = _STRETCHES.index(stretch), _TURNS.index(turn), 0, column
    least = math.log(2 * _STRAY_SHARE)
    return [each for each in records if _logarithms(each, np.array([pooled.delay]))[cell] < least]


def pool(records: Sequence[Likelihood], longest: float) -> Pooled:
    """The direction and the delay, of up to `longest`, about which the records scatter."""
    delays = np.geomspace(longest / 25, longest, 110)
    logarithms = sum(_logarithms(record, delays) for record in records)
    assert isinstance(logarithms, np.ndarray)
    unsplit = sum(math.log((1 - _STRAY_SHARE) * r.values[0].mean() + _STRAY_SHARE) for r in records)
    peak = logarithms.max()
    weights = np.exp(logarithms - peak)
    shares = weights.sum(axis=(0, 1)) / weights.sum()
    row, column = np.unravel_index(shares.argmax(), shares.shape)
    turns = wrap_axial(_FASTS - _FASTS[column])
    stretches = np.log(delays / delays[row])
    # The mean about the peak lies between the nodes.
    near = shares * (np.abs(stretches) < 0.2)[:, None] * (np.abs(turns) < 15)
    turn = near.sum(0) @ turns / near.sum()
    stretch = near.sum(1) @ stretches / near.sum()
    delay = delays[row] * math.exp(stretch)
    # A lone record may be a stray, which caps its odds.
    needed = _NEEDED if len(records) > 1 else 0.5 / _STRAY_SHARE
    levels = list(itertools.product(_STRETCHES, _TURNS))
    fast_error = _error(turns - turn, shares.sum(axis=0))
    delay_error = _error(delays - delay, shares.sum(axis=1))
    return Pooled(
        fast=float(wrap_axial(_FASTS[column] + turn)),
        delay=float(delay),
        fast_error=min(math.hypot(fast_error, _LEAST_ERRORS[0]), 45),
        delay_error=math.hypot(delay_error, _LEAST_ERRORS[1] * delay),
        scatter=levels[weights.sum(axis=(2, 3)).argmax()][::-1],
        is_split=bool(peak + math.log(weights.mean()) - unsplit > math.log(needed)),
        at_edge=bool(row == len(delays) - 1),
        surface=(delays, _FASTS, -2 * np.log((shares / shares.max()).clip(1e-300))),
    )
