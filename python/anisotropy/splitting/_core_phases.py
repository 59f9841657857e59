"""The core phases of one station: how its sensors point, which waves stray, and what layers fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._arguments import Array
from ..geometry import wrap_axial
from ._joint import CLAIMED, Layers, Station
from ._misfit import FIRST_TURN, Misfit
from ._orientation import FEWEST, Epoch, epochs, major_axis
from ._spectra import Spectrum

FEWEST_FOR_TWO = 5  # records, for two layers
_USUAL_TURN = 5.0  # degrees by which installed sensors scatter, where too few records can tell
# Degrees from the back-azimuth. Bending gives a few, and two layers turn an axis by up to twenty.
_STRAY_AXIS = 22.0
_STRAY = 18.0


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


def _sensors(
    instruments: Sequence[str], axes: Array, errors: Array, azimuths: Array
) -> list[Sensor]:
    sensors = []
    for name in dict.fromkeys(instruments):
        own = [index for index, each in enumerate(instruments) if each == name]
        is_checked = len(own) >= FEWEST
        found = (
            epochs(axes[own], errors[own], azimuths[own]) if is_checked else [Epoch(0, 0, False)]
        )
        ends = [*(each.first for each in found[1:]), len(own)]
        for epoch, end in zip(found, ends, strict=True):
            sensors.append(Sensor(name, own[epoch.first : end], epoch, is_checked))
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
    sensors = _sensors(instruments, axes, errors, azimuths)
    own, misses = list(spectra), np.zeros(len(spectra))
    for number, sensor in enumerate(sensors):
        for index in sensor.records:
            record = spectra[index].mirrored() if sensor.epoch.mirrored else spectra[index]
            own[index] = replace(record, sensor=number)
            axis = -axes[index] if sensor.epoch.mirrored else axes[index]
            misses[index] = wrap_axial(axis + sensor.epoch.turn - azimuths[index])

    def station_of(records: list[Spectrum]) -> Station:
        return Station(
            records,
            period=period,
            longest=longest,
            turns=[sensor.epoch.turn for sensor in sensors],
            turn_spreads=[math.inf if sensor.is_checked else _USUAL_TURN for sensor in sensors],
        )

    station = station_of(own)
    one = station.one_layer()
    # A long delay turns the axis too, and so the wave must also stray once it is corrected.
    deviations = wrap_axial(Misfit(own, spread=math.inf).deviations(one.model))
    is_stray = (np.abs(misses) > _STRAY_AXIS + errors) & (np.abs(deviations) > _STRAY + errors)
    is_stray &= ~np.array(vouched)
    kept = [record for record, strays in zip(own, is_stray, strict=True) if not strays]
    if kept and is_stray.any():
        station = station_of(kept)
        one = station.one_layer()
    return CoreFit(
        sensors=sensors,
        spectra=own,
        strays=np.where(is_stray, deviations, np.nan),
        station=station,
        one=one,
        two=station.two_layers(one) if len(kept) >= FEWEST_FOR_TWO else None,
    )
