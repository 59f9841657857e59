"""The core phases of one station: how its sensors point, which waves stray, and what layers fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._arguments import Array
from ..geometry import wrap_axial
from ._joint import CLAIMED, Layers, Station
from ._misfit import FIRST_TURN, Misfit
from ._orientation import FEWEST, Epoch, are_alike, epochs, major_axis, rarity
from ._spectra import Spectrum

FEWEST_FOR_TWO = 5  # records, for two layers
_USUAL_TURN = 5.0  # degrees by which installed sensors scatter, where too few records can tell
# Degrees from the back-azimuth. Bending gives a few, and two layers turn an axis by up to twenty.
_STRAY_AXIS = 22.0
_STRAY = 18.0
_BETTER = 4.0  # of the cost, by which the waveforms overrule the axes


@dataclass(frozen=True)
class Sensor:
    """An instrument while it stood still. `records` are positions among those that were given."""

    instrument: str
    records: list[int]
    epoch: Epoch
    is_checked: bool  # it has enough records to show a turn


@dataclass(frozen=True, kw_only=True)
class CoreFit:
    """`spectra` have any reversal undone. `strays` gives degrees from the back-azimuth, or NaN."""

    sensors: list[Sensor]
    spectra: list[Spectrum]
    strays: Array
    station: Station
    one: Layers
    two: Layers | None

    @property
    def best(self) -> Layers:
        return self.two if self.two and self.two.p_value < CLAIMED else self.one

    def turn(self, sensor: int) -> tuple[float, float]:
        """A sensor's misalignment and its error."""
        index = FIRST_TURN + sensor
        return float(wrap_axial(self.best.model[index])), float(self.best.errors[index])


def _placed(spectra: Sequence[Spectrum], sensors: list[Sensor]) -> list[Spectrum]:
    own = list(spectra)
    for number, sensor in enumerate(sensors):
        for index in sensor.records:
            record = spectra[index].mirrored() if sensor.epoch.mirrored else spectra[index]
            own[index] = replace(record, sensor=number)
    return own


def _station(records: list[Spectrum], sensors: list[Sensor], scales: dict[str, float]) -> Station:
    return Station(
        records,
        turns=[sensor.epoch.turn for sensor in sensors],
        turn_spreads=[math.inf if sensor.is_checked else _USUAL_TURN for sensor in sensors],
        **scales,
    )


def _stays(name: str, found: list[Epoch], count: int) -> list[Sensor]:
    ends = [*(each.first for each in found[1:]), count]
    return [
        Sensor(name, list(range(epoch.first, end)), epoch, count >= FEWEST)
        for epoch, end in zip(found, ends, strict=True)
    ]


def _history(
    records: list[Spectrum], axes: Array, errors: Array, scales: dict[str, float]
) -> list[Epoch]:
    """One instrument's epochs.

    A delay of half a period mirrors each axis in the fast direction, as a reversed component does.
    So the axes are read again with a layer removed, and the waveforms choose between the two.
    """
    if len(records) < FEWEST:
        return [Epoch(0, 0, False)]
    azimuths = np.array([each.polarization for each in records])
    free = Station([replace(each, polarization=math.nan) for each in records], turns=None, **scales)
    corrected = free.misfit.deviations(free.one_layer().model)
    first, second = (epochs(each, errors, azimuths) for each in (axes, corrected))
    if are_alike(first, second):
        return first
    fits = []
    for found in first, second:
        sensors = _stays("", found, len(records))
        fits.append(_station(_placed(records, sensors), sensors, scales).one_layer())
    gain = (fits[0].cost - fits[1].cost) / min(each.dispersion for each in fits)
    return second if gain > rarity(second) - rarity(first) + _BETTER else first


def _sensors(
    spectra: Sequence[Spectrum],
    instruments: Sequence[str],
    axes: Array,
    errors: Array,
    scales: dict[str, float],
) -> list[Sensor]:
    sensors = []
    for name in dict.fromkeys(instruments):
        own = [index for index, each in enumerate(instruments) if each == name]
        found = _history([spectra[index] for index in own], axes[own], errors[own], scales)
        for sensor in _stays(name, found, len(own)):
            sensors.append(replace(sensor, records=[own[index] for index in sensor.records]))
    return sensors


def fit_core(
    spectra: Sequence[Spectrum],
    instruments: Sequence[str],
    *,
    vouched: Sequence[bool],
    period: float,
    longest: float,
) -> CoreFit:
    """The records are in order of time, and their polarisations are their back-azimuths.

    Those that are `vouched` for never stray. `period` and `longest` are as for `Station`.
    """
    axes, errors = np.transpose([major_axis(each, period) for each in spectra])
    azimuths = np.array([each.polarization for each in spectra])
    scales = {"period": period, "longest": longest}
    sensors = _sensors(spectra, instruments, axes, errors, scales)
    own = _placed(spectra, sensors)
    stays = [sensors[record.sensor].epoch for record in own]
    signs, turns = np.transpose([(-1 if each.mirrored else 1, each.turn) for each in stays])
    misses = wrap_axial(signs * axes + turns - azimuths)
    station = _station(own, sensors, scales)
    one = station.one_layer()
    # A long delay turns the axis too, and so the wave must also stray once it is corrected.
    deviations = wrap_axial(Misfit(own, spread=math.inf).deviations(one.model))
    is_stray = (np.abs(misses) > _STRAY_AXIS + errors) & (np.abs(deviations) > _STRAY + errors)
    is_stray &= ~np.array(vouched)
    kept = [record for record, strays in zip(own, is_stray, strict=True) if not strays]
    if kept and is_stray.any():
        station = _station(kept, sensors, scales)
        one = station.one_layer()
    return CoreFit(
        sensors=sensors,
        spectra=own,
        strays=np.where(is_stray, deviations, np.nan),
        station=station,
        one=one,
        two=station.two_layers(one) if len(kept) >= FEWEST_FOR_TWO else None,
    )
