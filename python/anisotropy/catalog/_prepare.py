"""From one instrument's files to the two filtered components that are measured."""

import math
from dataclasses import dataclass

import numpy as np

from .. import splitting
from .._arguments import Array
from ..geometry import line, transverse_axes
from ..io._places import Sensor, sac_origin
from ..traces import bandpass
from ..traces._filters import taper
from . import _choices
from ._instrument import Instrument, select
from ._path import RayPath, arrival_time, ray_path
from ._record import Reader, Record, assemble
from ._settings import Settings
from ._task import Task, Unmeasurable


@dataclass
class Prepared:
    """Times are seconds after the first sample, but for `time`, the given pick's in ns."""

    record: Record
    sensor: Sensor
    path: RayPath
    time: int
    frame: str
    axes: Array  # the directions of the two components
    motion: Array
    pick: float
    band: _choices.Band | None
    layer: tuple[float, float] | None
    starts: Array
    ends: Array
    max_delay: float


def _axes(path: RayPath, frame: str) -> Array:
    if frame != "ray":
        return np.eye(3)[:2]
    if math.isnan(path.back_azimuth + path.incidence):
        raise Unmeasurable("no_geometry", "the ray frame needs the event's and station's positions")
    return transverse_axes(line(path.back_azimuth, 90 - path.incidence))


def _known_layer(
    settings: Settings, sensor: Sensor, axes: Array
) -> tuple[float, float, float] | None:
    """Its azimuth and delay, and its fast direction as an angle between the two components."""
    own = sensor.layer_fast, sensor.layer_delay
    layer = settings.remove_layer if math.isnan(sum(own)) else own
    if layer is None:
        return None
    across = axes @ line(layer[0] + 90, 0)
    return *layer, math.degrees(math.atan2(-across[0], across[1]))


def _refined(record: Record, motion: Array, reach: float) -> float:
    reach = max(reach, 2 / record.rate)
    pick = float(
        splitting.refine_pick(motion[0], motion[1], record.rate, pick=record.pick, reach=reach)
    )
    return record.pick if math.isnan(pick) else pick


def _tapered(motion: Array, rate: float, pick: float, core: float) -> Array:
    count = motion.shape[1]
    room = (pick - core) * rate, count - (pick + core) * rate
    return motion * taper(count, *(int(np.clip(each, 0, count / 20)) for each in room))


def prepare(task: Task, instrument: Instrument, settings: Settings, reader: Reader) -> Prepared:
    channels, oriented = select(instrument, settings.frame)
    frame = "ray" if settings.frame == "ray" else "horizontal" if oriented else "sensor"
    sensor, segment = channels[0].sensor, channels[0].sources[0].segment
    event = task.event if task.event.position.known else sac_origin(segment.header)
    path = ray_path(task.pick, event, sensor.position, segment.header.get("baz", math.nan))
    time = arrival_time(task.pick, event, path)
    reach = settings.reach(segment.rate, path.teleseismic)
    record = assemble(channels, oriented, reader, time, reach)
    rate, axes = record.rate, _axes(path, frame)
    motion = axes @ record.motion if frame == "ray" else record.motion[:2]

    layer = _known_layer(settings, sensor, axes)
    if layer:
        if not oriented:
            raise Unmeasurable("no_orientation", "a layer cannot be removed in the sensor's frame")
        record.require_sound(record.pick, record.pick + layer[1] + 4 / rate)
        motion = np.array(
            splitting.remove(motion[0], motion[1], rate, fast=layer[2], delay=layer[1])
        )
    pick = _refined(record, motion, settings.refine_pick) if settings.refine_pick else record.pick

    band = settings.band
    if band and band[1] >= rate / 2:
        raise Unmeasurable(
            "band_too_high", f"the band must end under {rate / 2:g} Hz on this record"
        )
    fixed = settings.window and settings.max_delay
    if settings.filter or not fixed:
        core = (
            settings.core(rate, path.teleseismic)
            if fixed
            else min(pick, record.duration - pick) * 0.8
        )
        quiet = _tapered(motion, rate, pick, core)
        band = band or _choices.choose_band(quiet, rate, pick, path.teleseismic)
        filtered = bandpass(quiet, rate, band)
        period = math.nan if fixed else _choices.find_period(filtered, rate, pick, band)
        motion = filtered if settings.filter else motion

    max_delay = settings.max_delay or _choices.choose_max_delay(period, rate)
    max_delay = round(max_delay * rate) / rate
    after = max_delay + (layer[1] if layer else 0)
    if settings.window:
        starts, ends = np.array([[pick - settings.window[0]], [pick + settings.window[1]]])
    else:
        starts, ends = _choices.choose_windows(
            period, pick, max_delay, record.duration - after + max_delay
        )
    record.require_sound(starts[0], ends[-1] + after)
    return Prepared(
        record=record,
        sensor=sensor,
        path=path,
        time=time,
        frame=frame,
        axes=axes,
        motion=motion,
        pick=pick,
        band=band if settings.filter else None,
        layer=layer[:2] if layer else None,
        starts=starts,
        ends=ends,
        max_delay=max_delay,
    )
